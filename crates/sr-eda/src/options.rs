//! How a design is run and judged.

use std::{
    ops::RangeInclusive,
    sync::{Arc, Mutex},
    time::Duration,
};

use sr_spec::{Flags, Spec};

/// How a design is run and judged. By default every bit of every output is compared.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Any NaN matches any NaN.
    pub any_nan: bool,
    /// +0 matches −0.
    pub any_zero: bool,
    /// The inputs that the design is assumed to get: one domain for each of its modes, or one if it
    /// has no modes. With none, it may get any.
    #[doc(hidden)]
    pub domains: Vec<Domain>,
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
    /// Where a proof says what it is doing.
    #[doc(hidden)]
    pub activity: Activity,
}

/// A few words on what a long run is doing now. Its clones share them, so another thread can show
/// them.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct Activity(Arc<Mutex<String>>);

impl Activity {
    pub fn set(&self, words: impl Into<String>) {
        *self.0.lock().expect("no holder of the lock can panic") = words.into();
    }

    pub fn get(&self) -> String {
        self.0.lock().expect("no holder of the lock can panic").clone()
    }
}

/// The inputs that some assumptions admit, in a form that can be built from gates.
#[doc(hidden)]
#[derive(Debug, Clone, Default)]
pub struct Domain {
    /// A field's index, and the codes that each of its lanes may hold.
    pub codes: Vec<(usize, Vec<RangeInclusive<u64>>)>,
    /// An input is left out if one of these deterministic specs raises one of its flags for it.
    pub left_out: Vec<(Spec, Flags)>,
}

impl Options {
    /// Whether some inputs must not be given to the design.
    pub(crate) fn has_assumptions(&self) -> bool {
        self.domains.iter().any(|domain| !domain.codes.is_empty() || !domain.left_out.is_empty())
    }

    pub(crate) fn time_allowed(&self) -> Duration {
        self.timeout.unwrap_or(Duration::from_secs(600))
    }
}
