//! Thresholds without the work of whole responses: one input's for a suite, and many at once for a
//! sweep. Values in one gap share their two outcomes, so a sweep works those out once for each gap.

use multiversion::multiversion;
use sr_spec::{Flags, Format, Outcome, Spec, Tininess, Word};

use crate::{
    Reference,
    encode::LaneOutcome,
    exact::Exact,
    neighbours::Neighbours,
    operation::{self, Value, ValueKind},
    rounding::{Decision, Rounding},
};

/// How many gaps are remembered: all of a 16-bit format, and their ends.
const GAPS: usize = 1 << 17;

/// An input whose outcome changes at one random word at most.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Threshold {
    /// The least word that gives `above`, from 0 to 2^r.
    pub word: u32,
    /// The result and flags below that word.
    pub below: (u32, Flags),
    /// The result and flags from it up.
    pub above: (u32, Flags),
}

/// Finds the [`Threshold`] of each of many inputs of one lane.
#[derive(Debug, Clone)]
pub struct ThresholdFinder<'a> {
    reference: &'a Reference,
    /// The value of every code of each operand, unless one has too many.
    operands: Option<Vec<Vec<Value<f64>>>>,
    /// A gap's key, and its outcomes toward and away from zero.
    known: Vec<Option<(i64, [LaneOutcome; 2])>>,
}

impl<'a> ThresholdFinder<'a> {
    /// For the unit that `reference` defines.
    pub fn new(reference: &'a Reference) -> Self {
        let formats = reference.spec.operands();
        let values = |(index, format): (usize, &Format)| {
            let value = |code| operation::operand(&reference.spec, index, code);
            (format.width() <= 16).then(|| (0..1 << format.width()).map(value).collect())
        };
        let operands = formats.iter().enumerate().map(values).collect();
        Self { reference, operands, known: vec![None; GAPS] }
    }

    /// Gives the threshold of each input. `inputs` holds their operands' codes, one input after
    /// another. `None` stands for an input that must be asked of [`Reference::respond`]: it may
    /// have two thresholds, or the spec's words or values are too wide.
    pub fn find(&mut self, inputs: &[u64], found: &mut [Option<Threshold>]) {
        match self.reference.fits_binary64 && self.reference.spec.bits() < u32::BITS {
            true => find(self, inputs, found),
            false => found.fill(None),
        }
    }

    #[inline(always)]
    fn one(&mut self, codes: &[u64]) -> Option<Threshold> {
        let result = match &self.operands {
            Some(all) => operation::result_of(
                &self.reference.spec,
                #[inline(always)]
                |index| all[index][codes[index] as usize & (all[index].len() - 1)].clone(),
            ),
            None => operation::result(&self.reference.spec, codes),
        };
        let (spec, value, raised) = self.reference.last_step(result);
        let raising = |LaneOutcome { code, flags }| (code, flags | raised);
        let (negative, &ValueKind::Finite(magnitude)) = (value.negative, &value.kind) else {
            let Outcome { y, flags } = Rounding::of_value(spec, value).at(0u32.into());
            let only = raising(LaneOutcome { code: y.low_u32(), flags });
            return Some(Threshold { word: 0, below: only, above: only });
        };
        let gap = Neighbours::around(&magnitude, spec.target());
        let is_below_normal = gap.rank + 1 == spec.target().min_normal_code().into();
        if is_below_normal && spec.tininess() == Tininess::After {
            return None;
        }
        let [toward, away] = self.outcomes(spec, negative, magnitude, &gap).map(raising);
        let Some(Decision { gap, choice }) =
            Decision::of_value(&spec.into(), negative, &magnitude, gap)
        else {
            return Some(Threshold { word: 0, below: toward, above: toward });
        };
        // Adding 2^52 leaves an integer in the low bits.
        let count = (choice.away_count(&gap.place) + 1.0.scaled(52)).to_bits() as u32;
        Some(match choice.low_words_round_away() {
            true => Threshold { word: count, below: away, above: toward },
            false => Threshold { word: (1 << spec.bits()) - count, below: toward, above: away },
        })
    }

    #[inline(always)]
    fn outcomes(
        &mut self,
        spec: &Spec,
        negative: bool,
        magnitude: f64,
        gap: &Neighbours<f64>,
    ) -> [LaneOutcome; 2] {
        let key = 4 * gap.rank + 2 * i64::from(negative) + i64::from(gap.is_exact());
        let slot = &mut self.known[key as usize % GAPS];
        match *slot {
            Some((known, outcomes)) if known == key => outcomes,
            _ => {
                let [[toward, _], [away, _]] = Rounding::of(spec, negative, &magnitude).outcomes;
                slot.insert((key, [toward, away])).1
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn find<'a>(finder: &mut ThresholdFinder<'a>, inputs: &[u64], found: &mut [Option<Threshold>]) {
    let inputs = inputs.chunks_exact(finder.reference.spec.operands().len());
    for (threshold, codes) in found.iter_mut().zip(inputs) {
        *threshold = finder.one(codes);
    }
}

impl Reference {
    /// The [`threshold`](crate::Response::threshold) of one lane of a conversion, for the source's
    /// `code`. It is found without the work of the outcomes.
    #[doc(hidden)]
    pub fn threshold_of(&self, code: u64) -> Option<Word> {
        match self.fits_binary64 {
            true => in_binary64(self, code),
            false => self.respond(&[code]).threshold(),
        }
    }
}

/// The baseline's `floor` is a call, which is why this has versions.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn in_binary64(reference: &Reference, code: u64) -> Option<Word> {
    let (spec, value, _) = reference.last_step(operation::result(&reference.spec, &[code]));
    let ValueKind::<f64>::Finite(magnitude) = value.kind else { return None };
    let gap = Neighbours::around(&magnitude, spec.target());
    let decision = Decision::of_value(&spec.into(), value.negative, &magnitude, gap)?;
    decision.choice.away_words(&decision.gap.place).threshold
}
