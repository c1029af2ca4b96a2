//! One conversion at a time.

use sr_spec::{Flags, Outcome, Row, Spec, Unit, WidthError, Word};

use crate::{Datapath, InstructionSet, ModuleNameError, Trace};

/// The [`Datapath`] of a conversion, whose `x` and `r` it takes as words or slices. It holds no
/// state, so threads may share it. Given another unit, each method that takes an `x` fails.
///
/// ```
/// use sr_hw::Converter;
///
/// let converter = Converter::new(&"{to: e4m3, bits: 16, overflow: saturate}".parse()?);
///
/// // 1.0625 lies halfway from 1 (0x38) to 1.125 (0x39).
/// let x = 1.0625f32.to_bits();
/// assert_eq!(converter.convert(x, 0x7fffu32)?.y, 0x38u32.into());
/// assert_eq!(converter.convert(x, 0x8000u32)?.y, 0x39u32.into());
///
/// let mut y = [0u8; 2];
/// converter.convert_slice(&[x, x], &[0x7fff, 0x8000], &mut y, None)?;
/// assert_eq!(y, [0x38, 0x39]);
///
/// assert!(converter.trace(x, 0x8000u32)?.to_string().contains("01001|0000000000000000"));
/// assert!(converter.rtl().contains("module sr_convert"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Converter(pub(super) Datapath);

impl Converter {
    /// Builds the datapath for `spec`.
    pub fn new(spec: &Spec) -> Self {
        Self(Datapath::new(spec))
    }

    /// This converter, running slices on `instruction_set` instead of the best one.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self(self.0.with_instruction_set(instruction_set))
    }

    /// The spec.
    pub fn spec(&self) -> &Spec {
        self.0.spec()
    }

    /// The result and flags of the whole instruction. Under a deterministic rule, `r` is 0.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Outcome, WidthError> {
        let (spec, x, r) = (self.spec(), x.into(), r.into());
        spec.check_inputs(x, r)?;
        let lane = |lane: usize| {
            let word = match self.0.wirings[lane].in_place() {
                Some(low) => r >> low,
                None if spec.is_plain() => r,
                None => spec.lane_word(r, lane),
            };
            let x = x >> (lane as u32 * spec.source().width());
            let [y, flags] = self.0.lane.one(&[x], word);
            Outcome { y: y.into(), flags: Flags::from_bits_retain(flags as u8) }
        };
        Ok(if spec.lane_count() == 1 {
            lane(0)
        } else {
            spec.pack((0..spec.lane_count()).map(lane))
        })
    }

    /// As [`convert`](Self::convert), with the value of every wire.
    pub fn trace(&self, x: impl Into<Word>, r: impl Into<Word>) -> Result<Trace, WidthError> {
        let (x, r) = (x.into(), r.into());
        self.spec().check_inputs(x, r)?;
        let mut row = Row::new(self.0.signature());
        row.set_word(0, x);
        if self.spec().r_bits() > 0 {
            row.set_word(1, r);
        }
        Ok(self.0.trace(&row))
    }

    /// Synthesizable SystemVerilog: `module sr_convert(x, r, y, flags)`. Under a deterministic rule
    /// there is no port `r`.
    pub fn rtl(&self) -> String {
        self.0.rtl()
    }

    /// As [`rtl`](Self::rtl), under another name. A packed instruction adds the module `name_lane`.
    pub fn rtl_named(&self, name: &str) -> Result<String, ModuleNameError> {
        self.0.rtl_named(name)
    }
}
