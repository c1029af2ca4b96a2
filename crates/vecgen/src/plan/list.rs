//! Inputs that were chosen one by one.

use sr_spec::{Batch, Row, Signature};

use super::{error::Error, source::Source};

/// Inputs, each with its purpose. A purpose has no comma or quote, so it needs no escaping.
pub(crate) struct List {
    inputs: Batch,
    purposes: Vec<String>,
}

impl List {
    pub fn new(signature: &Signature, entries: impl IntoIterator<Item = (Row, String)>) -> Self {
        let mut list = Self { inputs: Batch::new(signature, 0), purposes: Vec::new() };
        for (row, purpose) in entries {
            list.inputs.push(&row);
            list.purposes.push(purpose);
        }
        list
    }
}

impl Source for List {
    fn count(&self) -> Option<u64> {
        Some(self.purposes.len() as u64)
    }

    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error> {
        let range = first as usize..first as usize + batch.len();
        batch.resize(0);
        batch.extend_from(&self.inputs, range);
        Ok(())
    }

    fn purpose(&self, number: u64) -> Option<&str> {
        self.purposes.get(number as usize).map(String::as_str)
    }
}
