//! A design whose settings have been checked against one another.

use std::collections::BTreeMap;

use sr_spec::Spec;

use super::{Constant, Mode, Place, Signal, Sources, mode::as_text};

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
    pub(crate) strict_handshake: bool,
    pub(super) assumptions: Vec<String>,
    pub(crate) modes: Vec<Mode>,
    /// Whether `modes` leaves some out, whose inputs are then unused.
    pub(crate) has_other_modes: bool,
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

    /// The modes that its ports choose among, or none if it has just one. Where a design has
    /// modes, their specs take the place of the one that a testbench or a proof is given.
    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    /// The spec of each mode, or just `spec` if it has no modes.
    #[doc(hidden)]
    pub fn specs<'a>(&'a self, spec: &'a Spec) -> Vec<&'a Spec> {
        match self.modes() {
            [] => vec![spec],
            modes => modes.iter().map(Mode::spec).collect(),
        }
    }

    /// This design, held in one of its modes.
    #[must_use]
    pub fn in_mode(&self, mode: &Mode) -> Self {
        let mut design = self.clone();
        design.modes = Vec::new();
        design.ties.extend(mode.own.ties.clone());
        design.places.retain(|signal, _| !mode.lacks.contains(signal));
        design.places.extend(mode.own.places.clone());
        design.assumptions.extend_from_slice(&mode.own.assumptions);
        design
    }

    /// This design with only one of its modes, so that the mode never changes. The inputs that
    /// other modes use still carry noise.
    #[doc(hidden)]
    #[must_use]
    pub fn with_only(&self, mode: &Mode) -> Self {
        Self { modes: vec![mode.clone()], has_other_modes: true, ..self.clone() }
    }

    /// Whether the settings say that it has no port for `field`, as `flags=none` does.
    #[doc(hidden)]
    pub fn lacks(&self, field: &str) -> bool {
        self.places.get(&Signal::Field(field.to_owned())) == Some(&None)
    }

    /// The clauses under `assume` in its file. The caller chooses the vectors by them.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// Each parameter that is set, with its value.
    pub fn parameters(&self) -> BTreeMap<String, String> {
        as_text(&self.parameters)
    }

    /// Each macro that is defined for it, with its value.
    pub fn defines(&self) -> BTreeMap<String, String> {
        self.sources.defines.clone()
    }

    /// Each input that is held at one constant in every mode, with that constant.
    pub fn ties(&self) -> BTreeMap<String, String> {
        let mut ties = as_text(&self.ties);
        ties.retain(|port, _| self.modes.iter().all(|mode| !mode.own.ties.contains_key(port)));
        ties
    }

    /// The values of its parameters, and of its ties in every mode.
    pub(crate) fn constants(&self) -> impl Iterator<Item = &Constant> {
        let of_modes = self.modes.iter().flat_map(|mode| mode.own.ties.values());
        self.parameters.values().chain(self.ties.values()).chain(of_modes)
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
