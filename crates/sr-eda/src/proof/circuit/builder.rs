//! A circuit in the making.

use super::{
    machine::{CONSTANTS, Circuit, Gate},
    netlist::{Cell, Net, Netlist},
    operation::Operation,
};
use crate::{Error, proof::logic::Bit};

pub(super) const X: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum Driver<'a> {
    None,
    /// An input or a constant.
    Outside,
    Cell(&'a Cell),
    Cut(usize, bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visit {
    NotYet,
    Open,
    Done,
}

pub(super) struct Builder<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) drivers: Vec<Driver<'a>>,
    /// The initial value of each net, and the name of each that the source names.
    pub(super) initial: Vec<usize>,
    pub(super) names: Vec<&'a str>,
    pub(super) visits: Vec<Visit>,
    pub(super) circuit: Circuit,
    /// The nets that are still to be built.
    pub(super) wanted: Vec<usize>,
    /// The multiplexers before registers, which must follow all other gates.
    pub(super) late: Vec<([usize; 3], usize)>,
}

pub(super) fn index(net: &Net) -> usize {
    match *net {
        Net::Wire(number) => number + CONSTANTS.len(),
        Net::Constant(digit) => digit.to_digit(2).map_or(X, |digit| digit as usize),
    }
}

pub(super) fn refusal(what: std::fmt::Arguments) -> Error {
    Error::Unprovable(format!("the design has {what}"))
}

impl Builder<'_> {
    pub(super) fn spare_net(&mut self) -> usize {
        self.circuit.values.push(Bit::X);
        self.circuit.values.len() - 1
    }

    pub(super) fn gate(&mut self, operation: Operation, pins: &[usize], result: usize) {
        let operands = [0, 1, 2].map(|at| (pins.get(at).into_iter().copied().collect(), false));
        self.circuit.gates.push(Gate { operation, operands, results: vec![result] });
    }

    /// Where a net comes from, through any buffers.
    pub(super) fn source(&self, net: usize) -> usize {
        let driver = |&net: &usize| match self.drivers[net] {
            Driver::Cell(cell) if cell.kind == "$_BUF_" => Some(index(&cell.pin("A")[0])),
            _ => None,
        };
        std::iter::successors(Some(net), driver).take(self.drivers.len()).last().unwrap_or(net)
    }
}
