//! The last steps for a block or a dot product, from a spec that comes near.
//!
//! If that misses a line, it goes to the search that diagnoses any failing log. That solves for no
//! wiring: each rounding has a word of its own, or they are wired as in some profile.

use sr_lists::parallel;
use sr_spec::{Profile, Spec};

use super::{
    closest::diagnosis,
    misfit::Misfit,
    profiles::ProfileMatch,
    report::{Answer, Fit},
    sample::misses,
    undecided::{Undecided, join_runs},
};
use crate::capture::Capture;

/// Besides the rounder's, the keys whose other values are tried, where the unit has them.
const KEYS: &[&str] = &[
    "from",
    "scaling",
    "sr-zero",
    "group",
    "product",
    "via",
    "via-rule",
    "window",
    "keep",
    "zero-exponent",
    "zeros",
    "rule",
];

/// `start` has the ports of the unit.
pub(super) fn fit_from(log: &Capture, start: Spec) -> Answer<Fit> {
    let fits = |spec: &Spec| misses(log, spec).next().is_none();
    let diagnosis = if fits(&start) { None } else { diagnosis(log, &start) }.unwrap_or_default();
    let suggested = diagnosis.causes.iter().filter_map(|cause| cause.spec.clone());
    let Some(spec) = [start.clone()].into_iter().chain(suggested).find(fits) else {
        let causes = diagnosis.causes.iter();
        let causes =
            causes.map(|cause| format!("A cause that gives every line: {}.", cause.description));
        let misfit = Misfit::because(log, causes.collect());
        let account = diagnosis.account.filter(|account| 2 * account.unexplained < log.len());
        return Answer::Misfit(misfit.with_account(log, account));
    };
    let profiles =
        profiles(&spec).filter(|(_, own)| own.signature() == start.signature() && fits(own));
    Answer::Fit(Fit {
        lines: log.len(),
        profiles: profiles.map(|(found, _)| found).collect(),
        undecided: undecided(&spec, fits),
        bits: (spec.bits() > 0).then(|| spec.bits()).into_iter().collect(),
        pinned_bits: 0,
        exhaustive: spec.bits() == 0,
        scope: log.full_scope(),
        ignores_r: log.has_r() && spec.r_bits() == 0,
        spec,
    })
}

/// The other values of each key with which `spec` still `fits`.
fn undecided(spec: &Spec, fits: impl Fn(&Spec) -> bool + Sync) -> Vec<Undecided> {
    let open = Spec::rounder_keys(KEYS).into_iter().map(|key| {
        let is_a_fit = |value: &String| {
            spec.with(key, value).is_ok_and(|other| other != *spec && fits(&other))
        };
        let mut also_fits = spec.values_of(key);
        parallel::retain(&mut also_fits, is_a_fit);
        let mut open = Undecided { key, also_fits };
        join_runs(&mut open);
        open
    });
    open.filter(|open| !open.also_fits.is_empty()).collect()
}

/// The profiles with the formats and the scaling of `spec`, each with its rule and its terms.
fn profiles(spec: &Spec) -> impl Iterator<Item = (ProfileMatch, Spec)> {
    let unit = |spec: &Spec| {
        (spec.op(), spec.scaling(), spec.operands().to_vec(), spec.target(), spec.lane_count())
    };
    let alike =
        Profile::of_every_unit().iter().filter(move |profile| unit(profile.spec()) == unit(spec));
    alike.filter_map(move |profile| {
        let mut changes = spec.entries();
        changes.retain(|entry @ (key, _)| {
            ["terms", "rule"].contains(key) && !profile.spec().entries().contains(entry)
        });
        let with = changes.iter().map(|(key, value)| format!("--{key} {value}")).collect();
        Some((
            ProfileMatch { name: profile.name(), with },
            profile.draft().finish_with(&changes).ok()?,
        ))
    })
}
