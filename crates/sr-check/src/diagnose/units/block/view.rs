//! One case as a block, and behaviours that say what becomes of it.

use std::sync::{Arc, OnceLock};

use sr_ref::{Reference, Scale};
use sr_spec::{Batch, Flags, Role, Spec, Word};

use crate::diagnose::types::{
    behaviour::Behaviour,
    cases::{Case, Cases, Elements, Prediction},
    fault::Fault,
    magnitude::{self, power},
    vectors::flags_mut,
};

/// One vector's inputs, with the scale that the spec gives them.
pub(super) struct Inputs {
    pub x: Vec<u64>,
    /// `amax` or the given scale; 0 under MX.
    operand: u32,
    pub scale: Scale,
    /// The element of greatest magnitude, with its sign, and its lane.
    pub maximum: f64,
    maximum_lane: usize,
}

impl Inputs {
    pub fn new(reference: &Reference, right: &Batch, index: usize) -> Self {
        let spec = reference.spec();
        let x: Vec<_> =
            (0..spec.lane_count()).map(|lane| right.lane(index, 0, lane).low_u64()).collect();
        let operand = spec
            .scaling()
            .and_then(|scaling| scaling.operand())
            .map_or(0, |_| right.field(1)[0][index]);
        let scale = match right.signature().with_role(Role::Scale) {
            Some(field) => reference.scale_of(right.field(field)[0][index], operand),
            None => reference.scale(&x, operand),
        };
        let maximum_lane = reference.maximum(&x);
        let maximum = magnitude::value(spec.source(), x[maximum_lane]);
        Self { x, operand, scale, maximum, maximum_lane }
    }
}

/// What is worked out just once for some cases.
pub(super) struct Decoded {
    blocks: Vec<Inputs>,
    pub elements: OnceLock<Option<Elements>>,
}

impl Decoded {
    pub fn of<'a>(reference: &Reference, cases: &'a Cases) -> &'a Self {
        cases.derived(|| {
            let blocks = (0..cases.len()).map(|index| Inputs::new(reference, &cases.right, index));
            Self { blocks: blocks.collect(), elements: OnceLock::new() }
        })
    }
}

/// One case. The public fields are those of its [`Inputs`].
pub(super) struct Block<'a> {
    pub reference: &'a Reference,
    right: &'a Batch,
    index: usize,
    pub x: &'a [u64],
    pub operand: u32,
    pub scale: Scale,
    pub maximum: f64,
    pub maximum_lane: usize,
}

/// What a design gives for a block.
#[derive(Clone)]
pub(super) struct Given {
    pub scale: u32,
    pub codes: Vec<u32>,
}

impl<'a> Block<'a> {
    pub fn of(reference: &'a Reference, case: Case<'a>) -> Self {
        let Inputs { ref x, operand, scale, maximum, maximum_lane } =
            Decoded::of(reference, case.cases).blocks[case.index];
        Self {
            reference,
            right: &case.cases.right,
            index: case.index,
            x,
            operand,
            scale,
            maximum,
            maximum_lane,
        }
    }

    pub fn spec(&self) -> &Spec {
        self.reference.spec()
    }

