//! The bins that a stimulus hits.

use sr_ref::Response;
use sr_spec::Word;

use super::{
    anatomy::Anatomy, group::Group, observer::Observer, operands::observe_values,
    sensitivity::Sensitivity,
};
use crate::{
    plan::Hits,
    units::arithmetic::{
        operation::Operands,
        unit::{Stimulus, Unit},
    },
};

/// Operands, with all about them that no random word changes.
pub(crate) struct Case<'a> {
    unit: &'a Unit,
    operands: Operands,
    anatomy: Option<Anatomy>,
    pub response: Response,
}

impl<'a> Case<'a> {
    pub fn new(unit: &'a Unit, operands: Operands) -> Self {
        let anatomy = Anatomy::new(unit, operands);
        Self { unit, operands, anatomy, response: unit.response(operands) }
    }

    /// Adds to `hits` every bin in which a fault would show under `push`.
    pub fn observe(&self, push: Word, has_flags: bool, hits: &mut Hits<Group>) {
        let unit = self.unit;
        let decision = &unit.pushes.decide(Stimulus { x: self.operands, push }, self.response);
        observe_values(unit, decision, has_flags, hits);
        let Some(anatomy) = &self.anatomy else { return };
        let sensitivity = Sensitivity::new(unit, anatomy, decision);
        let mut observer = Observer { unit, decision, anatomy, sensitivity, has_flags, hits };
        observer.flags();
        observer.edges();
        observer.operand_exponents();
        observer.result_exponent();
        observer.gaps();
        observer.cancellation();
        if anatomy.zone.is_rounded() {
            observer.partial_products();
            observer.aligned_bits();
            observer.term_sticky();
            observer.window();
            observer.chains();
            observer.result_bits();
            observer.random_bits();
            observer.remainders();
            observer.rounding_carries();
        }
    }
}
