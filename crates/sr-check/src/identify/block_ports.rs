//! The ports that a quantiser may have, and the plain spec with them that comes nearest to a log.

use sr_hw::Datapath;
use sr_lists::distinct;
use sr_spec::{Batch, Draft, Format, Profile, Rule, Scaling, Spec};
use sr_vectors::Batches;

use super::keys::{only, with_each};
use crate::{
    capture::{Capture, Error},
    diagnose::filled,
    scope::Options,
};

/// How many vectors the plain specs are tried on.
const SAMPLE: usize = 256;
/// The widest word that is tried without a header.
const MAX_BITS: u32 = 32;

/// A spec for each set of ports that a quantiser with the keys of `known` could have, the plainest
/// first. `known` has `to`, and may have `block`, `from` and `scaling`.
pub fn block_ports(known: &Draft) -> Result<Vec<Spec>, Error> {
    let plain = known.clone().finish_with(&[("rule", "rne")])?;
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
    let words = (1..=MAX_BITS).map(|bits| vec![("bits", bits.to_string())]);
    let mut words: Vec<_> = [vec![("rule", "rne".to_owned())]].into_iter().chain(words).collect();
    words.extend(wired.filter(|keys| !keys.is_empty()));

    let mut all = vec![plain];
    for source in values("from", sources.map(|value| value.to_string()).into()) {
        for scaling in values("scaling", scalings.map(|value| value.to_string()).into()) {
            for word in &words {
                let keys = source.iter().chain(&scaling).chain(word);
                all.extend(known.clone().finish_with(keys).ok());
            }
        }
    }
    Ok(distinct(all, Spec::clone).collect())
}

/// How far the first vectors of `log` are from the nearest plain spec with the ports of `ports`, from 0
/// to 1. `None` if the log cannot be read so.
#[doc(hidden)]
pub fn block_distance(log: &mut Batches, ports: &Spec) -> Option<f64> {
    let log =
        Capture::read_start(log, ports.target(), Options::default(), true, SAMPLE as u64).ok()?;
    Some(nearest(&log, ports).ok()?.1)
}

/// Of the specs with these ports and each scaling and rule, the one that misses the least share of
/// the codes in a sample of `log`; and that share.
pub(super) fn nearest(log: &Capture, ports: &Spec) -> Result<(Spec, f64), Error> {
    let mut got = Batch::new(&ports.signature(), 0);
    for vectors in log.replay(&ports.signature()) {
        let rows = (0..vectors.batch.len()).step_by((log.len() as usize).div_ceil(SAMPLE));
        rows.for_each(|row| got.extend_from(&vectors.batch, row..row + 1));
    }
    let codes = got.signature().input_column_count()..got.columns().len() - 1;
    let share = |spec: Spec| {
        let want = filled(&Datapath::new(&spec), &got);
        let cells = codes
            .clone()
            .flat_map(|column| got.columns()[column].iter().zip(&*want.columns()[column]));
        (
            spec,
            cells.filter(|(got, want)| got != want).count() as f64
                / (codes.len() * got.len()) as f64,
        )
    };

    let mut draft = only(
        ports,
        &["to", "from", "block", "scaling", "bits", "operand-bits", "lane-bits", "lanes"],
    )?;
    let mut specs = Vec::new();
    let is_stochastic = ports.rule().is_stochastic();
    for rule in if is_stochastic { [Rule::Sr, Rule::SrCompare] } else { [Rule::Rne, Rule::Rtz] } {
        draft.set("rule", rule.name())?;
        specs.extend(
            with_each(&draft.finish()?, "scaling")
                .iter()
                .flat_map(|spec| with_each(spec, "sr-zero")),
        );
    }
    Ok(specs
        .into_iter()
        .map(share)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .expect("there are two rules"))
}
