//! A dot product, or an operation on fixed point: a unit that is known by its exact result.
//!
//! The keys say nearly all that such a front end can do, and so few faults are modelled in it.
//! Those of the rounder act on the last rounding.

use std::sync::Arc;

use sr_hw::Datapath;
use sr_ref::{Dyadic, Reference};
use sr_spec::{Batch, Op, Role, Spec, Unit, UnitKind};

use crate::diagnose::{
    rounder::injector::{Injector, LongValue},
    types::{
        behaviour::{Behaviour, Condition, cost::PLAIN},
        cases::Case,
        change::{Key, other_values},
        class::Class,
        fault::Fault,
        magnitude::{self, FRACTION_BITS},
        unit::UnitModel,
    },
};

/// So many bits of an exact result are kept, and then a sticky bit.
const KEPT_BITS: i32 = 110;
/// A count of places that lies further than this from the spec's counts as two changes. There are
/// too many to try in pairs.
const NEAR: i32 = 8;

pub(crate) struct SumOfTerms {
    reference: Arc<Reference>,
}

impl SumOfTerms {
    pub fn new(spec: &Spec) -> Self {
        Self { reference: Arc::new(Reference::new(&spec.lane())) }
    }

    fn spec(&self) -> &Spec {
        self.reference.spec()
    }

    /// What the last rounding of a vector is given.
    fn value(&self, right: &Batch, index: usize) -> f64 {
        let y = right.field(right.signature().inputs().len())[0][index];
        let result = self.spec().target().decode(y);
        match exact(&self.reference, right, index) {
            Some(sum) if sum.is_zero() => 0f64.copysign(result),
            Some(sum) => magnitude::with_sticky_bit(sum),
            None => match self.reference.exact_value(&codes(self.spec(), right, index)) {
                special if !special.is_finite() => special,
                // An earlier step has overflowed, under these words but not under all.
                _ => result * f64::INFINITY,
            },
        }
    }

    fn injector(&self) -> Arc<Injector> {
        let (spec, reference) = (self.spec(), self.reference.clone());
        let [top, least] = spec.exact_range();
        let seen = match spec.target().is_fixed() {
            true => (top - least) as u32,
            false => spec.target().precision() + spec.bits(),
        };
        let long_value: LongValue = Box::new(move |case| {
            case.derived(|right, index| exact(&reference, right, index))
                .filter(|sum| !sum.is_zero())
        });
        Injector::new(spec, (seen >= FRACTION_BITS).then_some(long_value))
    }

    /// The other values of a key that counts places. `usual` stands for one that is not set.
    fn places(&self, key: &'static str, own: Option<i32>, usual: i32) -> Key {
        let mut changes = other_values(self.spec(), key);
        for change in &mut changes {
            let is_far = |places: i32| (places - own.unwrap_or(usual)).abs() > NEAR;
            change.size += usize::from(change.value().parse().is_ok_and(is_far));
        }
        changes
    }

    /// Each product in turn, or c, counts as zero.
    fn terms_left_out(&self) -> Vec<Behaviour> {
        let (spec, unit) = (self.spec(), Arc::new(Datapath::new(self.spec())));
        let products = (0..spec.terms()).map(|term| (0..2, term, format!("a[{term}]·b[{term}]")));
        let addend = spec.operands().get(2).map(|_| (2..3, 0, "c".to_owned()));
        let mut all = Vec::new();
        for (fields, lane, name) in products.chain(addend) {
            let (unit, text) = (unit.clone(), format!("{}: {name}", Fault::TermLeftOut));
            let behaviour = Behaviour::new(text, 0, move |cases| {
                let mut batch = cases.right.clone();
                for (field, case) in
                    fields.clone().flat_map(|field| cases.iter().map(move |case| (field, case)))
                {
                    batch.set_lane(case.index, field, lane, Default::default());
                }
                unit.fill(&mut batch);
                batch.into()
            });
            all.push(behaviour.variant_of(Fault::TermLeftOut, spec.terms()));
        }
        all
    }
}

/// Every a, every b, and c.
fn codes(spec: &Spec, batch: &Batch, index: usize) -> Vec<u64> {
    spec.operand_lanes(0).map(|(field, lane)| batch.lane(index, field, lane).low_u64()).collect()
}

