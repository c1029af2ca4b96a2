//! Where inputs come from.

use std::panic::{RefUnwindSafe, UnwindSafe};

use sr_spec::Batch;

use super::error::Error;

/// Numbered inputs. It can begin at any of them, which is what shards and threads need.
pub(crate) trait Source: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// How many there are; `None` if they never end.
    fn count(&self) -> Option<u64>;

    /// Overwrites every input column of `batch` with the inputs from number `first` on.
    fn fill(&self, first: u64, batch: &mut Batch) -> Result<(), Error>;

    /// What an input is for. A source has this for all of its inputs, or for none.
    fn purpose(&self, _number: u64) -> Option<&str> {
        None
    }
}
