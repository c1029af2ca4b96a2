//! A flat module's ports, wires and cells, as Yosys writes them in JSON.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::Error;

/// One bit of a wire, or a constant: `0`, `1`, `x` or `z`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(untagged)]
pub(super) enum Net {
    Wire(usize),
    Constant(char),
}

#[derive(Deserialize)]
struct File {
    modules: BTreeMap<String, Netlist>,
}

#[derive(Deserialize)]
pub(crate) struct Netlist {
    pub(crate) ports: BTreeMap<String, Wire>,
    pub(super) netnames: BTreeMap<String, Wire>,
    pub(super) cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
pub(crate) struct Wire {
    #[serde(default)]
    pub(crate) direction: String,
    /// Lowest first.
    pub(super) bits: Vec<Net>,
    #[serde(default)]
    offset: i32,
    #[serde(default)]
    upto: u8,
    #[serde(default)]
    pub(super) attributes: Attributes,
}

#[derive(Default, Deserialize)]
pub(super) struct Attributes {
    pub(super) src: Option<String>,
    /// Highest bit first.
    pub(super) init: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct Cell {
    #[serde(rename = "type")]
    pub(super) kind: String,
    parameters: BTreeMap<String, Value>,
    pub(super) attributes: Attributes,
    pub(super) connections: BTreeMap<String, Vec<Net>>,
}

impl File {
    fn parse(json: &str) -> Result<Self, Error> {
        serde_json::from_str(json).map_err(|error| Error::unexpected("yosys", error))
    }

    fn take(&mut self, name: &str) -> Result<Netlist, Error> {
        let module = self.modules.remove(name);
        module.ok_or_else(|| Error::unexpected("yosys", format_args!("no module {name}")))
    }
}

impl Netlist {
    /// The module `name` of a JSON file.
    pub(crate) fn parse(json: &str, name: &str) -> Result<Self, Error> {
        File::parse(json)?.take(name)
    }

    /// The module of an instance in the module `parent`.
    pub(crate) fn instance(json: &str, parent: &str, instance: &str) -> Result<Self, Error> {
        let mut file = File::parse(json)?;
        let parent = file.take(parent)?;
        file.take(parent.cells.get(instance).map_or(instance, |cell| &cell.kind))
    }

    /// The name that says most about a net: that of a wire of the source, near the top.
    pub(super) fn name(&self, net: Net) -> &str {
        let names = self.netnames.iter().filter(|(_, wire)| wire.bits.contains(&net));
        let best = names.map(|(name, _)| name).min_by_key(|name| (name.contains('$'), name.len()));
        best.map_or("a constant", |name| name.trim_start_matches("sr_instance."))
    }
}

impl Wire {
    /// The `[left:right]` that it is declared with.
    pub(crate) fn range(&self) -> (i32, i32) {
        let high = self.offset + self.bits.len() as i32 - 1;
        if self.upto == 0 { (high, self.offset) } else { (self.offset, high) }
    }
}

impl Cell {
    pub(super) fn pin(&self, name: &str) -> &[Net] {
        // A tristate buffer's enable serves as its select.
        let name = if name == "S" && self.kind == "$_TBUF_" { "E" } else { name };
        self.connections.get(name).map_or(&[], Vec::as_slice)
    }

    /// The nets that it drives.
    pub(super) fn outputs(&self) -> impl Iterator<Item = &Net> {
        ["Y", "Q", "DATA"].into_iter().flat_map(|name| self.pin(name))
    }

    /// A parameter's bits, highest first.
    pub(super) fn parameter(&self, name: &str) -> &str {
        self.parameters.get(name).and_then(Value::as_str).unwrap_or_default()
    }

    pub(super) fn is_set(&self, parameter: &str) -> bool {
        self.parameter(parameter).contains('1')
    }

    /// ` at FILE:LINE`, from a list such as `design.sv:9.3-9.8|design.sv:12.3-14.6`.
    pub(super) fn place(&self) -> String {
        let places = self.attributes.src.iter().flat_map(|places| places.split('|'));
        let place = places.rev().find(|place| !place.contains("adapter.sv")).and_then(|place| {
            let (file, span) = place.rsplit_once(':')?;
            Some(format!(" at {file}:{}", span.split('.').next()?))
        });
        place.unwrap_or_default()
    }
}
