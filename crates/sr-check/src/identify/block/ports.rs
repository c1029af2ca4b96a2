//! The ports that a quantiser may have, and the plain spec with them that comes nearest to a log.

use sr_spec::{Draft, Format, Profile, Rule, Scaling, Spec};
use sr_vectors::{Batches, Entry};

use super::lines::both;
use crate::log::Error;

/// How many vectors the plain specs are tried on.
pub(super) const SAMPLE: usize = 48;
/// The widest word that is tried without a header.
const MOST_BITS: u32 = 32;

/// A spec for each set of ports that a quantiser with the keys of `known` could have, the plainest
/// first. `known` has `to`, and may have `block`, `from` and `scaling`.
pub fn block_ports(known: &Draft) -> Result<Vec<Spec>, Error> {
    let mut plain = known.clone();
    plain.set("rule", "rne")?;
    let plain = plain.finish()?;
    let values = |key: &'static str, all: Vec<String>| match known.has(key) {
        true => vec![Vec::new()],
        false => all.into_iter().map(|value| vec![(key, value)]).collect(),
    };
    let sources = [Format::BINARY32, Format::BF16, Format::FP16, Format::BINARY64];
    let scalings = [Scaling::Floor, Scaling::Te, Scaling::Given];
    let wired = Profile::of_every_unit().iter().map(|profile| {
        let entries = profile.spec().entries().into_iter();
        entries.filter(|(key, _)| ["operand-bits", "lanes"].contains(key)).collect::<Vec<_>>()
    });
    let words = (1..=MOST_BITS).map(|bits| vec![("bits", bits.to_string())]);
    let mut words: Vec<_> = [vec![("rule", "rne".to_owned())]].into_iter().chain(words).collect();
    words.extend(wired.filter(|keys| !keys.is_empty()));

    let mut all = vec![plain];
    for source in values("from", sources.map(|it| it.to_string()).into()) {
        for scaling in values("scaling", scalings.map(|it| it.to_string()).into()) {
            let specs = words.iter().filter_map(|word| {
                let mut draft = known.clone();
                let mut keys = source.iter().chain(&scaling).chain(word);
                keys.try_for_each(|(key, value)| draft.set(key, value))
                    .and_then(|()| draft.finish())
                    .ok()
            });
            specs.for_each(|spec| all.extend((!all.contains(&spec)).then_some(spec)));
        }
    }
    Ok(all)
}

/// How far the first vectors of `log` are from the nearest plain spec with the ports of `ports`,
/// from 0 to 1. `None` if the log cannot be read so.
#[doc(hidden)]
pub fn block_distance(log: &mut Batches, ports: &Spec) -> Option<f64> {
    let entries: Vec<_> = log.next_batch().ok()??.entries().take(SAMPLE).collect();
    Some(nearest(ports, &entries).1)
}

/// The scalings that have the same ports as that of `spec`.
pub(super) fn scalings(spec: &Spec) -> impl Iterator<Item = &'static Scaling> + use<> {
    let operand = spec.scaling().and_then(Scaling::operand);
    Scaling::ALL.iter().filter(move |it| it.operand() == operand)
}

/// Of the specs with these ports and each scaling and rule, the one that misses the least share of
/// the codes; and that share.
pub(super) fn nearest(ports: &Spec, entries: &[Entry]) -> (Spec, f64) {
    const KEPT: [&str; 7] = ["to", "from", "block", "bits", "operand-bits", "lane-bits", "lanes"];
    let keys = ports.entries().into_iter().filter(|(key, _)| KEPT.contains(key));
    let keys: String = keys.map(|(key, value)| format!("{key}: {value}, ")).collect();
    let rules = [Rule::Sr, Rule::SrCompare, Rule::Rne, Rule::Rtz];
    let rules = rules.iter().filter(|rule| rule.is_stochastic() == ports.rule().is_stochastic());
    let specs = rules.flat_map(|rule| scalings(ports).map(move |scaling| (rule, scaling)));
    let specs = specs.filter_map(|(rule, scaling)| {
        format!("{{{keys}scaling: {scaling}, rule: {rule}}}").parse().ok()
    });
    let share = |spec: Spec| {
        let (got, want) = both(&spec, entries);
        let codes = got.signature().input_column_count()..got.columns().len() - 1;
        let wrong = |column: usize| {
            got.columns()[column]
                .iter()
                .zip(&*want.columns()[column])
                .filter(|(a, b)| a != b)
                .count()
        };
        let all = codes.len() * entries.len();
        (spec, codes.map(wrong).sum::<usize>() as f64 / all as f64)
    };
    specs.map(share).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((ports.clone(), 1.0))
}
