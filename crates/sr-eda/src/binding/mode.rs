//! Lays the signals and ties of one mode along the design's ports.

use sr_spec::{Flags, Signature, Word};

use super::{
    places::Placed,
    wiring::{Bits, Ports, Wire},
};
use crate::{
    Error,
    design::{Constant, Design, FLAGS, Piece, Place, Signal, Timing},
    error::refuse,
    ports::{Port, Span},
};

/// One mode of a design, or all of a design that has no modes.
#[derive(Debug, Clone)]
pub(crate) struct BoundMode {
    pub(crate) signature: Signature,
    /// What ends the names of its outputs and its files. It is empty if there are no modes.
    pub(crate) suffix: String,
    /// The signals that the design has.
    signals: Vec<Signal>,
}

impl BoundMode {
    /// Whether the design has the signal or field `name`, or some bit of it.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.signals.iter().any(|own| own.name() == name)
    }

    /// The flags that are compared, as bits.
    pub(crate) fn flag_mask(&self) -> u8 {
        let bits = self.signals.iter().map(|signal| match signal {
            Signal::Flag(bit) => 1 << bit,
            _ if signal.name() == FLAGS => (1 << Flags::WIDTH) - 1,
            _ => 0,
        });
        bits.fold(0, |mask, bits| mask | bits)
    }
}

/// What one mode connects.
pub(super) struct ModeWires<'a> {
    pub(super) mode: BoundMode,
    /// Those that no port has taken yet.
    pub(super) wires: Vec<Wire>,
    ties: Vec<(&'a Port, Span, &'a Constant)>,
    /// The random word's place, if that is inside the design.
    pub(super) inner: Option<Place>,
}

impl<'a> ModeWires<'a> {
    /// `input_width` gives the width of one of the adapter's inputs, which all modes share.
    pub(super) fn new(
        signature: &Signature,
        suffix: String,
        design: &'a Design,
        mut places: Vec<Placed>,
        ports: &'a Ports,
        input_width: impl Fn(&str) -> Option<u32>,
    ) -> Result<Self, Error> {
        let is_port = |placed: &Placed| {
            placed.place.selections().any(|selection| ports.named(&selection.name).is_some())
        };
        places.retain(|placed| placed.is_named || !placed.signal.is_optional() || is_port(placed));

        let (mut wires, mut inner) = (Vec::new(), None);
        for placed in &places {
            if placed.is_random && placed.is_named && !is_port(placed) {
                if placed.place.pieces.iter().any(|piece| matches!(piece, Piece::Constant { .. })) {
                    refuse!("a constant cannot be a part of an inner {}", placed.signal);
                }
                inner = Some(placed.place.clone());
                continue;
            }
            let name = match &placed.signal {
                // Under start and done, the adapter works out an `in_ready` of its own.
                Signal::InReady if design.timing == Timing::StartDone => "may_start".to_owned(),
                signal if signal.is_data() && !placed.is_input => {
                    format!("{}{suffix}", signal.name())
                }
                signal => signal.name().to_owned(),
            };
            wires.extend(ports.wires(placed, &name, input_width(&name).unwrap_or(placed.width))?);
        }
        let mut ties = Vec::new();
        for (selection, tie) in &design.ties {
            let (port, span) = ports.find(&selection.parse()?, "check --tie")?;
            ties.push((port, span, tie));
        }

        let signals = places.into_iter().map(|placed| placed.signal).collect();
        let mode = BoundMode { signature: signature.clone(), suffix, signals };
        wires.extend(unmapped_flags(&mode));
        Ok(Self { mode, wires, ties, inner })
    }

    /// Takes out the wires that read or drive `port`.
    pub(super) fn take_wires(&mut self, port: &Port) -> Vec<Wire> {
        self.wires.extract_if(.., |wire| wire.touches(port)).collect()
    }

    pub(super) fn ties_of(&self, port: &Port) -> Vec<(Span, &'a Constant)> {
        let ties = self.ties.iter().filter(|(tied, ..)| tied.name == port.name);
        ties.map(|(_, span, tie)| (span.clone(), *tie)).collect()
    }
}

/// Where only some flags are mapped, the others are held at zero.
fn unmapped_flags(mode: &BoundMode) -> Vec<Wire> {
    let mask = mode.flag_mask();
    let unmapped = (0..Flags::WIDTH).filter(|bit| mask != 0 && mask >> bit & 1 == 0);
    let held_low = |bit| {
        let name = format!("{FLAGS}{}", mode.suffix);
        let to = Bits { name, high: bit, low: bit, is_whole: false, is_vector: true };
        Wire::tied(to, Word::ZERO, 0)
    };
    unmapped.map(held_low).collect()
}
