//! A whole instruction with one variant of a fault in every lane.

use std::fmt;

use sr_spec::{Outcome, Spec, UnitKind, Word};

use super::{distribution::FaultyRounder, injector::Injector};
use crate::diagnose::types::{fault::Fault, magnitude};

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
    spec: Spec,
    rounder: FaultyRounder,
}

impl FaultyConverter {
    /// The ways in which a converter for `spec` can have `fault`, the usual one first. There are
    /// none if the spec leaves no room for the fault, or if it is no converter's.
    /// A variant may still be harmless: one that wraps a shift count at 128, say, where no
    /// count is that large.
    pub fn variants(spec: &Spec, fault: Fault) -> Vec<Self> {
        if spec.kind() != UnitKind::Converter {
            return Vec::new();
        }
        let rounders = FaultyRounder::variants(&Injector::new(spec, None), fault);
        rounders.into_iter().map(|rounder| Self { spec: spec.clone(), rounder }).collect()
    }

    /// The fault that it has.
    pub fn fault(&self) -> Fault {
        self.rounder.fault
    }

    /// The result and flags of the whole instruction. Bits beyond a field's width are ignored.
    pub fn convert(&self, x: impl Into<Word>, r: impl Into<Word>) -> Outcome {
        let (spec, x, r) = (&self.spec, x.into(), r.into());
        spec.pack((0..spec.lane_count()).map(|lane| {
            let width = spec.source().width();
            let value =
                magnitude::value(spec.source(), x.field(lane as u32 * width, width).low_u64());
            self.rounder.round(value, spec.lane_word(r, lane)).0
        }))
    }
}

impl fmt::Debug for FaultyConverter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("FaultyConverter");
        fields.field("fault", &self.rounder.fault).field("spec", &self.spec).finish_non_exhaustive()
    }
}
