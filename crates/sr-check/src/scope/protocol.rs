//! Which timing of the inputs and outputs was tried or proved.

use serde::Serialize;
use sr_vectors::{Handshake, Waits};

/// Which timing of the inputs and outputs was tried or proved. A design with no handshake takes no
/// line, unless a proof of it needs its reset.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Protocol {
    /// The rising edges from an input to its result, if they are fixed.
    pub latency: Option<u32>,
    /// The design's handshake, if it has one.
    pub handshake: Option<Handshake>,
    /// Whether it was proved under all the stalls that its ports allow, and not only simulated.
    pub is_proved: bool,
    /// The longest waits of a simulation.
    pub waits: Option<Waits>,
    /// What the outputs did while they were stalled.
    pub while_stalled: Option<WhileStalled>,
    /// The states from which the runs started, where that matters.
    pub start: Option<Start>,
    /// The first error that the design reported itself, where those were allowed.
    pub excused_error: Option<String>,
}

/// What a design's outputs did while `out_ready` was low.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WhileStalled {
    /// Each result was shown at once, and stayed until it was taken.
    Hold,
    /// They did not hold, in the way described.
    Breach(String),
    /// A proof could show neither.
    Undecided,
}

/// The states from which a design's runs started.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Start {
    /// After the reset, whatever the registers held before it.
    Reset,
    /// After the reset, but only from the registers' initial values.
    ResetAndInitialValues,
    /// From the registers' initial values, since no reset is connected.
    InitialValues,
}

impl Protocol {
    /// A line for the handshake, and for each other limit.
    pub fn lines(&self) -> Vec<String> {
        let handshake = self.handshake.map(|handshake| self.handshake_line(handshake));
        let excused = self.excused_error.as_ref();
        let excused =
            excused.map(|_| "the design's own errors were excused: --allow-errors".to_owned());
        [handshake, self.stall_line(), self.start_line(), excused].into_iter().flatten().collect()
    }

    fn handshake_line(&self, handshake: Handshake) -> String {
        let (name, when) = match (handshake, self.is_proved) {
            (Handshake::BackPressure, true) => ("handshake", "under any stalls"),
            (Handshake::BackPressure, false) => ("handshake", "random stalls on both sides"),
            (Handshake::NoBackPressure, true) => ("handshake", "with any gaps between inputs"),
            (Handshake::NoBackPressure, false) => ("handshake", "random gaps between inputs"),
            (Handshake::StartWhenReady, _) => {
                ("start and done", "with a start in any cycle that in_ready allows")
            }
            (Handshake::StartAfterRest, _) => {
                ("start and done", "with a cycle of rest between each done and the next start")
            }
        };
        let mut line = format!("{name}: {when}");
        if self.is_proved {
            line += ", each result comes once and in order";
        }
        if let Some(Waits { idle, stalled, in_flight, was_full }) = self.waits {
            line += &format!("; up to {idle} cycles idle");
            if handshake == Handshake::BackPressure {
                let fill = if was_full { "was full" } else { "was never full" };
                line += &format!(" and {stalled} stalled; it held up to {in_flight}, and {fill}");
            }
        }
        if self.while_stalled == Some(WhileStalled::Hold) {
            line += "; the outputs hold until they are taken";
        }
        if handshake == Handshake::NoBackPressure {
            line += "; back-pressure was not checked, since out_ready is tied or absent";
        }
        line
    }

    fn stall_line(&self) -> Option<String> {
        match self.while_stalled.as_ref()? {
            WhileStalled::Hold => None,
            WhileStalled::Breach(breach) => {
                Some(format!("warning: {breach}; --strict-handshake makes that a failure"))
            }
            WhileStalled::Undecided => {
                Some("not proved: that the outputs hold while they are stalled".to_owned())
            }
        }
    }

    fn start_line(&self) -> Option<String> {
        let start = match self.start? {
            Start::Reset => "from reset, whatever the registers held before it",
            Start::ResetAndInitialValues => {
                "only from the registers' initial values: the reset alone was not shown to be enough"
            }
            Start::InitialValues => {
                "from the registers' initial values, since no reset is connected"
            }
        };
        let length = if self.is_proved { "; for a run of any length" } else { "" };
        Some(format!("start: {start}{length}"))
    }
}
