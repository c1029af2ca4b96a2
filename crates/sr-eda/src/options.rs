//! How a design is run and judged.

use std::time::Duration;

/// How a design is run and judged. By default every bit of every output is compared.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Any NaN matches any NaN.
    pub any_nan: bool,
    /// Leave the `flags` port unconnected.
    pub no_flags: bool,
    /// Seeds the stalls of a handshake.
    pub seed: u64,
    /// Record a waveform of a simulation.
    pub waves: bool,
    /// The longest that any run of a tool may take. Without it, a build or a proof gets ten
    /// minutes, and a simulation runs until it has given no result for 30 seconds.
    pub timeout: Option<Duration>,
    /// The design's own assertions and `$error` do not fail a simulation.
    pub allow_errors: bool,
    /// The design draws its own random word. Its results are logged and not compared, and so is the
    /// word, if the settings say where it is.
    pub statistical: bool,
    /// A testbench may replace files that it did not write.
    pub force: bool,
}

impl Options {
    pub(crate) fn time_allowed(&self) -> Duration {
        self.timeout.unwrap_or(Duration::from_secs(600))
    }
}
