//! The bins of any sum of terms: those of rounding, and those of its operands and its range.

use std::cell::OnceCell;

use sr_ref::Dyadic;
use sr_spec::{Class, Flags, Row, Spec, Word};

use super::{
    dot_bins::{self, DotBin},
    landmarks::{landmarks, ripple_points},
    unit::{Evaluated, Stimulus, Unit},
};
use crate::plan::{
    CLASS_NAMES, Hits, low_bits,
    rounding::{self, Rounding, RoundingBin, VisibleFlags, Zone, sign_name, with_crosses},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Group {
    /// A member is one of a slot's landmarks. With two slots, it is crossed with the other's class.
    Landmark {
        slot: u8,
        beside: Option<Class>,
    },
    Dot(DotBin),
    /// A member is the one bit above a fixed-point range that differs from the sign. `under` is
    /// which of [`ripple_points`] the bits under it are, if any, and whether a carry reaches them.
    HighBit {
        negative: bool,
        under: Option<(u8, bool)>,
    },
    /// A member is how many ones of a negative two's complement number an increment ripples through.
    NegativeIncrement,
    /// `lead` is the exact result's leading bit, where the bin is crossed with that.
    Rounding {
        bin: RoundingBin,
        lane: u8,
        lead: Option<i32>,
        negative: Option<bool>,
    },
}

pub(super) struct Observer {
    pub unit: Unit,
    landmarks: Vec<Vec<u64>>,
    /// Those of the target, if all operands are fixed-point.
    ripple_points: Vec<u64>,
    dot: Option<dot_bins::Observer>,
    has_flags: bool,
}

/// Whether a magnitude just above `code` has an end of a fixed-point range as a neighbour.
fn is_at_an_end(spec: &Spec, code: u64, negative: bool) -> bool {
    spec.target().is_fixed() && matches!(spec.max_rank(negative).checked_sub(code), Some(0 | 1))
}

impl Observer {
    pub fn new(unit: Unit, has_flags: bool) -> Self {
        let landmarks = unit.formats.iter().map(|&format| landmarks(format)).collect();
        Self {
            landmarks,
            ripple_points: match unit.spec.has_only_fixed_operands() {
                true => ripple_points(unit.spec.target()),
                false => Vec::new(),
            },
            dot: unit.is_dot().then(|| dot_bins::Observer::new(&unit)),
            unit,
            has_flags,
        }
    }

    pub fn observe(&self, row: &Row, hits: &mut Hits<Group>) {
        let stimuli = (0..self.unit.spec.lane_count()).map(|lane| self.unit.stimulus(row, lane));
        let lanes: Vec<_> =
            stimuli.map(|stimulus| (self.unit.evaluate(&stimulus), stimulus)).collect();
        let flags_of = |(evaluated, stimulus): &(Evaluated, Stimulus)| {
            evaluated.response.at(stimulus.last_word()).flags
        };
        for (lane, (evaluated, stimulus)) in lanes.iter().enumerate() {
            let others = lanes.iter().enumerate().filter(|(other, _)| *other != lane);
            let inner = evaluated.inner.iter().map(|rounding| rounding.outcome.flags);
            let hidden: Flags = others.map(|(_, other)| flags_of(other)).chain(inner).collect();
            self.rounding(lane as u8, stimulus, evaluated, hidden, hits);
            match &self.dot {
                Some(dot) => dot.observe(&self.unit, stimulus, evaluated, &mut |bin, member| {
                    hits.one(Group::Dot(bin), member)
                }),
                None => self.operands(stimulus, hits),
            }
        }
    }

    fn operands(&self, Stimulus { codes, .. }: &Stimulus, hits: &mut Hits<Group>) {
        for (slot, code) in codes.iter().enumerate() {
            let Some(landmark) = self.landmarks[slot].iter().position(|landmark| landmark == code)
            else {
                continue;
            };
            let beside = (codes.len() == 2)
                .then(|| self.unit.formats[1 - slot].split(codes[1 - slot]).class);
            hits.one(Group::Landmark { slot: slot as u8, beside }, landmark as u32);
        }
    }

    fn rounding(
        &self,
        lane: u8,
        stimulus: &Stimulus,
        evaluated: &Evaluated,
        hidden: Flags,
        hits: &mut Hits<Group>,
    ) {
        let (unit, value) = (&self.unit, evaluated.value.unwrap_or_default());
        let (rounder, lead, negative) =
            (unit.rounder(value.is_negative()), value.lead(), value.is_negative());
        let word = rounder.words.effective(stimulus.last_word());
        let decision = rounder.words.decide(rounding::Stimulus { x: (), word }, evaluated.response);
        let width = unit.binned_bits(lead);
        let last = (lead - width).min(value.last);
        let rounding = Rounding {
            rounder,
            decision: &decision,
            visible: VisibleFlags::new(self.has_flags, hidden),
            value: Dyadic { units: value.units << (value.last - last), last },
            zone: if value.is_zero() { Zone::Special } else { rounder.zone(lead) },
            width,
            top: lead,
            lowest_shown: OnceCell::new(),
        };
        let is_at_an_end = is_at_an_end(&unit.spec, rounder.lower_code(value), negative);
        for (bin, members) in rounding.bins().0 {
            let (lane, lead, negative) = match bin {
                RoundingBin::Flag { .. } | RoundingBin::RandomBit { .. } => (lane, None, None),
                RoundingBin::Exponent => (0, Some(lead), Some(negative)),
                RoundingBin::ValueBit { .. } | RoundingBin::Sticky | RoundingBin::Tie => {
                    (0, unit.has_own_shift(lead).then_some(lead), Some(negative))
                }
                // Overflow is often found by a carry chain of its own.
                RoundingBin::BrokenCarry { .. } if is_at_an_end => (0, Some(lead), Some(negative)),
                RoundingBin::Carry { .. } | RoundingBin::BrokenCarry { .. } => (0, None, None),
                _ => (0, None, Some(negative)),
            };
            hits.all(
                Group::Rounding { bin, lane, lead, negative },
                counted_from_the_top(bin, members, width),
            );
        }
        if unit.spec.target().is_fixed() && !value.is_zero() {
            let is_inexact = !value.below(unit.spec.target().least_exponent()).is_zero();
            self.high_bit(value, is_inexact && decision.away != negative, hits);
            if negative && decision.matters && !decision.away {
                self.negative_increment(value, hits);
            }
        }
    }

    fn high_bit(&self, value: Dyadic, carries: bool, hits: &mut Hits<Group>) {
        let (target, negative) = (self.unit.spec.target(), value.is_negative());
        let high = value.signed_bits_from(target.max_exponent() + 1);
        let unlike_sign = if negative { !high } else { high };
        if unlike_sign.is_power_of_two() && value.lead() - target.max_exponent() < 64 {
            let low =
                value.signed_bits_from(target.least_exponent()) & low_bits(target.width() as i32);
            let point = self.ripple_points.iter().position(|&code| code == low as u64);
            let under = point.map(|point| (point as u8, carries));
            hits.one(Group::HighBit { negative, under }, unlike_sign.trailing_zeros());
        }
    }

    fn negative_increment(&self, value: Dyadic, hits: &mut Hits<Group>) {
        let target = self.unit.spec.target();
        if !value.signed_bits_from(target.max_exponent() + 1) == 0 {
            let ones = value.signed_bits_from(target.least_exponent()).trailing_ones();
            hits.one(Group::NegativeIncrement, ones.min(target.width()));
        }
    }

    pub fn describe(&self, group: Group, member: u32) -> String {
        let unit = &self.unit;
        match group {
            Group::Landmark { slot, beside } => {
                let (slot, beside) =
                    (usize::from(slot), beside.map(|class| CLASS_NAMES[class as usize]));
                let beside =
                    beside.map(|class| format!(" beside a {class} operand")).unwrap_or_default();
                format!(
                    "{} is {:#x}{beside}",
                    unit.slot_name(slot),
                    self.landmarks[slot][member as usize]
                )
            }
            Group::Dot(bin) => bin.describe(unit, member),
            Group::HighBit { negative, under } => {
                let bit = member + unit.spec.target().magnitude_bits();
                let under = under.map(|(point, carries)| {
                    let carry = if carries { " and a carry" } else { "" };
                    format!(" above {:#x}{carry}", self.ripple_points[usize::from(point)])
                });
                let (under, sign) = (under.unwrap_or_default(), sign_name(negative));
                format!("bit {bit} of the integer alone leaves the range{under} ({sign})")
            }
            Group::NegativeIncrement => {
                format!("increment ripples through {member} ones of a negative code")
            }
            Group::Rounding { bin, lane, lead, negative } => {
                let bit = format!("the bit {} under the leading one", member + 1);
                let is_by_lane = unit.spec.lane_count() > 1
                    && matches!(bin, RoundingBin::Flag { .. } | RoundingBin::RandomBit { .. });
                let crosses = [
                    is_by_lane.then(|| format!("lane {lane}")),
                    lead.map(|lead| format!("leading one at 2^{lead}")),
                ];
                with_crosses(bin.describe_in(unit.spec.target(), member, &bit), negative, &crosses)
            }
        }
    }
}

impl Group {
    pub fn family(self) -> &'static str {
        match self {
            Self::Landmark { .. } => "special",
            Self::Dot(bin) => bin.family(),
            Self::HighBit { .. } => "high-bit",
            Self::NegativeIncrement => "increment",
            Self::Rounding { bin, .. } => bin.family(),
        }
    }
}

/// The bits of a value are counted down from its leading one here, since its width varies.
fn counted_from_the_top(bin: RoundingBin, members: Word, width: i32) -> Word {
    match bin {
        RoundingBin::ValueBit { .. } | RoundingBin::Sticky | RoundingBin::Tie => {
            members.low_u64().reverse_bits().unbounded_shr(64 - width as u32).into()
        }
        _ => members,
    }
}
