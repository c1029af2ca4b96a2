//! One vector of any unit, set and read a whole field at a time, as a design's ports hold them.

use sr_arrays::field_index;
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Field, Role, Row, Unit};

use crate::{Status, Word, converter::check_lane, status::Failure};

/// One vector: set each input, then get the outputs. One thread may use it at a time.
#[derive(Debug)]
pub struct Vector {
    unit: Datapath,
    reference: Reference,
    row: Row,
    /// The inputs that have no value: a forgotten `r` must not pass for 0.
    unset: Vec<usize>,
    is_complete: bool,
}

impl Vector {
    pub(crate) fn new(unit: &Datapath) -> Self {
        Self {
            unit: unit.clone(),
            reference: Reference::new(unit.spec()),
            row: Row::new(unit.signature()),
            unset: (0..unit.signature().inputs().len()).collect(),
            is_complete: false,
        }
    }

    pub(crate) fn set(&mut self, name: &str, limbs: &[u32]) -> Result<(), Failure> {
        let index = field_index(self.unit.signature(), name)?;
        let field = &self.unit.signature()[index];
        if !field.is_input() {
            return Err(Failure::bad_argument(format_args!("{name} is an output, not an input")));
        }
        self.unset.retain(|&other| other != index);
        if bit_length(limbs) > field.bits() as usize {
            self.unset.push(index);
            let cause = format!("{name} is wider than its {} bits", field.bits());
            return Err(Failure::new(Status::TooWide, cause));
        }
        self.is_complete = false;
        self.row.set_parts(index, limbs);
        Ok(())
    }

    pub(crate) fn get(&mut self, name: &str, limbs: &mut [u32]) -> Result<(), Failure> {
        let index = field_index(self.unit.signature(), name)?;
        let parts = self.complete()?.parts(index);
        let Some((low, high)) = limbs.split_at_mut_checked(parts.len()) else {
            let (needed, given) = (parts.len(), limbs.len());
            return Err(Failure::bad_argument(format!("{name} needs {needed} limbs, not {given}")));
        };
        low.copy_from_slice(&parts);
        high.fill(0);
        Ok(())
    }

    pub(crate) fn threshold(&self, lane: usize) -> Result<Word, Failure> {
        self.require_set(|field| field.role() == Role::Operand)?;
        let (spec, row) = (self.unit.spec(), &self.row);
        if spec.word_count() > 1 {
            self.require_set(Field::is_input)?;
        }
        check_lane(spec, lane)?;
        let response = sr_arrays::respond(&self.reference, row, lane);
        Ok(Word::new(response.threshold().unwrap_or_default()))
    }

    pub(crate) fn trace(&self) -> Result<String, Failure> {
        self.require_set(Field::is_input)?;
        Ok(self.unit.trace(&self.row).to_string())
    }

    fn require_set(&self, is_needed: fn(&Field) -> bool) -> Result<(), Failure> {
        let mut unset = self.unset.iter().map(|&index| &self.unit.signature()[index]);
        match unset.find(|field| is_needed(field)).map(Field::name) {
            Some(name) => Err(Failure::bad_argument(format!("the input {name} has not been set"))),
            None => Ok(()),
        }
    }

    fn complete(&mut self) -> Result<&Row, Failure> {
        self.require_set(Field::is_input)?;
        if !self.is_complete {
            self.row = self.unit.complete(&self.row);
            self.is_complete = true;
        }
        Ok(&self.row)
    }
}

/// The bits up to the highest 1.
fn bit_length(limbs: &[u32]) -> usize {
    let top = limbs.iter().rposition(|&limb| limb != 0);
    top.map_or(0, |top| 32 * (top + 1) - limbs[top].leading_zeros() as usize)
}
