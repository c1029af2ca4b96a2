//! Holds a file to its headers. Concatenated shards have several.

use crate::{Error, Header};

#[derive(Debug, Default)]
pub(super) struct Promise {
    /// The latest header.
    header: Option<Header>,
    /// The vectors since then.
    delivered: u64,
}

impl Promise {
    pub(super) fn header(&self) -> Option<&Header> {
        self.header.as_ref()
    }

    pub(super) fn renew(&mut self, header: Header) -> Result<(), Error> {
        self.check_kept()?;
        if self.header.as_ref().is_some_and(|earlier| earlier.spec != header.spec) {
            return Err(Error::new(
                "this header has another spec than the one before; give each spec its own file",
            ));
        }
        *self = Self { header: Some(header), delivered: 0 };
        Ok(())
    }

    pub(super) fn deliver(&mut self, count: u64) {
        self.delivered += count;
    }

    /// How many vectors are still to come.
    pub(super) fn owed(&self) -> u64 {
        self.header.as_ref().map_or(0, |header| header.count.saturating_sub(self.delivered))
    }

    pub(super) fn check_kept(&self) -> Result<(), Error> {
        match self.owed() {
            0 => Ok(()),
            owed => Err(Error::of_kind(
                crate::error::Kind::Incomplete,
                format!(
                    "cut short: the header promises {} vectors, but only {} follow it",
                    self.delivered + owed,
                    self.delivered
                ),
            )),
        }
    }
}
