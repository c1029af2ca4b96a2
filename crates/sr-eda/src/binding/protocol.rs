//! How a fitted design is driven and compared, for a verdict to state.

use sr_spec::Flags;
use sr_vectors::Handshake;

use super::fit::Binding;
use crate::{
    Options,
    design::{Design, Place, Signal, Timing},
};

/// The ways in which a design's outputs may fail to hold while `out_ready` is low.
pub(crate) mod breach {
    pub(crate) const CHANGES: &str = "the outputs change while they are stalled";
    pub(crate) const FALLS: &str = "out_valid falls while it is stalled";
    pub(crate) const WAITS: &str = "out_valid waits for out_ready";
}

/// What a testbench or a proof does with a design, given the ports that it has.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Protocol {
    /// Its handshake, if it has one.
    pub handshake: Option<Handshake>,
    /// Whether a reset is connected.
    pub has_reset: bool,
    /// The flags that are compared in each mode.
    pub flags: Vec<Flags>,
    /// The signal inside the design that stands for the random word.
    pub inner_word: Option<String>,
    /// Whether that word is also tried changing in every cycle. With no cycle between an input and
    /// its result, there is nothing to try.
    pub is_word_changing: bool,
}

impl Protocol {
    pub(crate) fn of(design: &Design, options: &Options, binding: &Binding) -> Self {
        let inner_word = binding.inner.as_ref().map(Place::names);
        let takes_cycles = !matches!(design.timing, Timing::Combinational | Timing::Latency(0));
        let flags = binding.modes.iter().map(|mode| Flags::from_bits_retain(mode.flag_mask()));
        let handshake = match design.timing {
            Timing::Combinational | Timing::Latency(_) => None,
            Timing::Handshake if binding.has(&Signal::OutReady) => Some(Handshake::BackPressure),
            Timing::Handshake => Some(Handshake::NoBackPressure),
            Timing::StartDone if binding.has(&Signal::InReady) => Some(Handshake::StartWhenReady),
            Timing::StartDone => Some(Handshake::StartAfterRest),
        };
        Self {
            handshake,
            has_reset: binding.has(&Signal::Reset),
            flags: flags.collect(),
            is_word_changing: inner_word.is_some() && takes_cycles && !options.statistical,
            inner_word,
        }
    }

    /// The flags that are compared in every mode.
    pub fn common_flags(&self) -> Flags {
        self.flags.iter().fold(Flags::all(), |common, &flags| common & flags)
    }
}
