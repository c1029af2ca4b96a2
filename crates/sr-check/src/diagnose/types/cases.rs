//! What a summary is about: each lane of each vector, beside the result that a spec gives it.

use std::{any::Any, sync::OnceLock};

use sr_spec::{Batch, Flags, Outcome, Role, Spec, Word};

use super::{
    magnitude::signed_rank,
    vectors::{FLAGS, Outputs, RESULT, Vectors, flags, flags_mut, results, select},
};

/// The lanes of some vectors, in order, as vectors of one lane. A unit whose lanes depend on each
/// other, as a block's do, has one case for each vector.
pub(crate) struct Cases {
    /// What the design gave. Each case has the flags of its whole vector.
    pub got: Vectors,
    /// What the spec gives.
    pub right: Batch,
    /// The number that each case rounds.
    pub values: Vec<f64>,
    /// How many cases a vector has.
    pub lanes: usize,
    lane: Vec<u8>,
    /// The flags that each case must have raised, since no other lane of its vector can have.
    owed: Vec<Outputs>,
    derived: OnceLock<Box<dyn Any + Send + Sync>>,
}

/// The outputs that a behaviour gives some cases.
pub(crate) struct Prediction {
    pub batch: Batch,
    /// For each case, flags that a cause may differ in; empty for none. A summary ignores this.
    pub open: Vec<Flags>,
    /// Whether it gives X or Z, whatever the batch holds.
    pub is_unknown: bool,
}

impl From<Batch> for Prediction {
    fn from(batch: Batch) -> Self {
        Self { batch, open: Vec::new(), is_unknown: false }
    }
}

impl Cases {
    pub fn new(got: Vectors, right: Batch, values: Vec<f64>, lanes: usize) -> Self {
        let mut owed: Vec<Outputs> =
            flags(&got.batch).iter().map(|&bits| bits as Outputs).collect();
        if lanes > 1 {
            let differences = got.differences(&right);
            let may_raise = |case: usize| match differences[case] & RESULT {
                0 => flags(&right)[case] as Outputs,
                _ => FLAGS,
            };
            for (case, owed) in owed.iter_mut().enumerate() {
                let first = case - case % lanes;
                let others = (first..first + lanes).filter(|&other| other != case);
                *owed &= others.fold(may_raise(case), |own, other| own & !may_raise(other));
            }
        }
        let lane = (0..got.len()).map(|case| (case % lanes) as u8).collect();
        Self { got, right, values, lanes, lane, owed, derived: OnceLock::new() }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn case(&self, index: usize) -> Case<'_> {
        Case { cases: self, index }
    }

    pub fn iter(&self) -> impl Iterator<Item = Case<'_>> {
        (0..self.len()).map(|index| self.case(index))
    }

    /// Those at `indices`. They no longer make up whole vectors.
    pub fn select(&self, indices: &[usize]) -> Self {
        fn pick<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
            indices.iter().map(|&index| all[index]).collect()
        }
        Self {
            got: self.got.select(indices),
            right: select(&self.right, indices),
            values: pick(&self.values, indices),
            lanes: self.lanes,
            lane: pick(&self.lane, indices),
            owed: pick(&self.owed, indices),
            derived: OnceLock::new(),
        }
    }

    /// What a kind of unit works out from the cases, such as their decoded operands. Hundreds of
    /// conditions and behaviours ask for it, so `derive` runs only once.
    pub fn derived<T: Any + Send + Sync>(&self, derive: impl FnOnce() -> T) -> &T {
        let derived = self.derived.get_or_init(|| Box::new(derive()));
        derived.downcast_ref().expect("a kind of unit derives one type")
    }

    /// How many codes lie between the right result of a case and the design's, in its worst lane.
    /// `None` if one of them is no finite number, or a scale is wrong.
    pub fn error_in_ulps(&self, index: usize) -> Option<u64> {
        let (signature, got, right) = (self.right.signature(), &self.got.batch, &self.right);
        let has_wrong_scale = signature
            .with_role(Role::Scale)
            .is_some_and(|field| got.field(field)[0][index] != right.field(field)[0][index]);
        let y = signature
            .with_role(Role::Result)
            .filter(|_| !has_wrong_scale && !self.got.unknown[index])?;
        let target = signature[y].format()?;
        let rank = |code: u32| {
            let is_number =
                u64::from(code) >> target.width() == 0 && target.decode(code).is_finite();
            is_number.then_some(signed_rank(target, code))
        };
        let mut worst = 0;
        for (got, right) in got.field(y).iter().zip(right.field(y)) {
            if got[index] != right[index] {
                worst = worst.max(rank(got[index])?.abs_diff(rank(right[index])?));
            }
        }
        Some(worst)
    }

    /// For each case, the outputs in which the log contradicts `prediction`.
    pub fn misses(&self, prediction: &Prediction) -> Vec<Outputs> {
        if prediction.is_unknown {
            return self
                .got
                .unknown
                .iter()
                .map(|&unknown| if unknown { 0 } else { RESULT })
                .collect();
        }
        let mut misses = self.got.differences(&prediction.batch);
        if self.lanes > 1 {
            for ((miss, &predicted), owed) in
                misses.iter_mut().zip(flags(&prediction.batch)).zip(&self.owed)
            {
                *miss &= RESULT | predicted as Outputs | owed;
            }
        }
        misses
    }

    /// For each case, the outputs that it has wrong or, for a flag that some lane raises beyond
    /// the prediction, may have wrong. The cases must be whole vectors.
    pub fn blame(&self, predicted: &Batch) -> Vec<Outputs> {
        let mut blame = self.got.differences(predicted);
        if self.lanes > 1 {
            for (blame, lanes) in
                blame.chunks_mut(self.lanes).zip(flags(predicted).chunks(self.lanes))
            {
                let raised = lanes.iter().fold(0, |all, &bits| all | bits as Outputs);
                for (blame, &own) in blame.iter_mut().zip(lanes) {
                    *blame &= RESULT | own as Outputs | !raised;
                }
            }
        }
        blame
    }
}

