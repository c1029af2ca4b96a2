//! A design's ports and cells, as Yosys writes them in JSON.

use std::{collections::BTreeMap, path::Path};

use serde::Deserialize;
use serde_json::Value;

use crate::{
    Error,
    design::Signal,
    ports::{Direction, Port},
    yosys,
};

#[derive(Deserialize)]
pub(super) struct Netlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    ports: BTreeMap<String, Net>,
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Net {
    direction: String,
    bits: Vec<Value>,
    #[serde(default)]
    offset: i32,
    #[serde(default)]
    upto: u8,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    parameters: BTreeMap<String, Value>,
    attributes: BTreeMap<String, Value>,
    connections: BTreeMap<String, Vec<Value>>,
}

impl Netlist {
    pub(super) fn read(folder: &Path, name: &str) -> Result<Self, Error> {
        serde_json::from_str(&yosys::read(folder, name)?)
            .map_err(|error| Error::unexpected("yosys", error))
    }

    fn module(&self, name: &str) -> Result<&Module, Error> {
        let module = self.modules.get(name);
        module.ok_or_else(|| Error::unexpected("yosys", format_args!("no module {name}")))
    }

    /// The ports of the module that the probe instantiates.
    pub(super) fn probed_ports(&self) -> Result<Vec<Port>, Error> {
        let instance = self.module("sr_probe")?.cells.get("sr_instance");
        let ports = &self.module(instance.map_or("", |cell| &cell.kind))?.ports;
        let port = |(name, net): (&String, &Net)| {
            let (least, most) = (net.offset, net.offset + net.bits.len() as i32 - 1);
            let (left, right) = if net.upto == 1 { (least, most) } else { (most, least) };
            Port::ranged(name, Direction::from_word(&net.direction), left, right)
        };
        Ok(ports.iter().map(port).collect())
    }

    /// Refuses state that the solver would misread: it steps every register once a cycle, whatever
    /// clocks it.
    pub(super) fn check_state(&self) -> Result<(), Error> {
        let adapter = self.module("sr_adapter")?;
        let clock = adapter.ports.get(Signal::Clock.name()).map(|net| &net.bits);
        for cell in adapter.cells.values() {
            let kind = cell.kind.to_lowercase();
            let (what, advice) = match cell.connections.get("CLK") {
                _ if kind.contains("latch") || kind == "$sr" => {
                    ("a latch", "assign each variable on every path")
                }
                Some(_) if clock.is_none() => {
                    ("a register", "declare a pipeline with --clock NAME --latency N")
                }
                own @ Some(_) if own != clock || !cell.takes_rising_edge() => (
                    "a register that the rising edge of the clock does not drive",
                    "`vecgen sim` can test such a design",
                ),
                _ => continue,
            };
            let place = cell.place().map(|place| format!(" at {place}")).unwrap_or_default();
            return Err(Error::Unprovable(format!(
                "the design has state: {what}{place}; {advice}"
            )));
        }
        Ok(())
    }
}

impl Cell {
    fn takes_rising_edge(&self) -> bool {
        let polarity = self.parameters.get("CLK_POLARITY").and_then(Value::as_str);
        polarity.is_some_and(|bits| bits.ends_with('1'))
    }

    /// The file and line, from a list such as `adapter.sv:9.3-9.8|/rtl/top.sv:12.3-14.6`.
    fn place(&self) -> Option<String> {
        let mut places = self.attributes.get("src")?.as_str()?.split('|');
        let (file, span) =
            places.rfind(|place| !place.starts_with("adapter.sv"))?.rsplit_once(':')?;
        Some(format!("{file}:{}", span.split('.').next()?))
    }
}
