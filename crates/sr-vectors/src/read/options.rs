//! What the user says of a log, where it cannot be told from the log.

/// How a log is read. The default needs nothing said.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) allow_errors: bool,
    pub(crate) decimal: bool,
}

impl ReadOptions {
    /// Reads `field` from the column or the label `name`, and from no other.
    #[must_use]
    pub fn column(mut self, field: &str, name: &str) -> Self {
        self.columns.push((field.to_owned(), name.to_owned()));
        self
    }

    /// Passes over the lines in which a simulator or a testbench reports a failure.
    #[must_use]
    pub fn allow_errors(self, allow_errors: bool) -> Self {
        Self { allow_errors, ..self }
    }

    /// Reads digits that name no base as decimal, as `%d` prints them, and not as hex.
    #[must_use]
    pub fn decimal(self, decimal: bool) -> Self {
        Self { decimal, ..self }
    }
}
