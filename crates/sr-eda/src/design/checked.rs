//! A design whose settings have been checked against one another.

use std::collections::BTreeMap;

use super::{Constant, Place, Signal, Sources};

/// When a design's result belongs to an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Timing {
    Combinational,
    /// The result follows its input by this many rising edges.
    Latency(u32),
    /// Valid and ready on both sides, with the results in order.
    Handshake,
    /// A pulse on `start`, and the result when `done` is high.
    StartDone,
}

/// A design's files, ports and timing, checked against one another. [`Settings`](crate::Settings) make one.
///
/// The default stands for the model's own RTL.
#[derive(Debug, Clone)]
pub struct Design {
    pub(crate) sources: Sources,
    pub(crate) top: String,
    pub(crate) parameters: BTreeMap<String, Constant>,
    /// By the port, or the part of one, as Verilog writes it.
    pub(crate) ties: BTreeMap<String, Constant>,
    /// The signals that the user has placed. `None` says that the design lacks that port.
    pub(crate) places: BTreeMap<Signal, Option<Place>>,
    pub(crate) timing: Timing,
    pub(crate) reset_low: bool,
    pub(super) is_model: bool,
}

impl Design {
    /// The name of the top module or entity.
    pub fn top(&self) -> &str {
        &self.top
    }

    /// The rising edges from an input to its result, if the design has a clock and they are fixed.
    pub fn latency(&self) -> Option<u32> {
        if let Timing::Latency(cycles) = self.timing { Some(cycles) } else { None }
    }

    /// This design, with its results taken `cycles` rising edges after their inputs.
    #[must_use]
    pub fn with_latency(&self, cycles: u32) -> Self {
        Self { timing: Timing::Latency(cycles), ..self.clone() }
    }

    /// Whether any source file was given.
    pub fn has_files(&self) -> bool {
        !self.sources.files.is_empty()
    }

    /// Whether nothing at all was set, so that this stands for the model's own RTL.
    pub fn is_model(&self) -> bool {
        self.is_model
    }

    /// Fails for a design that is described but not given, lest the model pass in its name.
    pub(crate) fn require_files(&self) -> Result<(), crate::Error> {
        if !self.has_files() && !self.is_model {
            crate::error::refuse!(
                "the design has no source files; name them, as in `my.sv --top {}`",
                self.top
            );
        }
        Ok(())
    }
}
