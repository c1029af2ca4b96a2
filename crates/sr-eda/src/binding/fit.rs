//! Fits a design's settings to its ports.

use sr_spec::{Flags, Signature, Word};

use super::{
    assumed,
    connection::Connection,
    places::{Placed, places},
    wiring::{Bits, Ports, Wire},
};
use crate::{
    Error, Options,
    design::{Design, FLAGS, Piece, Place, Signal, Timing},
    error::refuse,
    ports::{Direction, Port},
};

/// The connections of the design's instance in the adapter.
#[derive(Debug, Clone)]
pub(crate) struct Binding {
    /// The signals that the design has.
    signals: Vec<Signal>,
    pub(crate) connections: Vec<Connection>,
    /// The bits of our outputs that no port gives.
    pub(crate) constants: Vec<Wire>,
    /// The random word's place, if that is inside the design. It has no constant among its pieces.
    pub(crate) inner: Option<Place>,
    /// The names of the design's ports, for messages.
    pub(crate) port_names: String,
}

impl Binding {
    /// Fits the settings to the design's `ports`. Without those, it takes the settings' word.
    pub(crate) fn new(
        signature: &Signature,
        design: &Design,
        options: &Options,
        ports: Option<Vec<Port>>,
    ) -> Result<Self, Error> {
        let mut places = places(signature, design, options)?;
        let all = ports.map_or_else(|| assumed::ports(design, &places), Ok)?;
        let ports = Ports { design, all: &all };
        let is_port = |it: &Placed| it.place.selections().any(|it| ports.named(&it.name).is_some());
        places.retain(|it| it.is_named || !it.signal.is_optional() || is_port(it));

        let (mut wires, mut inner) = (Vec::new(), None);
        for placed in &places {
            if placed.is_random && placed.is_named && !is_port(placed) {
                if placed.place.pieces.iter().any(|it| matches!(it, Piece::Constant { .. })) {
                    refuse!("a constant cannot be a part of an inner {}", placed.signal);
                }
                inner = Some(placed.place.clone());
                continue;
            }
            // The adapter's own `in_ready` says that a start and its done are both over.
            let is_renamed = design.timing == Timing::StartDone && placed.signal == Signal::InReady;
            wires.extend(
                ports.wires(placed, if is_renamed { "may_start" } else { placed.signal.name() })?,
            );
        }
        let mut ties = Vec::new();
        for (selection, tie) in &design.ties {
            ties.push((ports.find(&selection.parse()?, "check --tie")?, tie));
        }

        let (mut connections, mut floating) = (Vec::new(), Vec::new());
        for port in &all {
            let own: Vec<_> = wires.extract_if(.., |wire| wire.touches(port)).collect();
            let ties = ties.iter().filter(|((tied, _), _)| tied.name == port.name);
            let ties: Vec<_> = ties.map(|((_, span), tie)| (span.clone(), *tie)).collect();
            if !own.is_empty() || !ties.is_empty() {
                connections.push(Connection::new(port, own, &ties, design.sources.is_vhdl())?);
            } else if port.direction == Direction::Input {
                floating.push(port.name.as_str());
            }
        }
        check_driven(design, options, &floating, inner.as_ref())?;

        let signals = places.into_iter().map(|placed| placed.signal).collect();
        let port_names = ports.names();
        let mut binding = Self { signals, connections, constants: wires, inner, port_names };
        binding.hold_missing_flags();
        Ok(binding)
    }

    /// Whether the design has `signal`, or some bit of it.
    pub(crate) fn has(&self, signal: &Signal) -> bool {
        self.signals.iter().any(|it| it.name() == signal.name())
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

    fn hold_missing_flags(&mut self) {
        let mask = self.flag_mask();
        for bit in (0..Flags::WIDTH).filter(|bit| mask != 0 && mask >> bit & 1 == 0) {
            let name = FLAGS.to_owned();
            let to = Bits { name, high: bit, low: bit, is_whole: false, is_vector: true };
            self.constants.push(Wire::tied(to, Word::ZERO, 0));
        }
    }
}

fn check_driven(
    design: &Design,
    options: &Options,
    floating: &[&str],
    inner: Option<&Place>,
) -> Result<(), Error> {
    let [first, ..] = floating else { return Ok(()) };
    let top = &design.top;
    let aside = match inner.and_then(|place| place.selections().next()) {
        Some(it) => {
            format!(". `{top}` has no port `{}`, so that is taken for an inner signal", it.name)
        }
        None if options.statistical => ". --statistical drives no random word".to_owned(),
        None => String::new(),
    };
    refuse!(
        "nothing drives these inputs of `{top}`: {}; hold each at a constant, as in --tie {first}=0, \
         or give it a role with --port, --clock, --reset, --reset-low or --handshake{aside}",
        floating.join(", ")
    )
}
