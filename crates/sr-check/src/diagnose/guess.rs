//! A guess at what a design is, which each vector of its log can refute.

use std::sync::Arc;

use sr_ref::Reference;
use sr_spec::{Flags, Outcome, Spec, Word};
use sr_vectors::Record;

use super::{
    Cause, FaultyConverter,
    changes::Variant,
    wiring::{Miswiring, Port},
};
use crate::compare::Options;

/// A result, and the flags that may come with it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Prediction {
    pub y: Word,
    /// The flags that must be raised.
    pub sure: Flags,
    /// The flags that may be, the sure ones among them.
    pub possible: Flags,
}

impl From<Outcome> for Prediction {
    fn from(Outcome { y, flags }: Outcome) -> Self {
        Self { y, sure: flags, possible: flags }
    }
}

/// A right converter, for the log's spec or for one near it.
pub(super) struct Base {
    whole: Reference,
    lane: Reference,
    clauses: Vec<String>,
}

impl Base {
    pub fn new(Variant { spec, clauses }: Variant) -> Arc<Self> {
        Arc::new(Self { whole: Reference::new(&spec), lane: Reference::new(&spec.lane()), clauses })
    }

    pub fn spec(&self) -> &Spec {
        self.whole.spec()
    }

    fn miswired(&self, wiring: &Miswiring, x: Word, r: Word) -> Outcome {
        let spec = self.spec();
        let (x, r) = (wiring.carry(Port::X, x), wiring.carry(Port::R, r));
        let lane =
            |lane| convert(&self.lane, spec.lane_input(x, lane), wiring.lane_word(spec, r, lane));
        let Outcome { y, flags } = match wiring.port {
            Port::Words(_) => spec.pack((0..spec.lane_count()).map(lane)),
            _ => convert(&self.whole, x, r),
        };
        let flags = wiring.carry(Port::Flags, flags.bits().into()).low_u32() as u8;
        Outcome { y: wiring.carry(Port::Y, y), flags: Flags::from_bits_retain(flags) }
    }
}

/// Drops the bits of `r` that the spec has no use for: all of them, if a guess made its rule
/// deterministic.
pub(super) fn convert(reference: &Reference, x: impl Into<Word>, r: Word) -> Outcome {
    let r = r.field(0, reference.spec().r_bits());
    reference.convert(x, r).expect("every guess has the log's x")
}

/// What a guess has wrong, besides its spec.
pub(super) enum Defect {
    None,
    Fault(Box<FaultyConverter>),
    Wiring(Arc<Miswiring>),
}

pub(super) struct Guess {
    pub base: Arc<Base>,
    pub defect: Defect,
}

impl Guess {
    /// Whether a design that is this guess could have given `record`.
    pub fn explains(&self, record: &Record, options: Options) -> bool {
        let (x, r) = (record.x, record.r.unwrap_or_default());
        let Prediction { y, sure, possible } = match &self.defect {
            Defect::None => convert(&self.base.whole, x, r).into(),
            Defect::Fault(faulty) => faulty.predict(x, r),
            Defect::Wiring(wiring) => self.base.miswired(wiring, x, r).into(),
        };
        let flags = record.flags.filter(|_| !options.no_flags);
        options.wrong_lane(self.base.spec(), y, record.y).is_none()
            && flags.is_none_or(|flags| flags.contains(sure) && possible.contains(flags))
    }

    pub fn cause(&self) -> Cause {
        let (defect, fault) = match &self.defect {
            Defect::None => (None, None),
            Defect::Fault(faulty) => (Some(faulty.fault().to_string()), Some(faulty.fault())),
            Defect::Wiring(wiring) => (Some(wiring.description.clone()), None),
        };
        let clauses: Vec<_> = self.base.clauses.iter().cloned().chain(defect).collect();
        let spec = (!self.base.clauses.is_empty()).then(|| self.base.spec().clone());
        Cause { description: clauses.join(", and "), spec, fault }
    }
}
