//! A guess at what a design is, which each vector of its log can refute.

use std::sync::Arc;

use sr_hw::Converter;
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
    whole: Converter,
    lane: Converter,
    clauses: Vec<String>,
}

impl Base {
    pub fn new(Variant { spec, clauses }: Variant) -> Arc<Self> {
        Arc::new(Self { whole: Converter::new(&spec), lane: Converter::new(&spec.lane()), clauses })
    }

    pub fn spec(&self) -> &Spec {
        self.whole.spec()
    }
}

/// What a guess has wrong, besides its spec.
pub(super) enum Defect {
    None,
    /// One known fault, or two.
    Faults(Arc<FaultyConverter>, Option<Arc<FaultyConverter>>),
    Wiring(Arc<Miswiring>),
}

pub(super) struct Guess {
    pub base: Arc<Base>,
    pub defect: Defect,
}

impl Guess {
    /// Whether a design that is this guess could have given `record`.
    pub fn explains(&self, record: &Record, options: Options) -> bool {
        const FITS: &str = "every guess has the log's fields";
        let (spec, (x, r)) = (self.base.spec(), self.inputs(record));
        let prediction = match &self.defect {
            Defect::Faults(first, second) => first.predict(second.as_deref(), x, r),
            Defect::Wiring(wiring) if matches!(wiring.port, Port::Words(_)) => {
                let lane = |lane| {
                    let word = wiring.lane_word(spec, r, lane).field(0, spec.bits());
                    self.base.lane.convert(spec.lane_input(x, lane), word).expect(FITS)
                };
                spec.pack((0..spec.lane_count()).map(lane)).into()
            }
            _ => self.outputs(self.base.whole.convert(x, r).expect(FITS)),
        };
        self.agrees(prediction, record, options)
    }

    /// The first of `records` that this guess does not explain.
    pub fn refuter<'a>(&self, records: &'a [Record], options: Options) -> Option<&'a Record> {
        let Some(outcomes) = self.convert_batch(records) else {
            return records.iter().find(|record| !self.explains(record, options));
        };
        let mut pairs = records.iter().zip(outcomes);
        let refuter = pairs.find(|&(record, it)| !self.agrees(self.outputs(it), record, options));
        refuter.map(|(record, _)| record)
    }

    pub fn cause(&self) -> Cause {
        let (mut clauses, mut faults) = (self.base.clauses.clone(), Vec::new());
        match &self.defect {
            Defect::None => {}
            Defect::Faults(first, second) => {
                faults.extend([first].into_iter().chain(second).map(|it| it.fault()));
            }
            Defect::Wiring(wiring) => clauses.push(wiring.description.clone()),
        }
        clauses.extend(faults.iter().map(ToString::to_string));
        let spec = (!self.base.clauses.is_empty()).then(|| self.base.spec().clone());
        Cause { description: clauses.join(", and "), spec, faults }
    }

    /// What the right converter within gives, if the batch converter can stand in for it.
    fn convert_batch(&self, records: &[Record]) -> Option<impl Iterator<Item = Outcome>> {
        let converter = &self.base.whole;
        if !converter.takes_slices() || matches!(self.defect, Defect::Faults(..)) {
            return None;
        }
        let inputs = records.iter().map(|record| self.inputs(record));
        let (x, r): (Vec<_>, Vec<_>) = inputs.map(|(x, r)| (x.low_u32(), r.low_u32())).unzip();
        let r = if converter.spec().r_bits() == 0 { &[] } else { &r[..] };
        let (mut y, mut flags) = (vec![0u32; x.len()], vec![0; x.len()]);
        converter.convert_slice(&x, r, &mut y, Some(&mut flags)).ok()?;
        let outcome =
            |(y, flags)| Outcome { y: Word::from(y), flags: Flags::from_bits_retain(flags) };
        Some(y.into_iter().zip(flags).map(outcome))
    }

    /// `x` and `r` as they reach the converter. A guess at a deterministic rule ignores `r`.
    #[inline]
    fn inputs(&self, record: &Record) -> (Word, Word) {
        let r = self.carry(Port::R, record.r.unwrap_or_default());
        (self.carry(Port::X, record.x), if self.base.spec().r_bits() == 0 { Word::ZERO } else { r })
    }

    /// The converter's outcome as it leaves the design.
    #[inline]
    fn outputs(&self, Outcome { y, flags }: Outcome) -> Prediction {
        let flags = self.carry(Port::Flags, flags.bits().into()).low_u32() as u8;
        Outcome { y: self.carry(Port::Y, y), flags: Flags::from_bits_retain(flags) }.into()
    }

    #[inline]
    fn carry(&self, port: Port, word: Word) -> Word {
        match &self.defect {
            Defect::Wiring(wiring) if wiring.port == port => wiring.carry(word),
            _ => word,
        }
    }

    #[inline]
    fn agrees(&self, prediction: Prediction, record: &Record, options: Options) -> bool {
        let Prediction { y, sure, possible } = prediction;
        let flags = record.flags.filter(|_| !options.no_flags);
        options.wrong_lane(self.base.spec(), y, record.y).is_none()
            && flags.is_none_or(|flags| flags.contains(sure) && possible.contains(flags))
    }
}
