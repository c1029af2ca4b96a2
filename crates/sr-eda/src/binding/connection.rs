//! What one port is connected to: our signals, and ties for all of an input that they leave.

use serde::Serialize;

use super::{
    leaf::{self, Leaf},
    wiring::{Bits, Source, Wire},
};
use crate::{
    Error,
    design::{Constant, Sources},
    error::refuse,
    ports::{Port, Shape, Span},
};

/// One port of the design, as the adapter's templates see it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct Connection {
    port: String,
    width: u32,
    is_input: bool,
    /// Those that drive or read it, through a vector `port_NAME`. They cover all of an input.
    wires: Vec<Wire>,
    /// Or, for an input that differs by mode, those of each mode, through `port_NAME_m0` and so on.
    choices: Vec<Vec<Wire>>,
    /// Whether one wire joins the whole port to a whole signal or constant, as it is.
    is_direct: bool,
    leaves: Vec<Leaf>,
    dimensions: String,
}

impl Connection {
    /// `ties` hold parts of the port, or the whole, which then means all that nothing else drives.
    pub(super) fn new(
        port: &Port,
        mut wires: Vec<Wire>,
        ties: &[(Span, &Constant)],
        is_vhdl: bool,
    ) -> Result<Self, Error> {
        let name = &port.name;
        let mut leaves = leaf::leaves(&port.shape, is_vhdl);
        if !port.is_input() && !ties.is_empty() {
            refuse!("port `{name}` is no input, so cannot be tied");
        }
        let mut rest = None;
        for (span, tie) in ties {
            let bits = Bits::of_port(port, span.low, span.shape.width());
            match tie {
                _ if span.shape == Shape::Other => {
                    let text = expression(name, tie, is_vhdl)?;
                    let leaf = leaves.iter_mut().find(|leaf| leaf.low == span.low);
                    leaf.expect("leaves cover the port").constant = Some(text.clone());
                    wires.push(Wire { to: bits, from: Source::Constant(text), is_inverted: false });
                }
                Constant::Scoped(..) if wires.is_empty() || !bits.is_whole => {
                    tie.check_fits_port(name, span.shape.width())?;
                    let from = Source::Constant(expression(name, tie, is_vhdl)?);
                    wires.push(Wire { to: bits, from, is_inverted: false });
                }
                _ if bits.is_whole => rest = Some(*tie),
                _ => wires.push(Wire::tied(bits, number(name, tie, span.shape.width())?, 0)),
            }
        }
        if port.is_input() {
            fill(port, &mut wires, rest)?;
            let is_untied = |leaf: &&Leaf| leaf.kind == "other" && leaf.constant.is_none();
            if let Some(leaf) = leaves.iter().find(is_untied) {
                let path = leaf.path.replace('(', "[").replace(')', "]");
                refuse!("`{name}{path}` holds no bits, so it needs a --tie of its own");
            }
        }
        let dimensions = leaf::dimensions(&port.shape);
        let is_direct = dimensions.is_empty() && matches!(&wires[..], [wire] if is_plain(wire));
        Ok(Self {
            port: name.clone(),
            width: port.width(),
            is_input: port.is_input(),
            wires,
            choices: Vec::new(),
            is_direct,
            leaves,
            dimensions,
        })
    }

    /// Joins a port's connections in all modes. An input has one for each mode, in their order.
    pub(super) fn of_modes(modes: Vec<Self>, sources: &Sources) -> Result<Self, Error> {
        let mut joined = modes[0].clone();
        if modes.iter().all(|mode| *mode == joined) {
            return Ok(joined);
        }
        joined.is_direct = false;
        if !joined.is_input {
            // The handshake's outputs are the same wires in every mode.
            for wire in modes.into_iter().flat_map(|mode| mode.wires) {
                if !joined.wires.contains(&wire) {
                    joined.wires.push(wire);
                }
            }
            return Ok(joined);
        }
        for (index, leaf) in joined.leaves.iter_mut().enumerate() {
            let values: Vec<_> =
                modes.iter().filter_map(|mode| mode.leaves[index].constant.clone()).collect();
            if values.iter().any(|value| *value != values[0]) {
                leaf.type_name = leaf::vhdl_type(&values[0], &sources.files);
                if leaf.type_name.is_none() {
                    refuse!(
                        "the modes tie `{}` to different values, so those must be numbers, true or \
                         false, or values of a package's enumeration",
                        joined.port
                    );
                }
                leaf.choices = values;
            }
        }
        joined.wires.clear();
        for (index, mut mode) in modes.into_iter().enumerate() {
            mode.wires.iter_mut().for_each(|wire| wire.to.name += &mode_suffix(index));
            joined.choices.push(mode.wires);
        }
        Ok(joined)
    }
}

/// What ends the names of the wires and files that belong to one mode.
pub(crate) fn mode_suffix(mode: usize) -> String {
    format!("_m{mode}")
}

/// Whether a wire joins the whole of both its ends, with no inversion.
fn is_plain(wire: &Wire) -> bool {
    let is_slice = matches!(&wire.from, Source::Bits(from) if !from.is_whole);
    wire.to.is_whole && !is_slice && !wire.is_inverted
}

/// A tie that is no pattern of bits, in the design's own language.
fn expression(name: &str, tie: &Constant, is_vhdl: bool) -> Result<String, Error> {
    match tie {
        _ if !is_vhdl => Ok(tie.verilog()),
        Constant::Scoped(scoped, _) => Ok(format!("work.{}", scoped.replace("::", "."))),
        Constant::Name(word) => refuse!(
            "--tie {name}: `{word}` does not resolve; write a value of an enumeration with its \
             package, as in my_pkg::{word}, and a string in quotes"
        ),
        _ => Ok(tie.vhdl()),
    }
}

fn number(name: &str, tie: &Constant, width: u32) -> Result<sr_spec::Word, Error> {
    match tie.bits() {
        None => refuse!(
            "input `{name}` must be tied to an unsigned number or to package::NAME, not {}",
            tie.verilog()
        ),
        Some(value) if value.bit_len() > width => {
            refuse!("what is tied of port `{name}` is {width} bits wide, so it cannot hold {value}")
        }
        Some(value) => Ok(value),
    }
}

/// Gives the bits of an input that no wire drives their value from `rest`.
fn fill(port: &Port, wires: &mut Vec<Wire>, rest: Option<&Constant>) -> Result<(), Error> {
    let name = &port.name;
    wires.sort_by_key(|wire| wire.to.low);
    if wires.windows(2).any(|pair| pair[0].to.high >= pair[1].to.low) {
        refuse!("the same bits of port `{name}` are given two roles; check --port and --tie");
    }
    let starts = [0].into_iter().chain(wires.iter().map(|wire| wire.to.high + 1));
    let ends = wires.iter().map(|wire| wire.to.low).chain([port.width()]);
    let gaps: Vec<_> = starts.zip(ends).filter(|(start, end)| start < end).collect();
    let value = match (rest, gaps.is_empty()) {
        (None, true) => return Ok(()),
        (None, false) => refuse!("nothing drives the rest of input `{name}`; add --tie {name}=0"),
        (Some(_), true) => refuse!("input `{name}` has a role, so it cannot be tied as well"),
        (Some(tie), false) => number(name, tie, port.width())?,
    };
    let tied = |(start, end)| Wire::tied(Bits::of_port(port, start, end - start), value, start);
    wires.extend(gaps.into_iter().map(tied));
    wires.sort_by_key(|wire| wire.to.low);
    Ok(())
}