/// One of some [`Cases`].
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub cases: &'a Cases,
    pub index: usize,
}

impl<'a> Case<'a> {
    /// What `derive` works out from the spec's vectors and this case's index. It is
    /// [derived](Cases::derived) for all the cases at once.
    pub fn derived<T: Any + Send + Sync>(self, derive: impl Fn(&Batch, usize) -> T) -> &'a T {
        let all =
            || Vec::from_iter((0..self.cases.len()).map(|index| derive(&self.cases.right, index)));
        &self.cases.derived(all)[self.index]
    }

    /// The code in the first lane of an input `field`.
    pub fn input(self, field: usize) -> u64 {
        self.cases.right.lane(self.index, field, 0).low_u64()
    }

    /// The random word of the last rounding; zero under a deterministic rule.
    pub fn word(self) -> Word {
        let right = &self.cases.right;
        let field = right.signature().with_role(Role::Random);
        let last = |field: usize| right.signature()[field].lanes() - 1;
        field.map_or(Word::ZERO, |field| right.lane(self.index, field, last(field)))
    }

    /// The number that is rounded, with its sign even if it is zero or NaN.
    pub fn value(self) -> f64 {
        self.cases.values[self.index]
    }

    /// Its place in a packed instruction.
    pub fn lane(self) -> usize {
        self.cases.lane[self.index].into()
    }

    /// The spec's first result, and its flags.
    pub fn right(self) -> Outcome {
        self.outcome(&self.cases.right)
    }

    /// The code of its one right result.
    pub fn right_code(self) -> u32 {
        self.right().y.low_u32()
    }

    /// The design's first result, and its flags.
    pub fn got(self) -> Outcome {
        self.outcome(&self.cases.got.batch)
    }

    fn outcome(self, batch: &Batch) -> Outcome {
        let y = results(batch)[self.index];
        Outcome { y: y.into(), flags: Flags::from_bits_retain(flags(batch)[self.index] as u8) }
    }
}

/// The elements of some blocks, as cases of the cast that ends each.
pub(crate) struct Elements {
    /// That cast.
    pub spec: Spec,
    pub cases: Cases,
    /// The index of each block that has elements. One with a NaN scale has none.
    pub blocks: Vec<usize>,
}

impl Elements {
    /// Puts a prediction for the elements back into their `blocks`.
    pub fn gather(&self, blocks: &Cases, elements: &Prediction) -> Prediction {
        let mut prediction = Prediction::from(blocks.right.clone());
        prediction.open = vec![Flags::empty(); blocks.len()];
        let (y, size) =
            (blocks.right.signature().inputs().len(), blocks.right.signature()[0].lanes());
        let codes = results(&elements.batch);
        for (&index, first) in self.blocks.iter().zip((0..).step_by(size)) {
            let own = first..first + size;
            for (column, &code) in prediction.batch.field_mut(y).iter_mut().zip(&codes[own.clone()])
            {
                column[index] = code;
            }
            flags_mut(&mut prediction.batch)[index] =
                flags(&elements.batch)[own.clone()].iter().fold(0, |all, bits| all | bits);
            prediction.open[index] =
                elements.open.get(own).unwrap_or_default().iter().copied().collect();
        }
        prediction
    }
}
