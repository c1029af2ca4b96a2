//! The datapath on bit vectors, a bit at a time. It records each named wire, for a trace.

use std::cell::{Cell, RefCell};

use sr_spec::Word;

use super::{
    naming::{Naming, named_wires},
    plain_flags,
};
use crate::{
    Wire,
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware, Label},
};

/// Holds the widest sum that a spec may have, and then the widest random word.
type Bits = ruint::Uint<1024, 16>;

#[derive(Default)]
struct Recorder {
    naming: Naming,
    is_hidden: Cell<bool>,
    wires: RefCell<Vec<Wire>>,
}

/// The outputs of `circuit`, and every wire on the way to them.
pub(crate) fn trace(circuit: &impl Circuit, operands: &[Word], r: Word) -> ([u32; 2], Vec<Wire>) {
    let recorder = Recorder::default();
    recorder.naming.stage.set("inputs");
    let outputs = circuit.build_on(|index, Input { name, width, lane, .. }| {
        let value = operands.get(index).unwrap_or(&r);
        let bus =
            Bus { hardware: &recorder, bits: from_fn(width, |bit| value.bit(bit as u32)), width };
        recorder.term(lane);
        let bus = if width > 0 { bus.wire(name, "") } else { bus };
        recorder.term(None);
        bus
    });
    let outputs = outputs.map(low_u32);
    (outputs, recorder.wires.take())
}

fn from_fn(width: u32, mut bit: impl FnMut(usize) -> bool) -> Bits {
    assert!(width as usize <= Bits::BITS, "no spec has so wide a bus");
    let mut bits = Bits::ZERO;
    for index in 0..width as usize {
        bits.set_bit(index, bit(index));
    }
    bits
}

fn low_u32(bus: Bus<&Recorder>) -> u32 {
    bus.bits.as_limbs()[0] as u32
}

/// A ripple-carry adder: the sum and the carry out.
fn ripple(width: u32, a: Bits, b: Bits, mut carry: bool) -> (Bits, bool) {
    let sum = from_fn(width, |index| {
        let ones = u8::from(a.bit(index)) + u8::from(b.bit(index)) + u8::from(carry);
        carry = ones >= 2;
        ones % 2 == 1
    });
    (sum, carry)
}

impl Hardware for &Recorder {
    type Bits = Bits;
    type Flag = bool;

    plain_flags!(true, false);
    named_wires!();

    fn constant(self, width: u32, value: u32) -> Bits {
        from_fn(width, |index| value.unbounded_shr(index as u32) % 2 == 1)
    }

    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> Bits {
        assert!(low + width <= a.width, "a slice lies within its bus");
        from_fn(width, |index| a.bits.bit(low as usize + index))
    }

    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> Bits {
        from_fn(high.width + low.width, |index| match index.checked_sub(low.width as usize) {
            Some(above) => high.bits.bit(above),
            None => low.bits.bit(index),
        })
    }

    fn add(self, a: Bus<Self>, b: Bus<Self>) -> Bits {
        ripple(a.width, a.bits, b.bits, false).0
    }

    /// A row of the array for each 1 in `b`.
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> Bits {
        let ones = (0..b.width as usize).filter(|&place| b.bits.bit(place));
        ones.fold(Bits::ZERO, |sum, place| {
            let row = from_fn(a.width, |index| index >= place && a.bits.bit(index - place));
            ripple(a.width, sum, row, false).0
        })
    }

    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> Bits {
        let (difference, no_borrow) = ripple(a.width, a.bits, !b.bits, true);
        if no_borrow { difference } else { Bits::ZERO }
    }

    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> Bits {
        let amount = low_u32(amount).min(a.width);
        self.slice(a, amount, a.width - amount)
    }

    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> bool {
        (0..low_u32(amount).min(a.width) as usize).any(|index| a.bits.bit(index))
    }

    fn invert(self, a: Bus<Self>) -> Bits {
        from_fn(a.width, |index| !a.bits.bit(index))
    }

    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> Bits {
        a.bits | b.bits
    }

    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> bool {
        ripple(a.width, a.bits, !b.bits, false).1
    }

    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> bool {
        a.bits == b.bits
    }

    fn mux(self, select: bool, one: Bus<Self>, zero: Bus<Self>) -> Bits {
        if select { one.bits } else { zero.bits }
    }

    fn name(self, a: Bus<Self>, label: Label, point: Option<u32>) -> Bits {
        if self.is_hidden.get() {
            return a.bits;
        }
        let bits = (0..a.width as usize).map(|index| a.bits.bit(index)).collect();
        self.wires.borrow_mut().push(Wire {
            stage: self.naming.stage.get(),
            name: self.naming.of(label.name),
            bits,
            point,
        });
        a.bits
    }

    fn name_flag(self, a: bool, label: Label) -> bool {
        self.name(self.literal(1, a.into()), label, None);
        a
    }

    fn traced(self, is_shown: bool) {
        self.is_hidden.set(!is_shown);
    }
}
