//! A whole instruction with one variant of a fault in every lane.

use std::{fmt, sync::Arc};

use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Class, Flags, Outcome, Spec, Word};

use super::{
    Fault,
    lane::{Lane, Model},
    range, rounding, special, subnormal,
};
use crate::diagnose::guess::Prediction;

/// A converter that is right but for one [`Fault`].
///
/// ```
/// use sr_check::diagnose::{Fault, FaultyConverter};
///
/// let spec = "{to: e4m3, rule: rne}".parse()?;
/// let faulty = &FaultyConverter::variants(&spec, Fault::CarryLost)[0];
/// assert_eq!(faulty.convert(0x42fc_7a2au32, 0u32).y, 0x68u32.into()); // 0x70 is right
/// # Ok::<(), sr_spec::Error>(())
/// ```
pub struct FaultyConverter {
    fault: Fault,
    sound: Arc<Sound>,
    model: Model,
}

/// The converter without the fault.
struct Sound {
    spec: Spec,
    is_plain: bool,
    /// One lane, short of its last two steps: flushing the output, and `relu`.
    bare: Reference,
    /// The same, for the inputs that a fault leaves alone, which are most.
    fast: Converter,
}

struct LaneResult {
    outcome: Outcome,
    /// The flags that the fault leaves open.
    open: Flags,
    /// Whether the fault changed anything.
    acts: bool,
}

impl FaultyConverter {
    /// The ways in which a converter for `spec` can have `fault`, the usual one first. There are
    /// none if the spec leaves no room for the fault. A variant may still be harmless: one that
    /// wraps a shift count at 128, say, where no count is that large.
    pub fn variants(spec: &Spec, fault: Fault) -> Vec<Self> {
        let flush = if spec.flush().inputs() { "inputs" } else { "none" };
        let bare = (spec.lane().with("flush", flush).and_then(|lane| lane.with("relu", "false")))
            .expect("every spec takes these values");
        let models = match fault {
            Fault::IncrementOnSpecial => special::increment_on_special(&bare),
            Fault::NanTruncated => special::nan_truncated(&bare),
            Fault::InfinityOverflows => special::infinity_overflows(),
            Fault::NegativeZeroIsNan => special::negative_zero_is_nan(&bare),
            Fault::ExactValuesMove => rounding::exact_values_move(&bare),
            Fault::ComparisonInverted => rounding::comparison_inverted(&bare),
            Fault::WordTooLow => rounding::word_too_low(&bare),
            Fault::DoubleRounding => rounding::double_rounding(&bare),
            Fault::NoRoundingBelowLeast => subnormal::no_rounding_below_least(&bare),
            Fault::StickyBitsLost => subnormal::sticky_bits_lost(&bare),
            Fault::ShiftWraps => subnormal::shift_wraps(&bare),
            Fault::TininessFromResult => subnormal::tininess_from_result(),
            Fault::CarryLost => range::carry_lost(&bare),
            Fault::SaturatesToNan => range::saturates_to_nan(&bare),
            Fault::TopBinadeLost => range::top_binade_lost(&bare),
        };
        let (fast, bare) = (Converter::new(&bare), Reference::new(&bare));
        let sound = Arc::new(Sound { spec: spec.clone(), is_plain: spec.is_plain(), bare, fast });
        models.into_iter().map(|model| Self { fault, sound: sound.clone(), model }).collect()
    }

    /// The fault that it has.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The result and flags of the whole instruction. Bits beyond a field's width are ignored.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Outcome {
        let (spec, x, r) = (&self.sound.spec, x.into(), r.into());
        spec.pack((0..spec.lane_count()).map(|lane| self.lane(x, r, lane).outcome))
    }

    /// With a `second` fault, that one acts in the lanes where this one does not.
    pub(in crate::diagnose) fn predict(
        &self,
        second: Option<&Self>,
        x: Word,
        r: Word,
    ) -> Prediction {
        let spec = &self.sound.spec;
        (0..spec.lane_count()).fold(Outcome::default().into(), |all: Prediction, lane| {
            let first = self.lane(x, r, lane);
            let second = second.filter(|_| !first.acts).map(|it| it.lane(x, r, lane));
            let LaneResult { outcome: Outcome { y, flags }, open, .. } = second.unwrap_or(first);
            Prediction {
                y: all.y | (y << (lane as u32 * spec.lane_bits())),
                sure: all.sure | (flags - open),
                possible: all.possible | flags | open,
            }
        })
    }

    fn lane(&self, x: Word, r: Word, lane: usize) -> LaneResult {
        let Sound { spec, is_plain, bare, fast } = &*self.sound;
        let x = spec.lane_input(x, lane);
        let word = if *is_plain { r.field(0, spec.bits()) } else { spec.lane_word(r, lane) };
        let right = fast.convert(x, word).expect("both were cut to their widths");
        let Some(faulty) = (self.model)(&Lane { reference: bare, x, word, right }) else {
            return LaneResult {
                outcome: last_steps(spec, right),
                open: Flags::empty(),
                acts: false,
            };
        };
        // A bug report tells what came out, and seldom with which flags.
        let open = match spec.source().classify(x) {
            _ if self.fault.fixes_flags() => Flags::empty(),
            Class::Nan => Flags::all(),
            _ if faulty.y == right.y => faulty.flags ^ right.flags,
            Class::Infinite => Flags::all(),
            _ => Flags::all() - Flags::INVALID,
        };
        LaneResult { outcome: last_steps(spec, faulty), open, acts: faulty != right }
    }
}

fn last_steps(spec: &Spec, outcome: Outcome) -> Outcome {
    let (target, mut code, mut flags) = (spec.target(), outcome.y.low_u32(), outcome.flags);
    if spec.flush().outputs()
        && target.classify(code) == Class::Subnormal
        && !flags.contains(Flags::INVALID)
    {
        code &= if target.has_negative_zero() { target.sign_mask() } else { 0 };
        flags |= Flags::UNDERFLOW | Flags::INEXACT;
    }
    if spec.relu() && target.is_negative(code) && target.classify(code) != Class::Nan {
        code = 0;
    }
    Outcome { y: code.into(), flags }
}

impl fmt::Debug for FaultyConverter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FaultyConverter");
        fields.field("fault", &self.fault).field("spec", &self.sound.spec).finish_non_exhaustive()
    }
}
