//! How a design was handed its vectors. `sr-eda` finds that out, and `sr-check` states it in a
//! verdict. Neither depends on the other, so these types are here.

use serde::Serialize;

/// The ports by which a design takes its inputs and gives its results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Handshake {
    /// Valid on both sides, and an `out_ready` that stalls the results.
    BackPressure,
    /// Valid on both sides. No `out_ready` is connected, or it is tied.
    NoBackPressure,
    /// `start` and `done`, and an `in_ready` that says when a start may come.
    StartWhenReady,
    /// `start` and `done` alone.
    StartAfterRest,
}

/// The longest waits of a simulation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Waits {
    /// Cycles for which the design stood empty.
    pub idle: u32,
    /// Cycles for which `out_ready` was low.
    pub stalled: u32,
    /// The most inputs that were in the design at once.
    pub in_flight: u32,
    /// Whether it was offered inputs until it took no more.
    pub was_full: bool,
}
