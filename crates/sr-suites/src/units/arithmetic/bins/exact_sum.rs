//! What goes on inside any datapath, for finite operands.
//!
//! ```text
//!    larger    1 x x x x x
//!    smaller   |<-gap->1 x x x x x
//!    sum         1 s s s s s s s s
//!                ^ lead
//! ```

use sr_ref::Dyadic;
use sr_spec::Class;

use super::group::Path;
use crate::{
    plan::rounding::Zone,
    units::arithmetic::{operation::Operands, unit::Unit},
};

#[derive(Clone, Copy)]
pub(super) struct ExactSum {
    /// The operands, with zero for one that is flushed.
    pub operands: Operands,
    /// The terms as they are added, so after `window` has cut one.
    pub terms: [Dyadic; 2],
    /// The index of the term of greater magnitude.
    pub larger: usize,
    /// The position of the lowest bit that `window` lets through, and the bits that it cuts off.
    pub window: Option<(i32, Dyadic)>,
    /// The first term's exponent less the second's, if there are two and neither is zero.
    pub gap: Option<i32>,
    pub subtracts: bool,
    pub sum: Dyadic,
    /// How many places the sum's leading one lies under the larger term's; −1 after a carry.
    pub depth: i32,
    /// How many places it lies under the least normal, or 0.
    pub shift: i32,
    pub path: Path,
    /// Whether the larger term is a product whose significands give 2 or more.
    pub product_carries: bool,
    pub zone: Zone,
}

impl ExactSum {
    /// `None` if an operand is an infinity or a NaN.
    pub fn new(unit: &Unit, mut operands: Operands) -> Option<Self> {
        let (spec, operation) = (&unit.spec, &unit.operation);
        for (code, &format) in operands.iter_mut().zip(&operation.formats) {
            match format.classify(*code) {
                Class::Infinite | Class::Nan => return None,
                Class::Subnormal if spec.flush().inputs() => *code &= format.sign_mask(),
                _ => {}
            }
        }
        let mut terms = operation.terms(operands);
        let exponents = [0, 1].map(|term| terms[term].last + operation.fraction_bits(term));
        let larger = usize::from(terms[0].abs() < terms[1].abs());
        let gap = terms.iter().all(|term| !term.is_zero()).then(|| exponents[0] - exponents[1]);
        let subtracts = terms[0].is_negative() != terms[1].is_negative();
        let window = spec.window().map(|places| {
            let lowest = exponents[larger] + 1 - places as i32;
            let cut = terms[1 - larger].below(lowest);
            terms[1 - larger].units -= cut.units;
            (lowest, cut)
        });

        let sum = terms[0] + terms[1];
        let (lead, target) = (sum.lead(), spec.target());
        let depth = terms[larger].lead() - lead;
        let path = match (gap, subtracts, depth) {
            (None, ..) if larger == 0 && lead > exponents[0] => Path::ProductCarry,
            (None, ..) => Path::Single,
            (_, false, 0) => Path::Add,
            (_, false, _) if lead == exponents[0].max(exponents[1]) + 2 => Path::AddCarryTwice,
            (_, false, _) => Path::AddCarry,
            _ if sum.is_zero() => Path::Cancel,
            (_, true, 0) => Path::Subtract,
            (_, true, 1) => Path::SubtractOne,
            _ => Path::Cancel,
        };
        let shift = (target.min_exponent() - lead).max(0);
        let zone = if sum.is_zero() { Zone::Special } else { unit.rounder.zone(lead) };
        Some(Self {
            operands,
            terms,
            larger,
            window,
            gap,
            subtracts,
            sum,
            depth,
            shift,
            path,
            product_carries: terms[larger].lead() > exponents[larger],
            zone,
        })
    }

    /// The gap, if the smaller term's bits can do more than stick.
    pub fn near_gap(&self, unit: &Unit) -> Option<i32> {
        self.gap.filter(|&gap| unit.is_near(gap))
    }
}
