//! What can be learnt of a design from its ports, before there is a spec.

use std::fmt::Write;

use super::{
    checked::Design,
    guess::guess,
    place::{Piece, Place},
    signal::Signal,
};
use crate::{Error, Options, Simulator, ports::Port, simulator};

impl Design {
    /// The lines of a settings file that wire this design, as guessed from its ports.
    pub fn guess_wiring(&self, simulator: Simulator, options: &Options) -> Result<String, Error> {
        self.require_files()?;
        simulator.check_language(self)?;
        let signals = simulator.signals(self, options.time_allowed())?;
        let guesses = guess(signals.clone());
        let mut text = String::new();
        let mut line = |setting: String, remark: &str| {
            let line =
                if remark.is_empty() { setting } else { format!("{setting:<30} # {remark}") };
            writeln!(text, "{line}").expect("a string takes any text");
        };
        let describe = |name: &str| match signals.iter().find(|it| it.name == name) {
            Some(it) if !it.is_port() => format!("guess: an inner signal, {}", it.shape.describe()),
            Some(it) if it.width() > 1 => format!("guess: {}", it.shape.describe()),
            _ => "guess".to_owned(),
        };
        for (key, value) in &guesses.keys {
            let remark = if *key == "latency" {
                "guess: `vecgen sim` says if another fits"
            } else {
                "guess"
            };
            line(format!("{key}: {value}"), remark);
        }
        line(format!("\nport:{}", if guesses.places.is_empty() { " {}" } else { "" }), "");
        for (ours, place) in &guesses.places {
            let quote = if place.starts_with(['!', '{']) { "'" } else { "" };
            let remark = if ours == place { String::new() } else { describe(place) };
            line(format!("  {ours}: {quote}{place}{quote}"), &remark);
        }
        if guesses.places.iter().all(|(ours, _)| *ours != "r") {
            line(
                "  # r: u_rng.q".to_owned(),
                "a stochastic rule's word: a port, or an inner signal",
            );
        }
        if !guesses.ties.is_empty() {
            line("\ntie:".to_owned(), "");
        }
        for (name, value) in &guesses.ties {
            line(format!("  {name}: {value}"), &describe(name));
        }
        if !guesses.unused_outputs.is_empty() {
            line(
                format!("\n# Outputs that are not compared: {}", guesses.unused_outputs.join(", ")),
                "",
            );
        }
        Ok(text)
    }

    /// The width of each of the fields `names` at the design's ports; none where it is at no port.
    #[doc(hidden)]
    pub fn field_widths<const N: usize>(
        &self,
        names: [&str; N],
        simulator: Simulator,
        options: &Options,
    ) -> Result<[Option<u32>; N], Error> {
        self.require_files()?;
        simulator.check_language(self)?;
        let limit = options.time_allowed();
        simulator::with_types(self, simulator.ports(self, limit)?, limit, |ports| {
            let mut widths = [None; N];
            for (width, name) in widths.iter_mut().zip(names) {
                let named = self.places.get(&Signal::Field(name.to_owned())).cloned().flatten();
                let pieces = named.unwrap_or_else(|| Place::port(name)).pieces;
                *width = pieces.iter().map(|it| self.width(it, &ports)).sum::<Result<_, _>>()?;
            }
            Ok(widths)
        })
    }

    /// Whether the settings say where the field `name` is.
    #[doc(hidden)]
    pub fn has_place(&self, name: &str) -> bool {
        matches!(self.places.get(&Signal::Field(name.to_owned())), Some(Some(_)))
    }

    fn width(&self, piece: &Piece, ports: &[Port]) -> Result<Option<u32>, Error> {
        let selection = match piece {
            Piece::Constant { width, .. } => return Ok(Some(*width)),
            Piece::Wires { selection, .. } => selection,
        };
        let is_vhdl = self.sources.is_vhdl();
        let port = ports.iter().find(|it| it.is_named(&selection.name, is_vhdl));
        let span = port.map(|it| it.select(&selection.steps, is_vhdl)).transpose()?;
        Ok(span.map(|it| it.shape.width()))
    }
}