    pub fn value(&self, lane: usize) -> f64 {
        magnitude::value(self.spec().source(), self.x[lane])
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.x.len()).map(|lane| self.value(lane))
    }

    /// The greatest magnitude, if it is finite, and neither zero nor flushed.
    pub fn positive_maximum(&self) -> Option<f64> {
        let (spec, b) = (self.spec(), self.maximum.abs());
        let is_flushed = spec.flush().inputs() && b < power(spec.source().min_exponent());
        (b.is_normal() && !is_flushed).then_some(b)
    }

    pub fn word(&self, lane: usize) -> Word {
        let operand = |r| self.right.lane(self.index, r, self.spec().operand_of(lane));
        let r = self.right.signature().with_role(Role::Random);
        r.map_or(Word::ZERO, |r| self.spec().lane_word(operand(r), lane))
    }

    /// The outputs that `batch` holds for this block.
    pub fn in_batch(&self, batch: &Batch) -> Given {
        let (signature, index) = (batch.signature(), self.index);
        let scale = signature.with_role(Role::Scale).map(|field| batch.field(field)[0][index]);
        let codes = batch.field(signature.inputs().len()).iter().map(|column| column[index]);
        Given { scale: scale.unwrap_or(self.scale.code()), codes: codes.collect() }
    }

    pub fn right(&self) -> Given {
        self.in_batch(self.right)
    }

    /// The right scale, with each lane's code from `code`.
    pub fn with_codes(&self, code: impl Fn(usize) -> u32) -> Given {
        Given { scale: self.scale.code(), codes: (0..self.x.len()).map(code).collect() }
    }

    pub fn code(&self, x: u64, scale: &Scale, word: Word) -> u32 {
        self.reference.respond_in_block(x, scale).at(word).y.low_u32()
    }

    /// The scale `code` with the elements that are right for it, unless it is the right scale.
    pub fn under_other(&self, code: u32) -> Option<Given> {
        let scale =
            (code != self.scale.code()).then(|| self.reference.scale_of(code, self.operand))?;
        Some(Given {
            scale: code,
            ..self.with_codes(|lane| self.code(self.x[lane], &scale, self.word(lane)))
        })
    }

    /// What a design gives that takes its scale from the elements `x`, if that is another scale.
    pub fn scaled_by(&self, x: &[u64]) -> Option<Given> {
        self.under_other(self.reference.scale(x, self.operand).code())
    }
}

/// The behaviour that gives a block what `model` says, or the right outputs if it says nothing.
/// `model` is also shown what the design gave; one that looks at that is [loose](Behaviour::loose).
/// Where it speaks, a cause may raise any flags.
pub(super) fn behaviour(
    reference: &Arc<Reference>,
    text: impl Into<String>,
    cost: u32,
    model: impl Fn(&Block, Given) -> Option<Given> + Send + Sync + 'static,
) -> Behaviour {
    of_boxed_model(reference.clone(), text.into(), cost, Box::new(model))
}

type BlockModel = dyn Fn(&Block, Given) -> Option<Given> + Send + Sync;

/// Not generic, so that its loop is compiled once for all models.
fn of_boxed_model(
    reference: Arc<Reference>,
    text: String,
    cost: u32,
    model: Box<BlockModel>,
) -> Behaviour {
    Behaviour::new(text, cost, move |cases: &Cases| {
        let mut prediction = Prediction::from(cases.right.clone());
        prediction.open = vec![Flags::empty(); cases.len()];
        for index in 0..cases.len() {
            let block = Block::of(&reference, cases.case(index));
            let Some(Given { scale, codes }) = model(&block, block.in_batch(&cases.got.batch))
            else {
                continue;
            };
            let outputs = prediction.batch.split().1.split_last_mut().expect("there are flags").1;
            outputs
                .iter_mut()
                .zip(codes.into_iter().chain([scale]))
                .for_each(|(column, cell)| column[index] = cell);
            // Which flags go with wrong codes is not for a model of the codes to say.
            let has_moved = prediction
                .batch
                .columns()
                .iter()
                .zip(cases.right.columns())
                .any(|(a, b)| a[index] != b[index]);
            if has_moved {
                flags_mut(&mut prediction.batch)[index] =
                    cases.case(index).got().flags.bits().into();
            }
            prediction.open[index] = Flags::all();
        }
        prediction
    })
}

/// The variants of a block's known faults, as they are gathered.
pub(super) struct Variants {
    reference: Arc<Reference>,
    all: Vec<(Fault, Behaviour)>,
}

impl Variants {
    pub fn new(reference: &Arc<Reference>) -> Self {
        Self { reference: reference.clone(), all: Vec::new() }
    }

    /// `model` is as [`behaviour`] takes it. An empty `text` stands for the fault's own.
    pub fn add(
        &mut self,
        fault: Fault,
        text: impl Into<String>,
        model: impl Fn(&Block, Given) -> Option<Given> + Send + Sync + 'static,
    ) {
        self.all.push((fault, behaviour(&self.reference, text, 0, model)));
    }

    pub fn finish(self) -> Vec<Behaviour> {
        let count = |fault| self.all.iter().filter(|(other, _)| *other == fault).count();
        self.all
            .iter()
            .map(|(fault, variant)| variant.clone().variant_of(*fault, count(*fault)))
            .collect()
    }
}
