//! A right unit for one spec, with what the search knows of its kind.

use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Role, Spec, Unit, UnitKind};

use super::{
    block::Quantiser, converter::Conversion, operation::Operation, sum_of_terms::SumOfTerms,
};
use crate::diagnose::types::{
    cases::Cases,
    unit::UnitModel,
    vectors::{Outputs, Vectors, flags, flags_mut},
};

const FEW_VECTORS: usize = 32;

pub(crate) struct Model {
    pub unit: Box<dyn UnitModel>,
    /// The unit for whole vectors.
    pub whole: Datapath,
    /// The unit for one case.
    pub lane: Datapath,
}

impl Model {
    pub fn new(spec: &Spec) -> Self {
        let (unit, whole) = (unit_model(spec), Datapath::new(spec));
        let lane = unit.lane().filter(|lane| lane != spec);
        Self { lane: lane.map_or_else(|| whole.clone(), |lane| Datapath::new(&lane)), unit, whole }
    }

    pub fn spec(&self) -> &Spec {
        self.whole.spec()
    }

    /// How many cases a vector has.
    pub fn lanes(&self) -> usize {
        self.whole.signature()[0].lanes() / self.lane.signature()[0].lanes()
    }

    /// The cases of `vectors`, which may have a port that this spec ignores.
    pub fn cases(&self, vectors: &Vectors) -> Cases {
        let whole = vectors.recast(self.whole.signature());
        let got = if self.spec() == self.lane.spec() { whole } else { self.split(&whole) };
        let right = filled(&self.lane, &got.batch);
        let values = self.unit.values(&right);
        Cases::new(got, right, values, self.lanes())
    }

    fn split(&self, whole: &Vectors) -> Vectors {
        let (signature, lanes) = (self.lane.signature(), self.lanes());
        let mut batch = Batch::new(signature, whole.len() * lanes);
        let cases = || (0..whole.len() * lanes).map(|case| (case, case / lanes, case % lanes));
        for (field, role) in signature.fields().iter().map(|field| field.role()).enumerate() {
            for (case, vector, lane) in cases() {
                let own = |lane| whole.batch.lane(vector, field, lane);
                match role {
                    Role::Random => {
                        batch.set_lane(case, field, 0, self.spec().lane_word(own(0), lane))
                    }
                    Role::Flags => flags_mut(&mut batch)[case] = flags(&whole.batch)[vector],
                    // A dot product has one case, and all its terms belong to that.
                    Role::Operand => (0..signature[field].lanes())
                        .for_each(|term| batch.set_lane(case, field, term, own(lane + term))),
                    // A result keeps its padding, in which a design may be wrong too.
                    _ => batch.field_mut(field)[0][case] = own(lane).low_u32(),
                }
            }
        }
        let unknown = cases().map(|(_, vector, _)| whole.unknown[vector]).collect();
        Vectors { batch, unknown, options: whole.options }
    }
}

/// The inputs of `batch`, with the outputs that `unit` gives them.
pub(crate) fn filled(unit: &impl Unit, batch: &Batch) -> Batch {
    let mut filled = batch.clone();
    unit.fill(&mut filled);
    filled
}

/// As [`filled`], for a `unit` that may have other formats than `vectors`, or ignore a port.
pub(crate) fn predicted(unit: &impl Unit, vectors: &Vectors) -> Batch {
    if vectors.batch.signature() == unit.signature() {
        return filled(unit, &vectors.batch);
    }
    let (mut own, mut batch) = (vectors.recast(unit.signature()).batch, vectors.batch.clone());
    unit.fill(&mut own);
    batch.split().1.swap_with_slice(own.split().1);
    batch
}

/// For each of `vectors`, the outputs in which it differs from what `unit` gives.
pub(crate) fn differences(unit: &impl Unit, vectors: &Vectors) -> Vec<Outputs> {
    vectors.differences(&predicted(unit, vectors))
}

/// The same under a spec that is tried just once. A dot product's datapath is a program that must
/// first be built, which does not pay for a few vectors.
pub(crate) fn differences_under(spec: &Spec, vectors: &Vectors) -> Vec<Outputs> {
    match spec.kind() == UnitKind::Dot && vectors.len() <= FEW_VECTORS {
        true => differences(&Reference::new(spec), vectors),
        false => differences(&Datapath::new(spec), vectors),
    }
}

pub(crate) fn unit_model(spec: &Spec) -> Box<dyn UnitModel> {
    match spec.kind() {
        UnitKind::Converter => Box::new(Conversion::new(spec)),
        UnitKind::Operation(_) if spec.has_fixed_point() => Box::new(SumOfTerms::new(spec)),
        UnitKind::Operation(operator) => Box::new(Operation::new(spec, operator)),
        UnitKind::Dot => Box::new(SumOfTerms::new(spec)),
        UnitKind::Block(scaling) => Box::new(Quantiser::new(spec, scaling)),
    }
}
