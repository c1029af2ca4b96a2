//! Fits a design's settings to its ports, in all its modes.

use serde::Serialize;
use sr_spec::{Field, Role, Signature};

use super::{
    assumed,
    connection::{Connection, mode_suffix},
    mode::{BoundMode, ModeWires},
    places::places,
    wiring::{Bits, Ports, Source, Wire},
};
use crate::{
    Error, Options,
    design::{Design, Place, Signal},
    error::refuse,
    ports::{Direction, Port},
};

/// The adapter's input that chooses the mode, by its index.
pub(crate) const MODE: &str = "mode";

/// The adapter's input of noise, for the ports that have a role in some modes and none in others.
const SPARE: &str = "spare";

/// The connections of the design's instance in the adapter.
#[derive(Debug, Clone)]
pub(crate) struct Binding {
    /// At least one.
    pub(crate) modes: Vec<BoundMode>,
    /// What makes up a transaction: the input fields, then [`MODE`] and noise if there are any.
    pub(crate) inputs: Vec<Input>,
    pub(crate) connections: Vec<Connection>,
    /// The bits of our outputs that no port gives.
    pub(crate) constants: Vec<Wire>,
    /// The random word's place, if that is inside the design. It has no constant among its pieces.
    pub(crate) inner: Option<Place>,
    /// The names of the design's ports, for messages.
    pub(crate) port_names: String,
}

/// One of the adapter's inputs of data. A mode whose field is narrower uses the low bits.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) bits: u32,
    pub(crate) is_random: bool,
}

/// One mode before it is wired.
struct Variant {
    signature: Signature,
    design: Design,
    suffix: String,
    /// Its name, if the design has modes.
    label: Option<String>,
}

impl Variant {
    fn all(signature: &Signature, design: &Design) -> Vec<Self> {
        if design.modes.is_empty() {
            let (signature, design) = (signature.clone(), design.clone());
            return vec![Self { signature, design, suffix: String::new(), label: None }];
        }
        let modes = design.modes.iter().enumerate().map(|(index, mode)| Self {
            signature: mode.spec().signature(),
            design: design.in_mode(mode),
            suffix: mode_suffix(index),
            label: Some(mode.to_string()),
        });
        modes.collect()
    }

    /// Says which mode an error is about.
    fn blame(&self, error: Error) -> Error {
        match &self.label {
            Some(label) => error.at(label),
            None => error,
        }
    }
}

impl Binding {
    /// Fits the settings to the design's `ports`. Without those, it takes the settings' word.
    pub(crate) fn new(
        signature: &Signature,
        design: &Design,
        options: &Options,
        ports: Option<Vec<Port>>,
    ) -> Result<Self, Error> {
        if options.statistical && !design.modes.is_empty() {
            refuse!("--statistical judges one mode at a time; tie the mode, and leave `modes` out");
        }
        let variants = Variant::all(signature, design);
        let is_assumed = ports.is_none();
        let (mut all, mut placed) = (ports.unwrap_or_default(), Vec::new());
        for variant in &variants {
            let places = places(&variant.signature, &variant.design, options)
                .map_err(|error| variant.blame(error))?;
            if is_assumed {
                assumed::add_ports(&mut all, &variant.design, &places)?;
            }
            placed.push(places);
        }

        let mut inputs = shared_inputs(&variants, options);
        let input_width =
            |name: &str| inputs.iter().find(|input| input.name == name).map(|input| input.bits);
        let ports = Ports { design, all: &all };
        let mut modes = Vec::new();
        for (variant, places) in variants.iter().zip(placed) {
            let Variant { signature, design, suffix, .. } = variant;
            let wires =
                ModeWires::new(signature, suffix.clone(), design, places, &ports, input_width);
            modes.push(wires.map_err(|error| variant.blame(error))?);
        }
        let inner = inner_word(&modes)?;

        let mut connector = Connector::new(&variants);
        for port in &all {
            connector.connect(port, &mut modes)?;
        }
        for (variant, floating) in variants.iter().zip(&connector.floating) {
            check_driven(design, options, floating, inner.as_ref())
                .map_err(|error| variant.blame(error))?;
        }
        if connector.spare_bits > 0 {
            inputs.push(Input::other(SPARE, connector.spare_bits));
        }
        if variants.len() > 1 {
            inputs.push(Input::other(MODE, (variants.len() - 1).ilog2() + 1));
        }
        Ok(Self {
            constants: modes.iter().flat_map(|mode| mode.wires.clone()).collect(),
            modes: modes.into_iter().map(|wires| wires.mode).collect(),
            inputs,
            connections: connector.connections,
            inner,
            port_names: ports.names(),
        })
    }

    /// Whether the design has `signal` in some mode. The clock and the handshake are in all or none.
    pub(crate) fn has(&self, signal: &Signal) -> bool {
        self.modes.iter().any(|mode| mode.has(signal.name()))
    }

