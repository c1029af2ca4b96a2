//! A back end that computes nothing but the width of the widest bus, to choose a machine word.

use std::cell::Cell;

use super::plain_flags;
use crate::{
    circuit::Circuit,
    hardware::{Bus, Hardware},
};

#[derive(Clone, Copy)]
struct Widest<'a>(&'a Cell<u32>);

/// The least width of a machine word that holds every bus of `circuit`.
pub(crate) fn widest(circuit: &impl Circuit) -> u32 {
    let widest = Cell::new(0);
    let hardware = Widest(&widest);
    circuit.build_on(|_, input| hardware.literal(input.width, 0));
    widest.get()
}

impl Widest<'_> {
    fn note(self, width: u32) {
        self.0.set(self.0.get().max(width));
    }
}

/// Only a constant, a concatenation or a widening makes a bus wider than those that it came from.
impl Hardware for Widest<'_> {
    type Bits = ();
    type Flag = bool;

    plain_flags!(true, false);

    fn constant(self, width: u32, _: u32) {
        self.note(width);
    }

    fn concat(self, high: Bus<Self>, low: Bus<Self>) {
        self.note(high.width + low.width);
    }

    fn widen(self, _: Bus<Self>, width: u32) {
        self.note(width);
    }

    /// AVX2 compares signed numbers, so it needs a zero on top.
    fn greater(self, a: Bus<Self>, _: Bus<Self>) -> bool {
        self.note(a.width + 1);
        false
    }

    fn shifts_out(self, _: Bus<Self>, _: Bus<Self>) -> bool {
        false
    }

    fn equal(self, _: Bus<Self>, _: Bus<Self>) -> bool {
        false
    }

    fn slice(self, _: Bus<Self>, _: u32, _: u32) {}
    fn add(self, _: Bus<Self>, _: Bus<Self>) {}
    fn multiply(self, _: Bus<Self>, _: Bus<Self>) {}
    fn saturating_sub(self, _: Bus<Self>, _: Bus<Self>) {}
    fn shift_right(self, _: Bus<Self>, _: Bus<Self>) {}
    fn invert(self, _: Bus<Self>) {}
    fn merge(self, _: Bus<Self>, _: Bus<Self>) {}
    fn mux(self, _: bool, _: Bus<Self>, _: Bus<Self>) {}
}
