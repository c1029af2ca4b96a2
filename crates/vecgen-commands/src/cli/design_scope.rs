//! The scope of a verdict on a design, from its settings and from how it was driven.

use sr_check::scope::{self, Assumptions, Comparison, Domain, Scope};
use sr_eda::{Design, Options, Protocol};
use sr_spec::{Flags, Scaling, Spec};

/// The comparison of a design's outputs, of which `flags` are mapped to ports.
pub fn leniency(options: &Options, flags: Flags) -> scope::Options {
    let leniency = scope::Options::default()
        .any_nan(options.any_nan)
        .any_zero(options.any_zero)
        .no_flags(options.no_flags);
    if flags.is_empty() { leniency } else { leniency.only_flags(flags) }
}

/// All that is known before the run. `domains` has an entry for each mode, or one if there are no
/// modes. The caller adds what its run has shown of the protocol.
pub fn of(design: &Design, options: &Options, protocol: &Protocol, domains: &[Domain]) -> Scope {
    let mut scope = Scope::default();
    let is_shared =
        |clause: &String| domains.iter().all(|domain| domain.assumptions.contains(clause));
    scope.domain = domains[0].clone();
    scope.domain.assumptions.retain(is_shared);
    scope.domain.left_out = domains.iter().map(|domain| domain.left_out).sum();

    let flags = protocol.common_flags();
    let why_no_flags = match protocol.flags.iter().any(|flags| !flags.is_empty()) {
        _ if !flags.is_empty() => None,
        true => Some("not in every mode, since some have no port for them"),
        false if design.lacks("flags") => Some("--port flags=none"),
        false => Some("the design has no port `flags`"),
    };
    scope.comparison = Comparison::new(leniency(options, flags), why_no_flags);

    let configuration = &mut scope.configuration;
    configuration.top = Some(design.top().to_owned());
    configuration.parameters = design.parameters();
    configuration.defines = design.defines();
    configuration.ties = design.ties();
    for (mode, domain) in design.modes().iter().zip(domains) {
        let own = domain.assumptions.iter().filter(|clause| !is_shared(clause)).cloned().collect();
        configuration.modes.push(scope::Mode::new(
            mode.to_string(),
            mode.ties(),
            mode.spec().clone(),
            own,
        ));
    }

    scope.protocol.latency = design.latency();
    scope.protocol.handshake = protocol.handshake;
    scope
}

/// As [`of`], for a testbench.
pub fn of_testbench(
    design: &Design,
    options: &Options,
    protocol: &Protocol,
    domains: &[Domain],
) -> Scope {
    let mut scope = of(design, options, protocol, domains);
    if scope.protocol.handshake.is_some() && !protocol.has_reset {
        scope.protocol.start = Some(scope::Start::InitialValues);
    }
    if let Some(word) = protocol.inner_word.as_ref().filter(|_| !options.statistical) {
        let how = if protocol.is_word_changing { ", held and changing in every cycle" } else { "" };
        let note =
            format!("the generator was not checked: `{word}` was forced{how}; see --statistical");
        scope.random_word.notes.push(note);
    }
    scope
}

/// The inputs that `assumptions` admit, in the form that a proof builds from gates.
///
/// The clauses on the exact result are stated by flags. Rounding up overflows just where the exact
/// result is above max, and rounding down where it is below −max. A unit that flushes before it
/// rounds underflows just where the exact result is nonzero and below the least normal.
pub fn gates_of(spec: &Spec, assumptions: &Assumptions) -> anyhow::Result<sr_eda::Domain> {
    let mut domain = sr_eda::Domain::default();
    for field in 0..spec.signature().inputs().len() {
        domain.codes.extend(assumptions.codes(field).map(|codes| (field, codes.to_vec())));
    }
    let (rules, mut flags): (&[_], _) = match assumptions.no_overflow() {
        true => (&["rup", "rdn"], Flags::OVERFLOW),
        false if assumptions.no_underflow() => (&["rup"], Flags::empty()),
        false => return Ok(domain),
    };
    flags.set(Flags::UNDERFLOW, assumptions.no_underflow() && !spec.target().is_fixed());
    let flush = if spec.flush().inputs() { "both" } else { "outputs" };
    for rule in rules {
        let keys = [
            ("rule", *rule),
            ("overflow", "saturate"),
            ("flush", flush),
            ("flush-at", "before"),
            ("tininess", "before"),
            ("via", "none"),
            ("relu", "false"),
        ];
        domain.left_out.push((spec.draft().finish_with(&keys)?, flags));
    }
    Ok(domain)
}