/// The last step's sum under the vector's own words, if it is finite.
fn exact(reference: &Reference, batch: &Batch, index: usize) -> Option<Dyadic> {
    let (spec, r) = (reference.spec(), batch.signature().with_role(Role::Random));
    let words = r.into_iter().flat_map(|r| (0..spec.word_count()).map(move |word| (r, word)));
    let words: Vec<_> = words.map(|(r, word)| batch.lane(index, r, word)).collect();
    let (_, sum, _) = reference.evaluate(&codes(spec, batch, index), &words);
    let sum = sum.map(|sum| sum.cut_sticky(sum.lead() - KEPT_BITS))?;
    Some(Dyadic { units: sum.units.try_into().ok()?, last: sum.last })
}

impl UnitModel for SumOfTerms {
    fn noun(&self) -> &'static str {
        match self.spec().op() {
            Op::Mul => "product",
            Op::Sub => "difference",
            _ => "sum",
        }
    }

    fn values(&self, right: &Batch) -> Vec<f64> {
        (0..right.len()).map(|index| self.value(right, index)).collect()
    }

    fn class(&self, right: &Batch, index: usize, _: usize, _: usize) -> Class {
        Class::of_value(self.spec().target(), self.value(right, index))
    }

    fn lane(&self) -> Option<Spec> {
        Some(self.spec().clone())
    }

    /// With several words, a faulty rounder would act on each, and not just on the last.
    fn rounder(&self) -> Option<Spec> {
        self.lane().filter(|spec| spec.word_count() <= 1)
    }

    fn keys(&self) -> Vec<Key> {
        let spec = self.spec();
        let precision = spec.via().unwrap_or(spec.target()).precision() as i32;
        let least = spec.operands().get(2).unwrap_or(&spec.target()).min_exponent();
        let signed = |places: Option<u32>| places.map(|places| places as i32);
        let mut keys = vec![
            self.places("window", signed(spec.window()), precision),
            self.places("keep", signed(spec.keep()), precision),
            self.places("zero-exponent", spec.zero_exponent(), least),
        ];
        let named = ["group", "product", "via", "via-rule", "zeros", "op"];
        keys.extend(named.map(|key| other_values(spec, key)));
        let operands = spec.op().operands().iter().zip(spec.operands());
        keys.extend(operands.map(|(name, _)| other_values(spec, name)));
        keys
    }

    fn conditions(&self) -> Vec<Condition> {
        use sr_spec::Class::{Infinite, Nan, Subnormal, Zero};
        let (spec, mut all) = (self.spec(), Vec::new());
        let lanes: Arc<[_]> = spec
            .operand_lanes(0)
            .map(|(field, lane)| (field, lane, spec.operands()[field]))
            .collect();
        let classes =
            [(Subnormal, "a", "subnormal"), (Infinite, "an", "infinite"), (Nan, "a", "NaN")];
        for (class, article, name) in
            classes.into_iter().filter(|_| !spec.has_only_fixed_operands())
        {
            let texts =
                [format!("with {article} {name} operand"), format!("with no {name} operand")];
            let lanes = lanes.clone();
            all.extend(Condition::pair(texts, PLAIN, move |case| {
                lanes.iter().any(|&(field, lane, format)| {
                    format.split(case.cases.right.lane(case.index, field, lane).low_u64()).class
                        == class
                })
            }));
        }
        let operands = spec.op().operands().iter().zip(spec.operands()).enumerate();
        for (field, (name, &format)) in
            operands.filter(|(field, _)| spec.terms() == 1 || *field == 2)
        {
            let parts = move |case: Case| format.split(case.input(field));
            let texts =
                |what| [format!("whose {name} is {what}"), format!("whose {name} is not {what}")];
            all.extend(Condition::pair(texts("zero"), PLAIN + 2, move |case| {
                parts(case).class == Zero
            }));
            all.extend(Condition::pair(texts("negative"), PLAIN + 2, move |case| {
                parts(case).negative
            }));
            if format.is_fixed() && format.is_signed() {
                let text = format!("whose {name} is the most negative code");
                all.push(Condition::new(text, PLAIN + 2, move |case| {
                    case.input(field) == format.sign_bit()
                }));
            }
        }
        all
    }

    fn behaviours(&self) -> Vec<Behaviour> {
        self.injector().behaviours()
    }

    fn faults(&self) -> Vec<Behaviour> {
        let mut all = self.injector().faults();
        if self.spec().kind() == UnitKind::Dot {
            all.extend(self.terms_left_out());
        }
        all
    }
}
