//! What the probes of all units share.

use sr_spec::{Rule, Spec};

/// A probe suite ends here, so its most informative vectors come first.
pub(crate) const MAX_PROBES: usize = 20_000;
/// Seeing bit k of a hidden word takes some 40·2^k repeats, which puts lower bits out of reach.
pub(crate) const DEEPEST_HIDDEN_BIT: i32 = 16;

/// The spec that keeps the keys `ports` of `spec`, and has the plainest rule that suits them.
/// `more` is YAML for further keys, each followed by a comma. The rest are at their defaults.
pub(crate) fn with_same_ports(
    spec: &Spec,
    ports: &[&str],
    more: &str,
) -> Result<Spec, sr_spec::Error> {
    let entries = spec.entries().into_iter().filter(|(key, _)| ports.contains(key));
    let keys: String = entries.map(|(key, value)| format!("{key}: {value}, ")).collect();
    let rule = if spec.rule().is_stochastic() { Rule::Sr } else { Rule::Rne };
    format!("{{{keys}{more}rule: {rule}}}").parse()
}