/// Refuses the clauses that [`gates_of`] cannot state exactly. An unsigned target raises its flags
/// for negative values too, and a recipe's binary32 arithmetic can overflow with no flag at all.
pub fn check_provable(spec: &Spec, assumptions: &Assumptions) -> anyhow::Result<()> {
    let is_about_results = assumptions.no_overflow() || assumptions.no_underflow();
    let is_recipe = spec.scaling().is_some_and(Scaling::is_recipe);
    anyhow::ensure!(
        !is_about_results
            || ((spec.target().is_signed() || spec.target().is_fixed()) && !is_recipe),
        "a proof cannot assume no-overflow or no-underflow of an unsigned floating-point target, or \
         of an NVFP4 recipe; assume a range of magnitudes instead, as in --assume 0.25..448"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use sr_hw::Datapath;
    use sr_spec::{Role, Row, Unit};

    use super::*;
    use crate::suite::{Generator, Request, Suite};

    /// A deterministic spec has the same inputs, but for the random word, which comes last.
    fn raises(model: &Datapath, flags: Flags, inputs: &Row) -> bool {
        let signature = model.signature();
        let mut row = Row::new(signature);
        (0..signature.inputs().len()).for_each(|field| row.set_parts(field, &inputs.parts(field)));
        let raised = model.complete(&row).word(signature.with_role(Role::Flags).unwrap());
        raised.low_u32() as u8 & flags.bits() != 0
    }

    #[test]
    fn a_clause_that_flags_cannot_state_is_refused() {
        for spec in ["{to: binary8p4ue, rule: rne}", "{to: e2m1, block: 2, scaling: te, rule: rne}"]
        {
            let spec: Spec = spec.parse().unwrap();
            let check = |clause| check_provable(&spec, &Assumptions::new(&spec, [clause]).unwrap());
            assert!(check("no-overflow").is_err() && check("finite").is_ok(), "{spec}");
        }
    }

    #[test]
    fn a_proof_leaves_out_just_the_results_that_a_simulation_does() {
        for spec in [
            "{to: e2m1, from: e5m2, bits: 2}",
            "{to: e4m3, from: fp16, bits: 4, flush: inputs, relu: true, tininess: after}",
            "{to: e4m3, via: bf16, rule: rne}",
            "{to: binary8p4sf, from: bf16, rule: rtz}",
            "{op: add, to: e4m3, window: 5, rule: rne}",
            "{op: mul, to: e5m2, bits: 3}",
            "{op: fma, to: e3m2, rule: rtz}",
            "{to: e2m1, from: bf16, block: 2, bits: 4}",
            "{to: e4m3, scaling: given, rule: rne}",
        ] {
            let spec: Spec = spec.parse().unwrap();
            let suite = Generator::new(&spec, Request::new(Suite::Random).count(1500)).unwrap();
            let rows: Vec<_> = suite.rows().map(Result::unwrap).collect();
            for clause in ["no-overflow", "no-underflow"] {
                let assumptions = Assumptions::new(&spec, [clause]).unwrap();
                check_provable(&spec, &assumptions).unwrap();
                let domain = gates_of(&spec, &assumptions).unwrap();
                let models =
                    domain.left_out.iter().map(|(spec, flags)| (Datapath::new(spec), *flags));
                let models: Vec<_> = models.collect();
                for row in &rows {
                    let is_left_out =
                        models.iter().any(|(model, flags)| raises(model, *flags, row));
                    assert_eq!(is_left_out, !assumptions.admits_row(row), "{spec} {clause} {row}");
                }
            }
        }
    }
}
