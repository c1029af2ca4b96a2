//! Changes a vector as little as it takes to meet the assumptions.
//!
//! To drop each vector that breaks a clause is not enough. Nearly every block of 32 elements has a
//! negative one, and few pairs of operands both lie in a narrow range. So the offending lanes are
//! replaced. A lane keeps its fraction where it can, since that is what a suite chose it for, and
//! takes another sign or exponent.

use sr_check::scope::Assumptions;
use sr_spec::{Class, Format, Row, Spec};

use crate::plan::{Noise, low_bits};

/// How often the lanes whose result is out of range are drawn again.
const MAX_ROUNDS: usize = 64;
/// How many binades a new element may lie below the one that it is modelled on.
const MAX_SPREAD: u32 = 6;

#[derive(Clone)]
pub(super) struct Repairer {
    pub spec: Spec,
    pub assumptions: Assumptions,
}

impl Repairer {
    /// A vector like `row` that meets the assumptions, if one is found.
    pub fn repair(&self, row: &Row, noise: &mut Noise) -> Option<Row> {
        let mut row = row.clone();
        for field in 0..row.signature().inputs().len() {
            self.repair_operand(&mut row, field, noise);
        }
        for _ in 0..MAX_ROUNDS {
            let offending = self.assumptions.lanes_out_of_range(&row);
            if offending.is_empty() {
                return Some(row);
            }
            for &lane in &offending {
                let field = noise.below(self.spec.operands().len() as u32) as usize;
                // One result of a dot product is made from every lane.
                let terms = row.signature()[field].lanes() / self.spec.lane_count();
                let term = if terms > 1 { noise.below(terms as u32) as usize } else { 0 };
                self.redraw(&mut row, field, lane + term, &offending, noise);
            }
        }
        None
    }

    fn repair_operand(&self, row: &mut Row, field: usize, noise: &mut Noise) {
        let Some(format) = row.signature()[field].format() else { return };
        let mut offending = Vec::new();
        for lane in 0..row.signature()[field].lanes() {
            let code = row.lane(field, lane).low_u64();
            let positive = format.rank_of(code) & !format.sign_bit();
            match [code, positive]
                .into_iter()
                .find(|&code| self.assumptions.admits_code(field, code))
            {
                Some(code) => row.set_lane(field, lane, code.into()),
                None => offending.push(lane),
            }
        }
        while let Some(&lane) = offending.last() {
            self.redraw(row, field, lane, &offending, noise);
            offending.pop();
        }
    }

    /// Gives one lane another code, which the clauses on its operand admit.
    fn redraw(
        &self,
        row: &mut Row,
        field: usize,
        lane: usize,
        offending: &[usize],
        noise: &mut Noise,
    ) {
        let Some(format) = row.signature()[field].format() else { return };
        let old = row.lane(field, lane).low_u64();
        let any = self.any_admitted(field, format, noise);
        if format.is_fixed() {
            // It has no exponent to change. Low bits are what a suite chose it for, so they stay.
            let low = low_bits(format.width().div_ceil(2) as i32) as u64;
            let shift = noise.below(format.width());
            let smaller = format.code_of(format.split(old).negative, format.rank_of(old) >> shift);
            let mut candidates = [any & !low | old & low, smaller];
            noise.shuffle(&mut candidates);
            let code =
                candidates.into_iter().find(|&code| self.assumptions.admits_code(field, code));
            return row.set_lane(field, lane, code.unwrap_or(any).into());
        }
        let binade = match self.binade_of_block(row, field, offending, noise) {
            Some(binade) => binade,
            None if noise.one_in(2) => self.binade_in_target(format, noise),
            None => binade_of(format, any),
        };
        // A zero or an infinity has no fraction worth keeping.
        let has_fraction = matches!(format.split(old).class, Class::Subnormal | Class::Normal);
        let kept = if has_fraction { old } else { any };
        let candidates = [
            with_binade(format, kept, binade),
            with_binade(format, any, binade),
            with_binade(format, kept, binade_of(format, any)),
        ];
        let code = candidates.into_iter().find(|&code| self.assumptions.admits_code(field, code));
        row.set_lane(field, lane, code.unwrap_or(any).into());
    }

    /// A binade at or just below that of another element, so that the block keeps its scale.
    fn binade_of_block(
        &self,
        row: &Row,
        field: usize,
        offending: &[usize],
        noise: &mut Noise,
    ) -> Option<u64> {
        let format = row.signature()[field].format().filter(|_| self.spec.block().is_some())?;
        let mut binades = Vec::new();
        for lane in (0..row.signature()[field].lanes()).filter(|lane| !offending.contains(lane)) {
            let code = row.lane(field, lane).low_u64();
            if format.split(code).class == Class::Normal {
                binades.push(binade_of(format, code));
            }
        }
        let greatest = binades.into_iter().max()?;
        Some(greatest.saturating_sub(noise.below(MAX_SPREAD + 1).into()))
    }

    /// A binade of the target's normal range, where results neither overflow nor underflow.
    fn binade_in_target(&self, format: Format, noise: &mut Noise) -> u64 {
        let (least, greatest) =
            (self.spec.target().min_exponent(), self.spec.target().max_exponent());
        let exponent = least + noise.below(greatest.abs_diff(least) + 1) as i32;
        let top = binade_of(format, format.max_magnitude());
        u64::try_from(exponent + format.bias()).unwrap_or(0).min(top)
    }

    /// One of the codes that the clauses on `field` admit, all equally likely.
    fn any_admitted(&self, field: usize, format: Format, noise: &mut Noise) -> u64 {
        let all = [0..=low_bits(format.width() as i32) as u64];
        let ranges = self.assumptions.codes(field).unwrap_or(&all);
        let sizes = ranges.iter().map(|range| u128::from(range.end() - range.start()) + 1);
        let mut number =
            (u128::from(noise.word().low_u64()) * sizes.clone().sum::<u128>()) >> u64::BITS;
        for (range, size) in ranges.iter().zip(sizes) {
            if number < size {
                return range.start() + number as u64;
            }
            number -= size;
        }
        unreachable!("the number is below the sum of the sizes")
    }
}

/// The exponent field of `code`.
fn binade_of(format: Format, code: u64) -> u64 {
    (code & !format.sign_bit()) >> format.fraction_bits()
}

fn with_binade(format: Format, code: u64, binade: u64) -> u64 {
    code ^ ((binade_of(format, code) ^ binade) << format.fraction_bits())
}
