//! The entry point: a spec, built as hardware.

use sr_spec::{Outcome, Spec, WidthError, Word};

use crate::{
    InstructionSet, ModuleNameError, Trace,
    plan::Plan,
    readings::{
        bits,
        widest::widest,
        words::{self, U320},
    },
    rtl,
};

/// The datapath for one spec. It holds no state, so threads may share it.
#[derive(Debug, Clone)]
pub struct Converter {
    pub(crate) spec: Spec,
    pub(crate) plan: Plan,
    /// The width of the datapath's widest bus.
    pub(crate) widest: u32,
    /// The lowest bit of the random word within `r`, if there is one lane and its bits lie in order.
    pub(crate) word_low: Option<u32>,
    pub(crate) instruction_set: InstructionSet,
}

impl Converter {
    /// Builds the datapath for `spec`.
    pub fn new(spec: &Spec) -> Self {
        let plan = Plan::new(spec);
        let wiring = spec.wiring(0);
        let is_in_order =
            spec.lane_count() == 1 && wiring.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        Self {
            spec: spec.clone(),
            plan,
            widest: widest(&plan),
            word_low: is_in_order.then(|| wiring.first().copied().unwrap_or(0)),
            instruction_set: InstructionSet::best(),
        }
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The result and flags of the whole instruction. Under a deterministic rule, `r` is 0.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Outcome, WidthError> {
        let (x, r) = (x.into(), r.into());
        self.spec.check_inputs(x, r)?;
        Ok(self.convert_checked(x, r))
    }

    /// As [`convert`](Self::convert), with the value of every wire.
    pub fn trace(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Trace, WidthError> {
        let (spec, x, r) = (&self.spec, x.into(), r.into());
        spec.check_inputs(x, r)?;
        let lane =
            |lane| bits::trace(&self.plan, spec.lane_input(x, lane), spec.lane_word(r, lane));
        let (outcomes, lanes): (Vec<_>, _) = (0..spec.lane_count()).map(lane).unzip();
        Ok(Trace { lanes, outcome: spec.pack(outcomes) })
    }

    /// Synthesizable SystemVerilog: `module sr_convert(x, r, y, flags)`. Under a deterministic rule
    /// there is no port `r`.
    pub fn rtl(&self) -> String {
        rtl::print(&self.spec, &self.plan, "sr_convert")
    }

    /// As [`rtl`](Self::rtl), under another name. A packed instruction adds the module `name_lane`.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        rtl::check_name(name)?;
        Ok(rtl::print(&self.spec, &self.plan, name))
    }

    /// `x` and `r` fit their fields.
    pub(crate) fn convert_checked(&self, x: Word, r: Word) -> Outcome {
        let spec = &self.spec;
        match self.word_low {
            Some(low) => self.lane(x.low_u32(), r.field(low, spec.bits())),
            None => spec.pack(
                (0..spec.lane_count())
                    .map(|lane| self.lane(spec.lane_input(x, lane), spec.lane_word(r, lane))),
            ),
        }
    }

    fn lane(&self, x: u32, word: Word) -> Outcome {
        if self.widest <= u64::BITS {
            words::convert::<u64>(&self.plan, x, word)
        } else {
            words::convert::<U320>(&self.plan, x, word)
        }
    }
}
