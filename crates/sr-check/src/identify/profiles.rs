//! The built-in profiles that a log could have come from.

use std::fmt;

use serde::Serialize;
use sr_lists::Order;
use sr_spec::{Overflow, Profile, Spec};

use super::keys::changed;

/// A profile that fits.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProfileMatch {
    /// The name that `--profile` takes.
    pub name: &'static str,
    /// The flags that it needs in order to fit, such as `--overflow propagate`; often none.
    pub with: Vec<String>,
}

impl fmt::Display for ProfileMatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)?;
        self.with.iter().try_for_each(|flag| write!(f, " {flag}"))
    }
}

/// The profiles with `layout`'s formats and lanes. Chips switch saturation and relu on by a mode bit,
/// so those are varied, fewest changes first.
pub(super) fn variants(layout: &Spec) -> Vec<(ProfileMatch, Spec)> {
    let fields = |spec: &Spec| {
        let unit = (spec.op(), spec.scaling(), spec.operands().to_vec());
        (unit, spec.target(), spec.lane_count(), spec.lane_bits())
    };
    let mut variants = Vec::new();
    for profile in
        Profile::of_every_unit().iter().filter(|profile| fields(profile.spec()) == fields(layout))
    {
        let own = [profile.spec().overflow()];
        let switched = [Overflow::Ieee, Overflow::Saturate, Overflow::Propagate];
        let modes = if own == [Overflow::Ieee] { &switched[..] } else { &own };
        for (&overflow, relu) in modes.iter().flat_map(|mode| [(mode, false), (mode, true)]) {
            let keys = [
                ([overflow] != own).then_some(("overflow", overflow.name())),
                relu.then_some(("relu", "true")),
            ];
            let keys: Vec<_> = keys.into_iter().flatten().collect();
            let with = keys.iter().map(|(key, value)| format!("--{key} {value}")).collect();
            variants.push((
                ProfileMatch { name: profile.name(), with },
                changed(profile.spec(), &keys),
            ));
        }
    }
    variants.order_by_key(|(found, _)| found.with.len());
    variants
}

/// Those of `variants` that fit with the fewest changes.
pub(super) fn matching(
    variants: Vec<(ProfileMatch, Spec)>,
    fits: impl Fn(&Spec) -> bool,
) -> Vec<ProfileMatch> {
    let mut matches: Vec<ProfileMatch> = Vec::new();
    for (found, spec) in variants {
        let is_as_near = matches.first().is_none_or(|first| first.with.len() == found.with.len());
        if is_as_near && matches.iter().all(|known| known.name != found.name) && fits(&spec) {
            matches.push(found);
        }
    }
    matches
}
