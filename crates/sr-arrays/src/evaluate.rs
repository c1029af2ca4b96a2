//! Runs arrays through a unit, a batch at a time.

use sr_spec::{Batch, Role, Signature, Unit};

use crate::{
    array::{Input, Output},
    error::{Error, require},
    seed::Seed,
};

/// The cells of one batch: they stay in the first-level cache.
const BATCH_CELLS: usize = 1 << 13;
/// Shorter columns would not repay the start of a loop.
const MIN_BATCH: usize = 512;

/// Gives `unit` the `count` vectors of `inputs`, and writes its results to `outputs`.
///
/// Every input needs an array, except that a `seed` stands for the random operand. Outputs that
/// are not wanted may be left out.
pub fn evaluate(
    unit: &dyn Unit,
    count: usize,
    inputs: &[Input<'_>],
    seed: Option<Seed>,
    outputs: &mut [Output<'_>],
) -> Result<(), Error> {
    run(unit, count, inputs, seed, None, outputs)
}

/// Fills the operands of a batch, given the index of its first vector.
type Supply<'a> = &'a dyn Fn(usize, &mut Batch) -> Result<(), Error>;

/// As [`evaluate`]. With a `supply`, the operands have no arrays.
pub(crate) fn run(
    unit: &dyn Unit,
    count: usize,
    inputs: &[Input<'_>],
    seed: Option<Seed>,
    supply: Option<Supply<'_>>,
    outputs: &mut [Output<'_>],
) -> Result<(), Error> {
    let signature = unit.signature();
    let read: Vec<_> =
        inputs.iter().map(|input| input.check(signature, count)).collect::<Result<_, _>>()?;
    let written: Vec<_> =
        outputs.iter().map(|output| output.check(signature, count)).collect::<Result<_, _>>()?;
    let is_supplied = |&field: &usize| supply.is_some() && signature[field].role() == Role::Operand;
    let given: Vec<_> =
        (0..signature.fields().len()).filter(is_supplied).chain(read.clone()).collect();
    check_fields(signature, &given, seed.is_some(), &written)?;

    let most = (BATCH_CELLS / signature.column_count()).next_multiple_of(64).max(MIN_BATCH);
    let mut batch = Batch::new(signature, 0);
    for first in (0..count).step_by(most) {
        batch.resize(most.min(count - first));
        for (input, &field) in inputs.iter().zip(&read) {
            input.load(first, field, &mut batch)?;
        }
        if let Some(supply) = supply {
            supply(first, &mut batch)?;
        }
        if let Some(seed) = seed {
            seed.draw(first, &mut batch);
        }
        match written.iter().any(|&field| signature[field].role() == Role::Flags) {
            true => unit.fill(&mut batch),
            false => unit.fill_without_flags(&mut batch),
        }
        for (output, &field) in outputs.iter_mut().zip(&written) {
            output.store(first, field, &batch);
        }
    }
    Ok(())
}

fn check_fields(
    signature: &Signature,
    read: &[usize],
    has_seed: bool,
    written: &[usize],
) -> Result<(), Error> {
    for (index, field) in signature.fields().iter().enumerate() {
        let name = field.name();
        let [reads, writes] =
            [read, written].map(|fields| fields.iter().filter(|&&i| i == index).count());
        require!(reads + writes <= 1, "{name} is given twice; keep one");
        if !field.is_input() {
            require!(reads == 0, "{name} is an output, not an input");
        } else if field.role() == Role::Random && has_seed {
            require!(reads + writes == 0, "the seed replaces {name}; give only one");
        } else {
            require!(reads == 1, "the input {name} is missing");
        }
    }
    require!(!written.is_empty(), "no output is asked for");
    Ok(())
}
