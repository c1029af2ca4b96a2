//! Turns a netlist into a [`Circuit`], and refuses all that would let a proof succeed without
//! meaning it: two drivers, none, a loop, a latch, or a register on another clock.

use super::{
    cuts::Cut,
    machine::{CONSTANTS, Circuit, Gate, Register},
    netlist::{Cell, Net, Netlist},
    operation::Operation,
};
use crate::{Error, proof::logic::Bit};

const X: usize = 2;

#[derive(Clone, Copy)]
enum Driver<'a> {
    None,
    /// An input or a constant.
    Outside,
    Cell(&'a Cell),
    Cut(usize, bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

struct Builder<'a> {
    netlist: &'a Netlist,
    drivers: Vec<Driver<'a>>,
    /// The initial value of each net, and the name of each that the source names.
    initial: Vec<usize>,
    names: Vec<&'a str>,
    visits: Vec<Visit>,
    circuit: Circuit,
    /// The nets that are still to be built.
    wanted: Vec<usize>,
    /// The multiplexers before registers, which must follow all other gates.
    late: Vec<([usize; 3], usize)>,
}

fn index(net: &Net) -> usize {
    match *net {
        Net::Wire(number) => number + CONSTANTS.len(),
        Net::Constant(digit) => digit.to_digit(2).map_or(X, |digit| digit as usize),
    }
}

fn refusal(what: std::fmt::Arguments) -> Error {
    Error::Unprovable(format!("the design has {what}"))
}

impl Circuit {
    /// The logic that reaches the outputs of `netlist`.
    pub(crate) fn new(netlist: &Netlist, cuts: &[Cut]) -> Result<Self, Error> {
        let pins = netlist.cells.values().flat_map(|cell| cell.connections.values());
        let nets = netlist.netnames.values().map(|wire| &wire.bits).chain(pins).flatten();
        let count = nets.map(index).max().unwrap_or(0).max(X) + 1;
        let ports = netlist.ports.iter();
        let ports = ports.map(|(name, port)| (name.clone(), port.bits.iter().map(index).collect()));
        let mut builder = Builder {
            netlist,
            drivers: vec![Driver::None; count],
            initial: vec![X; count],
            names: vec![""; count],
            visits: vec![Visit::NotYet; count],
            circuit: Self {
                ports: ports.collect(),
                gates: Vec::new(),
                registers: Vec::new(),
                state: Vec::new(),
                initial: Vec::new(),
                values: [&CONSTANTS[..], &vec![Bit::X; count - CONSTANTS.len()]].concat(),
                is_changed: Vec::new(),
            },
            wanted: Vec::new(),
            late: Vec::new(),
        };
        builder.index()?;
        for Cut { wire, input, is_inverted } in cuts {
            let [wire, input] = [wire, input].map(index);
            if wire < CONSTANTS.len() || matches!(builder.drivers[wire], Driver::Outside) {
                return Err(refusal(format_args!("an inner word that is a constant or an input")));
            }
            builder.drivers[wire] = Driver::Cut(input, *is_inverted);
        }
        while let Some(net) = builder.wanted.pop() {
            builder.build(net)?;
        }
        for (pins, result) in std::mem::take(&mut builder.late) {
            builder.gate(Operation::Mux, &pins, result);
        }
        builder.circuit.is_changed = vec![true; builder.circuit.values.len()];
        Ok(builder.circuit)
    }
}

impl<'a> Builder<'a> {
    fn index(&mut self) -> Result<(), Error> {
        self.drivers[..CONSTANTS.len()].fill(Driver::Outside);
        for port in self.netlist.ports.values() {
            match &*port.direction {
                "input" => {
                    port.bits.iter().for_each(|it| self.drivers[index(it)] = Driver::Outside)
                }
                _ => self.wanted.extend(port.bits.iter().map(index)),
            }
        }
        for cell in self.netlist.cells.values() {
            if !cell.kind.starts_with('$') {
                return Err(refusal(format_args!("a black box: `{}`{}", cell.kind, cell.place())));
            }
            for net in cell.outputs() {
                let old = std::mem::replace(&mut self.drivers[index(net)], Driver::Cell(cell));
                if !matches!(old, Driver::None) {
                    let name = self.netlist.name(*net);
                    return Err(refusal(format_args!(
                        "a wire with more than one driver: `{name}`"
                    )));
                }
            }
        }
        for (name, wire) in &self.netlist.netnames {
            let digits = wire.attributes.init.iter().flat_map(|digits| digits.chars().rev());
            for (net, digit) in wire.bits.iter().zip(digits).filter(|(_, digit)| *digit != 'x') {
                self.initial[index(net)] = index(&Net::Constant(digit));
            }
            for net in wire.bits.iter().filter(|_| !name.contains('$')) {
                self.names[index(net)] = name.trim_start_matches("sr_instance.");
            }
        }
        Ok(())
    }

    /// Builds what drives `root`, each gate after its operands, with no recursion.
    fn build(&mut self, root: usize) -> Result<(), Error> {
        let mut path = vec![(root, None)];
        while let Some((net, operands)) = path.last_mut() {
            let net = *net;
            let operands: &mut Vec<usize> = operands.get_or_insert_with(|| self.operands(net));
            if self.visits[net] == Visit::Done {
                path.pop();
                continue;
            }
            self.visits[net] = Visit::Open;
            match operands.pop() {
                Some(next) if self.visits[next] == Visit::Open => {
                    let around =
                        path.iter().skip_while(|it| it.0 != next).map(|it| self.names[it.0]);
                    let name = around.max_by_key(|name| !name.is_empty()).unwrap_or_default();
                    return Err(refusal(format_args!("a logic loop through `{name}`")));
                }
                Some(next) if self.visits[next] == Visit::NotYet => path.push((next, None)),
                Some(_) => {}
                None => self.add(net)?,
            }
        }
        Ok(())
    }

    /// The nets on which `net` depends within a cycle.
    fn operands(&self, net: usize) -> Vec<usize> {
        match self.drivers[net] {
            Driver::Cut(input, _) => vec![input],
            Driver::Cell(cell) => {
                let pins = ["A", "B", "S", "ARST", "ALOAD"].into_iter();
                let loaded =
                    (0..cell.pin("AD").len()).filter_map(|bit| self.reset_value(cell, bit));
                pins.flat_map(|pin| cell.pin(pin)).map(index).chain(loaded).collect()
            }
            _ => Vec::new(),
        }
    }

    fn add(&mut self, net: usize) -> Result<(), Error> {
        self.visits[net] = Visit::Done;
        match self.drivers[net] {
            Driver::Outside => {}
            // A word of an array that nothing assigns is X, and matters only if it is read.
            Driver::None if self.initial[net] != X || self.names[net].ends_with(']') => {
                self.gate(Operation::Buffer, &[self.initial[net]], net);
            }
            Driver::None => {
                let name = self.netlist.name(Net::Wire(net - CONSTANTS.len()));
                return Err(refusal(format_args!("an undriven wire or output: `{name}`")));
            }
            Driver::Cut(input, true) => self.gate(Operation::Not, &[input], net),
            Driver::Cut(input, false) => self.gate(Operation::Buffer, &[input], net),
            Driver::Cell(cell) => {
                let results = cell.outputs().map(|net| self.result(net)).collect();
                self.cell(cell, results)?;
            }
        }
        Ok(())
    }

    /// The net on which a cell leaves one of its results: a spare one, where the wire is cut.
    fn result(&mut self, net: &Net) -> usize {
        if matches!(self.drivers[index(net)], Driver::Cut(..)) {
            return self.spare_net();
        }
        self.visits[index(net)] = Visit::Done;
        index(net)
    }

    fn spare_net(&mut self) -> usize {
        self.circuit.values.push(Bit::X);
        self.circuit.values.len() - 1
    }

    fn gate(&mut self, operation: Operation, pins: &[usize], result: usize) {
        let operands = [0, 1, 2].map(|at| (pins.get(at).into_iter().copied().collect(), false));
        self.circuit.gates.push(Gate { operation, operands, results: vec![result] });
    }

    fn cell(&mut self, cell: &'a Cell, results: Vec<usize>) -> Result<(), Error> {
        let nets = |pin: &str| cell.pin(pin).iter().map(index).collect::<Vec<_>>();
        if let Some(operation) = Operation::of(&cell.kind) {
            let operands = [("A", "A_SIGNED"), ("B", "B_SIGNED"), ("S", "")];
            let operands = operands.map(|(pin, sign)| (nets(pin), cell.is_set(sign)));
            self.circuit.gates.push(Gate { operation, operands, results });
            return Ok(());
        }
        let state = |what: &str, advice: &str| {
            Err(refusal(format_args!("state: {what}{}; {advice}", cell.place())))
        };
        let clock = self.circuit.ports.get("clk").map(|nets| nets[0]);
        match &*cell.kind {
            "$dlatch" | "$adlatch" | "$dlatchsr" | "$sr" => {
                state("a latch", "assign each variable on every path")
            }
            "$dff" | "$adff" | "$aldff" if clock.is_none() => {
                state("a register", "declare a pipeline with --clock NAME --latency N")
            }
            "$dff" | "$adff" | "$aldff"
                if !cell.is_set("CLK_POLARITY") || clock != Some(self.source(nets("CLK")[0])) =>
            {
                state(
                    "a register that the rising edge of the clock does not drive",
                    "`vecgen sim` can test such a design",
                )
            }
            "$dff" | "$adff" | "$aldff" => {
                self.register(cell, &results);
                Ok(())
            }
            kind => Err(refusal(format_args!("a cell that has no model: {kind}{}", cell.place()))),
        }
    }

    /// Where a net comes from, through any buffers.
    fn source(&self, net: usize) -> usize {
        let driver = |&net: &usize| match self.drivers[net] {
            Driver::Cell(cell) if cell.kind == "$_BUF_" => Some(index(&cell.pin("A")[0])),
            _ => None,
        };
        std::iter::successors(Some(net), driver).take(self.drivers.len()).last().unwrap_or(net)
    }

    /// What an asynchronous reset puts in one bit of a register, unless it leaves that bit alone.
    fn reset_value(&self, cell: &Cell, bit: usize) -> Option<usize> {
        let constant = cell.parameter("ARST_VALUE").chars().nth_back(bit).map(Net::Constant);
        let value = index(&constant.unwrap_or_else(|| cell.pin("AD")[bit]));
        (self.source(value) != index(&cell.pin("Q")[bit])).then_some(value)
    }

    /// An asynchronous reset acts on what a register shows, and also on what it takes.
    fn register(&mut self, cell: &Cell, results: &[usize]) {
        let reset = cell.pin("ARST").iter().chain(cell.pin("ALOAD")).map(index).next();
        let is_high = cell.is_set("ARST_POLARITY") || cell.is_set("ALOAD_POLARITY");
        let first = self.circuit.state.len();
        for (bit, &shown) in results.iter().enumerate() {
            let taken = index(&cell.pin("D")[bit]);
            self.wanted.push(taken);
            self.circuit.initial.push(CONSTANTS[self.initial[index(&cell.pin("Q")[bit])]]);
            let Some(reset) = reset else {
                self.circuit.state.push((shown, taken));
                continue;
            };
            let (held, next) = (self.spare_net(), self.spare_net());
            let value = self.reset_value(cell, bit).unwrap_or(held);
            let pins = |net| if is_high { [net, value, reset] } else { [value, net, reset] };
            self.gate(Operation::Mux, &pins(held), shown);
            self.late.push((pins(taken), next));
            self.circuit.state.push((held, next));
        }
        let name = self.names[index(&cell.pin("Q")[0])];
        let description = format!("`{name}`{}", cell.place());
        self.circuit
            .registers
            .push(Register { description, bits: first..self.circuit.state.len() });
    }
}
