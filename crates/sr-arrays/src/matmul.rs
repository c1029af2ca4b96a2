//! A whole matrix product through a unit.
//!
//! The results are cut into runs in row-major order, and a thread takes one run through every
//! instruction. So a thread needs only one batch, whatever the size of the matrices. A result's
//! random words depend on its place alone, and not on the run that it falls in.

use std::{
    num::NonZero,
    sync::{Mutex, PoisonError},
    thread,
};

use sr_spec::{Batch, Format, Unit};

use crate::{
    array::{Input, Output},
    chain::{Chain, Instruction},
    error::{Error, require},
    seed::Seed,
};

/// The most results in a run: its batch stays in the second-level cache.
const MAX_RUN: usize = 2048;
/// A shorter run would not repay the start of each loop.
const MIN_RUN: usize = 256;

/// y = c + a·b, for row-major matrices of codes.
///
/// ```
/// use sr_arrays::{Chain, Input, Matmul, Output};
///
/// let spec = "{op: dot, terms: 2, a: int8, to: int16, rule: rne}".parse()?;
/// let chain = Chain::new(&spec, sr_hw::Datapath::new)?;
/// let (a, b) = (Input::new("a", &[1, 2, 3], 1), Input::new("b", &[4, 5, 6], 1));
/// let mut y = [0; 2];
/// Matmul::new([1, 3, 1], a, b).run(&chain, Output::new("y", &mut y, 2))?;
/// assert_eq!(i16::from_le_bytes(y), 32);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Matmul<'a> {
    /// M, K and N: `a` is M × K, `b` is K × N, and `c` and `y` are M × N.
    pub shape: [usize; 3],
    /// The left factor.
    pub a: Input<'a>,
    /// The right factor.
    pub b: Input<'a>,
    /// The addend. By default it is +0.
    pub c: Option<Input<'a>>,
    /// Needed under a stochastic rule. The d-th [draw](Chain::draws) of result (i, j) is its random
    /// operand number d·M·N + i·N + j.
    pub seed: Option<Seed>,
    /// The most threads to use. By default it is one for each core.
    pub threads: Option<NonZero<usize>>,
}

impl<'a> Matmul<'a> {
    /// The product of `a` and `b`, with no addend and no seed.
    pub fn new(shape: [usize; 3], a: Input<'a>, b: Input<'a>) -> Self {
        Self { shape, a, b, c: None, seed: None, threads: None }
    }

    /// Writes the results to `y`.
    pub fn run<U: Unit + Sync>(&self, chain: &Chain<U>, y: Output<'_>) -> Result<(), Error> {
        self.check(chain, &y)?;
        let formats = chain.spec.operands();
        let is_finite = is_finite(&self.a, formats[0]) && is_finite(&self.b, formats[1]);
        let chain = if is_finite { chain.for_finite_factors() } else { chain };
        let (results, size) = (self.shape[0] * self.shape[2], y.element_size);
        let cores = self.threads.or_else(|| thread::available_parallelism().ok());
        let cores = cores.map_or(1, NonZero::get);
        let run = results.div_ceil(cores).next_multiple_of(64).clamp(MIN_RUN, MAX_RUN);
        let runs = Mutex::new(y.bytes.chunks_mut(run * size).enumerate());
        let next_run = || runs.lock().unwrap_or_else(PoisonError::into_inner).next();

        let work = || {
            while let Some((index, bytes)) = next_run() {
                let feed = |instruction: &Instruction, batch: &mut Batch| {
                    self.feed(index * run, instruction, batch)
                };
                let batch = chain.run(bytes.len() / size, self.shape[1], false, feed)?;
                Output::new("y", bytes, size).store(0, batch.signature().inputs().len(), &batch);
            }
            Ok(())
        };
        // Threads of its own leave no pool behind, which a library must not: a process may fork.
        thread::scope(|scope| {
            let others = 1..cores.min(results.div_ceil(run));
            let others: Vec<_> = others.map(|_| scope.spawn(work)).collect();
            work()?;
            others.into_iter().try_for_each(|other| other.join().expect("no run panics"))
        })
    }

    fn check<U: Unit>(&self, chain: &Chain<U>, y: &Output<'_>) -> Result<(), Error> {
        let ([rows, length, columns], signature) = (self.shape, chain.spec.signature());
        let results = rows.saturating_mul(columns);
        let (draws, operands) = (chain.draws(length)?, chain.spec.operands().len());
        require!(draws == 0 || self.seed.is_some(), "a stochastic rule needs a seed");
        require!(self.c.is_none() || operands == 3, "this unit has no `c`; leave it out");
        self.a.check_codes(&signature[0], rows.saturating_mul(length))?;
        self.b.check_codes(&signature[1], length.saturating_mul(columns))?;
        if let Some(c) = &self.c {
            c.check_codes(&signature[2], results)?;
        }
        y.check_elements(&signature[signature.inputs().len()], results)
    }

    /// Fills the inputs of one instruction, for the results from number `first` on.
    fn feed(
        &self,
        first: usize,
        instruction: &Instruction,
        batch: &mut Batch,
    ) -> Result<(), Error> {
        let ([rows, length, columns], count) = (self.shape, batch.len());
        let signature = batch.signature().clone();
        let mut done = 0;
        // Along a row of results, a term's `a` stays the same, and its `b` is part of a row.
        while done < count {
            let (row, column) = ((first + done) / columns, (first + done) % columns);
            let along_row = done..count.min(done + columns - column);
            for (lane, k) in instruction.products.clone().enumerate() {
                for (part, cells) in signature[0].lane_columns(lane).enumerate() {
                    let cells = &mut batch.columns_mut()[cells][along_row.clone()];
                    cells.fill((self.a.code(row * length + k) >> (32 * part)) as u32);
                }
                for (part, cells) in signature[1].lane_columns(lane).enumerate() {
                    let cells = &mut batch.columns_mut()[cells][along_row.clone()];
                    self.b.copy_part(k * columns + column, part, cells);
                }
            }
            done = along_row.end;
        }
        if let (Some(c), 0) = (&self.c, instruction.products.start) {
            c.load(first, 2, batch)?;
        }
        if let Some(seed) = self.seed {
            seed.draw(instruction.earlier_draws * rows * columns + first, batch);
        }
        Ok(())
    }
}

/// Whether every code is surely finite. Those of over 32 bits are not looked at.
fn is_finite(matrix: &Input<'_>, format: Format) -> bool {
    let has_only_numbers = !format.has_infinity() && format.nan_code().is_none();
    if has_only_numbers || format.width() > u32::BITS {
        return has_only_numbers;
    }
    let (magnitude, max) = (format.magnitude_mask(), format.max_code());
    let lone_nan = format.has_nan_for_negative_zero().then(|| format.sign_mask());
    let (count, mut codes) = (matrix.bytes.len() / matrix.element_size, [0; MAX_RUN]);
    (0..count).step_by(MAX_RUN).all(|first| {
        let codes = &mut codes[..MAX_RUN.min(count - first)];
        matrix.copy_part(first, 0, codes);
        let greatest = codes.iter().fold(0, |greatest, code| greatest.max(code & magnitude));
        greatest <= max && !lone_nan.is_some_and(|nan| codes.contains(&nan))
    })
}