    /// What ends the names of each mode's files.
    pub(crate) fn suffixes(&self) -> Vec<&str> {
        self.modes.iter().map(|mode| mode.suffix.as_str()).collect()
    }

    /// The field of the random word, in the first mode that has one.
    pub(crate) fn random_field(&self) -> Option<&Field> {
        let mut fields = self.modes.iter().flat_map(|mode| mode.signature.inputs());
        fields.find(|field| field.role() == Role::Random)
    }
}

impl Input {
    fn other(name: &str, bits: u32) -> Self {
        Self { name: name.to_owned(), bits, is_random: false }
    }
}

/// Each input field that is driven, as wide as any mode has it.
fn shared_inputs(variants: &[Variant], options: &Options) -> Vec<Input> {
    let mut inputs: Vec<Input> = Vec::new();
    for field in variants.iter().flat_map(|variant| variant.signature.inputs()) {
        let is_random = field.role() == Role::Random;
        match inputs.iter_mut().find(|input| input.name == field.name()) {
            Some(input) => input.bits = input.bits.max(field.bits()),
            None if is_random && options.statistical => {}
            None => {
                inputs.push(Input { name: field.name().to_owned(), bits: field.bits(), is_random })
            }
        }
    }
    inputs
}

/// The inner word is forced all through a run, so the modes that have a word must agree on it.
fn inner_word(modes: &[ModeWires]) -> Result<Option<Place>, Error> {
    let Some(inner) = modes.iter().find_map(|mode| mode.inner.clone()) else { return Ok(None) };
    let words = modes.iter().filter_map(|wires| {
        let signature = &wires.mode.signature;
        Some((&wires.inner, signature[signature.with_role(Role::Random)?].bits()))
    });
    let words: Vec<_> = words.collect();
    if words.iter().any(|word| *word != words[0]) {
        refuse!(
            "an inner random word must be the same signal in every mode that has a word; name the \
             whole of it, and pick a mode's bits in its spec, with `operand-bits` and `lanes`"
        );
    }
    Ok(Some(inner))
}

/// Connects the design's ports, one after another.
struct Connector<'a> {
    variants: &'a [Variant],
    connections: Vec<Connection>,
    /// For each mode, the inputs that nothing drives.
    floating: Vec<Vec<String>>,
    spare_bits: u32,
}

impl<'a> Connector<'a> {
    fn new(variants: &'a [Variant]) -> Self {
        let floating = vec![Vec::new(); variants.len()];
        Self { variants, connections: Vec::new(), floating, spare_bits: 0 }
    }

    fn connect(&mut self, port: &Port, modes: &mut [ModeWires]) -> Result<(), Error> {
        let wires: Vec<_> = modes.iter_mut().map(|mode| mode.take_wires(port)).collect();
        let has_a_role = wires.iter().any(|wires| !wires.is_empty())
            || (self.variants[0].design.has_other_modes && port.direction == Direction::Input);
        let is_tied = modes.iter().any(|mode| !mode.ties_of(port).is_empty());
        let needs_a_driver = port.direction == Direction::Input || (port.is_input() && is_tied);
        let (mut noise, mut connections) = (None, Vec::new());
        for (index, mut wires) in wires.into_iter().enumerate() {
            let ties = modes[index].ties_of(port);
            if wires.is_empty() && ties.is_empty() {
                if !(has_a_role && port.is_input()) {
                    self.floating[index].extend(needs_a_driver.then(|| port.name.clone()));
                    continue;
                }
                wires.push(noise.get_or_insert_with(|| self.noise_for(port)).clone());
            }
            let variant = &self.variants[index];
            let connection = Connection::new(port, wires, &ties, variant.design.sources.is_vhdl());
            connections.push(connection.map_err(|error| variant.blame(error))?);
        }
        if !connections.is_empty() {
            let sources = &self.variants[0].design.sources;
            self.connections.push(Connection::of_modes(connections, sources)?);
        }
        Ok(())
    }

    /// A mode must work whatever is on a port that it has no use for. Each such port gets noise of
    /// its own: a copy of an operand would let a design pass that reads the wrong port.
    fn noise_for(&mut self, port: &Port) -> Wire {
        let low = self.spare_bits;
        self.spare_bits += port.width();
        let name = SPARE.to_owned();
        let from = Bits { name, high: self.spare_bits - 1, low, is_whole: false, is_vector: true };
        let to = Bits::of_port(port, 0, port.width());
        Wire { to, from: Source::Bits(from), is_inverted: false }
    }
}

fn check_driven(
    design: &Design,
    options: &Options,
    floating: &[String],
    inner: Option<&Place>,
) -> Result<(), Error> {
    let [first, ..] = floating else { return Ok(()) };
    let top = &design.top;
    let aside = match inner.and_then(|place| place.selections().next()) {
        Some(word) => {
            format!(". `{top}` has no port `{}`, so that is taken for an inner signal", word.name)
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
