//! The answer for a hidden word: a spec, and a range for r.

use std::fmt;

use serde::Serialize;
use sr_spec::{Rule, Spec};

use super::{
    keys::{NanLanes, changed},
    misfit::write_scope,
    profiles::{self, ProfileMatch},
    report::write_spec,
    undecided::{self, Undecided},
};
use crate::{
    scope::Scope,
    statistics::{self, Finding, Tallied},
};

/// No log is long enough to tell this many bits from more.
pub(super) const MAX_BITS: u32 = 32;

/// A spec whose probabilities fit a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The likeliest spec. Its lanes are given words of their own, unless a profile's wiring fits
    /// better.
    pub spec: Spec,
    /// How many lines there are.
    pub lines: u64,
    /// The greatest chance that the truth lies outside what is reported.
    pub false_alarm: f64,
    /// The least r that fits under any rule; 0 if a deterministic rule fits.
    pub least_bits: u32,
    /// The greatest r that fits, if the log bounds it.
    pub most_bits: Option<u32>,
    /// About how many repeats of each probe would settle whether r is `least_bits`, if that is open.
    pub repeats_to_narrow: Option<u64>,
    /// The profiles whose probabilities fit.
    pub profiles: Vec<ProfileMatch>,
    /// The keys that could have other values.
    pub undecided: Vec<Undecided>,
    /// Correlations between draws. If there are any, the converter follows no spec, and the range
    /// of r is less sure than stated.
    pub findings: Vec<Finding>,
    /// What the answer rests on.
    pub scope: Scope,
}

impl Estimate {
    /// `kept` are the specs that the log does not rule out, and `spec` is the likeliest.
    pub(super) fn new(
        tallied: &Tallied,
        spec: &Spec,
        kept: &[&Spec],
        nans: &NanLanes,
        margin: f64,
        false_alarm: f64,
        findings: Vec<Finding>,
    ) -> Self {
        let (log, bits) = (tallied.log, kept.iter().map(|spec| spec.bits()));
        let least_bits = bits.clone().min().unwrap_or(0);
        let most_bits = bits.max().filter(|&most| most < MAX_BITS);
        // Were r greater, the probe at 2^−(r+1) would round away once in 2^(r+1) draws.
        let is_open = most_bits != Some(least_bits) && least_bits < spec.full_bits();
        let repeats = margin * 2f64.powi(least_bits as i32 + 1);

        let with_sr = kept.iter().find(|spec| spec.rule() == Rule::Sr);
        let compare = with_sr.map(|spec| changed(spec, &[("rule", Rule::SrCompare.name())]));
        let is_kept = |profile: &Spec| {
            let rule = if profile.rule() == Rule::SrCompare { Rule::Sr } else { profile.rule() };
            let settings = undecided::settings(&changed(profile, &[("rule", rule.name())]));
            let bits = profile.bits().min(MAX_BITS);
            kept.iter().any(|spec| spec.bits() == bits && undecided::settings(spec) == settings)
                && tallied.first.is_possible(profile, log.options)
        };
        Self {
            spec: spec.clone(),
            lines: log.len(),
            false_alarm,
            least_bits,
            most_bits,
            repeats_to_narrow: is_open.then(|| statistics::rounded_up(repeats)),
            profiles: profiles::matching(profiles::variants(spec), is_kept),
            undecided: undecided::keys(log, nans, spec, kept.iter().copied().chain(&compare)),
            findings,
            scope: log.full_scope(),
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { lines, false_alarm, least_bits, .. } = self;
        writeln!(
            f,
            "# The frequencies in {lines} lines fit this spec (false-alarm rate {false_alarm:e})."
        )?;
        for finding in self.findings.iter().take(3) {
            writeln!(f, "# But the draws are not independent; {finding}.")?;
        }
        match self.most_bits {
            Some(0) => writeln!(f, "# Nothing in the log is random.")?,
            Some(most) if most == *least_bits => writeln!(f, "# r is {most}.")?,
            Some(most) => writeln!(f, "# r is from {least_bits} to {most}.")?,
            None => writeln!(f, "# r is {least_bits} or more.")?,
        }
        if let Some(repeats) = self.repeats_to_narrow {
            writeln!(
                f,
                "# To narrow that takes about {repeats} samples of each input from `vecgen gen \
                 --suite probe --repeat {repeats}`."
            )?;
        }
        write_spec(f, &self.spec, &self.profiles, &self.undecided)?;
        write_scope(f, &self.scope)
    }
}
