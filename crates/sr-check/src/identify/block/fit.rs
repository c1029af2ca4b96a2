//! The spec that gives every line of a block's log, and the keys that the log leaves open.

use sr_spec::{Align, Flush, Format, Overflow, Profile, Rule, Signature, Spec, Tininess};
use sr_vectors::Batches;

use super::{
    lines::{misses, recast},
    ports::{SAMPLE, nearest, scalings},
};
use crate::{
    compare::{Comparer, Options},
    identify::{
        misfit::{Closest, Misfit},
        profiles::ProfileMatch,
        report::{Answer, Fit},
        undecided::Undecided,
    },
    log::Error,
};

/// Finds a spec that gives every line of `log`, and what else would. Of `ports`, only the keys that
/// shape the signature count.
pub fn identify_block(
    log: &mut Batches,
    ports: &Spec,
    options: Options,
) -> Result<Answer<Fit>, Error> {
    let mut entries = Vec::new();
    while let Some(logged) = log.next_batch()? {
        entries.extend(logged.entries());
    }
    let (lines, step) = (entries.len() as u64, entries.len().div_ceil(SAMPLE).max(1));
    let (start, _) = nearest(ports, &entries.iter().step_by(step).cloned().collect::<Vec<_>>());
    let mut comparer = Comparer::new(&start, options);
    let taken =
        entries.iter().try_for_each(|it| comparer.take_entry(&recast(it, &start.signature())));
    let diagnosis = match taken.and_then(|()| comparer.finish()) {
        Ok(verdict) => verdict.diagnosis.unwrap_or_default(),
        Err(error) => {
            let causes = vec![format!("{error}.")];
            return Ok(Answer::Misfit(Misfit { lines, closest: None, account: None, causes }));
        }
    };

    let fits = |spec: &Spec| misses(spec, &entries, options).is_empty();
    let suggested = diagnosis.causes.iter().filter_map(|cause| cause.spec.clone());
    if let Some(spec) = [start.clone()].into_iter().chain(suggested).find(fits) {
        let signature = ports.signature();
        let profiles = profiles(&spec, &signature).filter(|(_, spec)| fits(spec));
        let profiles = profiles.map(|(found, _)| found).collect();
        let ignores_r = ports.r_bits() > 0 && spec.r_bits() == 0;
        let (bits, undecided) = ((spec.bits() > 0).then(|| spec.bits()), undecided(&spec, fits));
        let (bits, pinned_bits, exhaustive) = (bits.into_iter().collect(), 0, spec.bits() == 0);
        return Ok(Answer::Fit(Fit {
            spec,
            lines,
            profiles,
            undecided,
            bits,
            pinned_bits,
            exhaustive,
            ignores_r,
        }));
    }
    let spec = diagnosis.account.as_ref().map_or(start, |account| account.spec.clone());
    let missed = misses(&spec, &entries, options);
    let closest = Closest {
        spec,
        mismatches: missed.len() as u64,
        first_line: missed.first().copied().unwrap_or(0),
    };
    let account = diagnosis.account.filter(|account| 2 * account.unexplained < lines);
    let causes = diagnosis
        .causes
        .iter()
        .map(|it| format!("A cause that gives every line: {}.", it.description));
    Ok(Answer::Misfit(Misfit {
        lines,
        closest: account.is_some().then_some(closest),
        account: account.map(Box::new),
        causes: causes.collect(),
    }))
}

/// The other values of each key with which `spec` still `fits`.
fn undecided(spec: &Spec, fits: impl Fn(&Spec) -> bool) -> Vec<Undecided> {
    fn names(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
        values.into_iter().map(|value| value.to_string()).collect()
    }
    let is_stochastic = spec.rule().is_stochastic();
    let keys = [
        ("from", names(Format::named().filter(|it| it.width() == spec.source().width()))),
        ("scaling", names(scalings(spec))),
        ("rule", names(Rule::ALL.iter().filter(|it| is_stochastic || !it.is_stochastic()))),
        ("overflow", names(Overflow::ALL)),
        ("nan", names(["canonical", "signed", "payload"])),
        ("flush", names(Flush::ALL)),
        ("align", names(Align::ALL)),
        ("tininess", names(Tininess::ALL)),
        ("relu", names([false, true])),
    ];
    let open = keys.into_iter().map(|(key, mut values)| {
        values.retain(|value| {
            spec.with(key, value).is_ok_and(|other| other != *spec && fits(&other))
        });
        Undecided { key, also_fits: values }
    });
    open.filter(|it| !it.also_fits.is_empty()).collect()
}

/// The profiles with the formats and the scaling of `spec`, each under its rule, if they suit `ports`.
fn profiles(spec: &Spec, ports: &Signature) -> impl Iterator<Item = (ProfileMatch, Spec)> {
    let unit = |it: &Spec| (it.scaling(), it.source(), it.target(), it.lane_count());
    let alike = Profile::of_every_unit().iter().filter(move |it| unit(it.spec()) == unit(spec));
    alike.filter_map(move |profile| {
        let own = profile.spec().with("rule", spec.rule().name()).ok()?;
        let with = (own != *profile.spec()).then(|| format!("--rule {}", spec.rule()));
        let found = ProfileMatch { name: profile.name(), with: with.into_iter().collect() };
        (own.signature() == *ports).then_some((found, own))
    })
}
