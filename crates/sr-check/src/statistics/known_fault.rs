//! Names the known fault behind a failing log, if its frequencies show one.
//!
//! Each variant of each fault of the rounder gives every input a distribution of results. It is put
//! through the tests that the spec failed, on more and more inputs, since most variants fail on the
//! first wrong one. Flags play no part.

use std::sync::Arc;

use sr_lists::{Order, parallel};
use sr_spec::Spec;

use super::{
    frequency::{Frequencies, Subject},
    odds::{Input, Model},
    tally::{Count, Tallied, Tally, total},
};
use crate::diagnose::{Fault, FaultyRounder, unit_model};

/// How many of the inputs that fail under the spec every variant is tried on.
const SCREENED: usize = 12;
/// An input is a probe if it is drawn so often that its frequencies are known within a few percent.
const MIN_PROBE_DRAWS: u64 = 1000;
const MAX_PROBES: usize = 128;
/// A result that a probe gives no more often than this may be left aside.
const MAX_STRAY_DRAWS: u64 = 5;
/// Fewer probes than this say too little of the rest of the log.
const MIN_PROBES: usize = 16;
/// Fewer wrong inputs fit some mechanism by chance.
const MIN_FOR_A_MECHANISM: usize = 3;
/// How many variants of one fault go on to the whole log.
const MAX_VARIANTS: usize = 4;
/// If more faults than this fit, the frequencies show none.
const MAX_TIED: usize = 2;
/// These turn the word round for negative inputs, which no frequency shows. They could fit only by
/// a side effect that many other designs have, such as the sign of a zero.
const NOT_SHOWN: [Fault; 3] = [Fault::SignedFloor, Fault::RoundsOnMagnitude, Fault::RoundsOnValue];

struct Trial<'a> {
    tallied: &'a Tallied<'a>,
    spec: &'a Spec,
    rate: f64,
}

/// The fault with which `spec` gives the first tally of the log and the `impossible` results, as a
/// clause.
pub(super) fn of_whole_log(
    tallied: &Tallied,
    spec: &Spec,
    impossible: &Tally,
    rate: f64,
) -> Option<String> {
    Trial { tallied, spec, rate }.cause(&tallied.first, impossible)
}

/// The same for the probes within the target's range. A second fault elsewhere on the number line
/// does not hide it, nor does one that now and then spoils a probe.
pub(super) fn of_probes(tallied: &Tallied, spec: &Spec, rate: f64) -> Option<String> {
    let (most_drawn, mut model) =
        (tallied.first.most_drawn(MAX_PROBES), Model::new(spec, tallied.log.options));
    let is_probe = |counts: &&[Count]| {
        let class = model.place(&counts[0].draw.input).class;
        total(counts) >= MIN_PROBE_DRAWS && !class.is_out_of_range()
    };
    let probes: Vec<_> = most_drawn.inputs().filter(is_probe).collect();
    if probes.len() < MIN_PROBES {
        return None;
    }
    let (trial, mut tally) = (Trial { tallied, spec, rate }, Tally { counts: probes.concat() });
    let cause = trial.cause(&tally, &Tally::default()).or_else(|| {
        tally.counts.retain(|count| count.times > MAX_STRAY_DRAWS);
        trial.cause(&tally, &Tally::default())
    })?;
    Some(format!(
        "{cause}. That explains the frequencies of the {} most repeated inputs, but not the whole log",
        probes.len()
    ))
}

impl Trial<'_> {
    /// The one or two faults under which `tally` passes, and each result of `others` can come.
    fn cause(&self, tally: &Tally, others: &Tally) -> Option<String> {
        let wrong = self.wrong_inputs(tally);
        let only = |inputs: Vec<&Input>| {
            let is_wanted = |count: &&Count| inputs.contains(&&count.draw.input);
            Tally { counts: tally.counts.iter().filter(is_wanted).cloned().collect() }
        };
        let stages = [
            only(vec![wrong.first()?]),
            only(wrong.iter().step_by(wrong.len().div_ceil(SCREENED)).collect()),
            tally.most_drawn(MAX_PROBES),
        ];

        let mut variants = FaultyRounder::all(&unit_model(self.spec).rounder()?);
        variants.retain(|variant| !NOT_SHOWN.contains(&variant.fault));
        let passes = |variant: &Arc<FaultyRounder>, tally| self.test(Some(variant), tally).pass();
        let mut survivors: Vec<_> = variants.into_iter().map(Arc::new).collect();
        parallel::retain(&mut survivors, |variant| {
            stages.iter().all(|stage| passes(variant, stage))
        });

        let mut causes = Vec::new();
        for variants in survivors.chunk_by(|a, b| a.fault == b.fault) {
            let fits = |variant| {
                passes(variant, tally) && self.test(Some(variant), others).impossible.is_empty()
            };
            if variants.iter().take(MAX_VARIANTS).any(fits) {
                // A mechanism that is not shown is still a rival to whatever else fits.
                if variants[0].fault.is_mechanism() && wrong.len() < MIN_FOR_A_MECHANISM {
                    return None;
                }
                causes.push(shared_text(variants));
            }
        }
        (1..=MAX_TIED).contains(&causes.len()).then(|| causes.join("; or else "))
    }

    /// The inputs of `tally` that fail by themselves under the spec.
    fn wrong_inputs(&self, tally: &Tally) -> Vec<Input> {
        let frequencies = self.test(None, tally);
        let mut wrong: Vec<_> =
            frequencies.impossible.iter().map(|count| count.draw.input.clone()).collect();
        for failure in frequencies.failures() {
            if let Subject::Input(input) = failure.subject {
                wrong.push(input);
            }
        }
        wrong.order_by(Ord::cmp);
        wrong.dedup();
        wrong
    }

    fn test(&self, faulty: Option<&Arc<FaultyRounder>>, tally: &Tally) -> Frequencies {
        let mut frequencies = Frequencies::new(self.tallied.log, self.spec, self.rate);
        frequencies.model.faulty = faulty.cloned();
        frequencies.add(tally);
        frequencies.make_pools();
        frequencies
    }
}

/// What some `variants` of one fault have in common.
fn shared_text(variants: &[Arc<FaultyRounder>]) -> String {
    let (fault, text) = (variants[0].fault, variants[0].text());
    match fault {
        // The two have the same frequencies.
        Fault::WordTooLow => format!("{fault}, or its top bits are stuck"),
        _ if variants.iter().all(|variant| variant.text() == text) => text,
        _ => fault.to_string(),
    }
}
