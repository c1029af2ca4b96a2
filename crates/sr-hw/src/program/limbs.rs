//! The back end that makes a graph of a circuit. A bus is a row of 32-bit limbs, the lowest first.

use std::cell::RefCell;

use super::{
    graph::{
        Graph, ONES,
        Term::{self, Constant},
        ZERO,
    },
    instruction::Instruction::{self, *},
};
use crate::{
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware, Shifted},
};

#[derive(Clone, Copy)]
struct Limbs<'a> {
    graph: &'a RefCell<Graph>,
    /// Every bus so far. The limbs that one lacks are zero.
    buses: &'a RefCell<Vec<Vec<Term>>>,
}

/// A single wire. An inverter costs nothing, since whatever reads the mask allows for it.
#[derive(Clone, Copy)]
struct Mask {
    term: Term,
    is_inverted: bool,
}

/// The graph of `circuit`, and the limbs of its two outputs.
pub(super) fn read(circuit: &impl Circuit) -> (Graph, [Vec<Term>; 2]) {
    let (graph, buses) = Default::default();
    let h = Limbs { graph: &graph, buses: &buses };
    let outputs = circuit.build_on(|port, Input { width, .. }| {
        let bits = h.row(width, |limb| h.graph.borrow_mut().input(port, limb as usize));
        Bus { hardware: h, bits, width }.slice(0, width)
    });
    let outputs = outputs.map(|bus| (0..count(bus.width)).map(|limb| h.limb(bus, limb)).collect());
    (graph.into_inner(), outputs)
}

fn count(width: u32) -> u32 {
    width.div_ceil(u32::BITS)
}

/// The bits of limb `index` that a bus of `width` has.
fn mask(width: u32, index: u32) -> Term {
    Constant(!u32::MAX.unbounded_shl(width - 32 * index))
}

fn plain(term: Term) -> Mask {
    Mask { term, is_inverted: false }
}

impl Limbs<'_> {
    fn three(self, instruction: Instruction, a: Term, b: Term, c: Term) -> Term {
        self.graph.borrow_mut().add(instruction, [a, b, c])
    }

    fn two(self, instruction: Instruction, a: Term, b: Term) -> Term {
        self.three(instruction, a, b, ZERO)
    }

    fn row(self, width: u32, limb: impl FnMut(u32) -> Term) -> usize {
        let limbs = (0..count(width)).map(limb).collect();
        let mut buses = self.buses.borrow_mut();
        buses.push(limbs);
        buses.len() - 1
    }

    fn limb(self, a: Bus<Self>, index: u32) -> Term {
        self.buses.borrow()[a.bits].get(index as usize).copied().unwrap_or(ZERO)
    }

    /// A limb of `a`, and the same one of `b`.
    fn pair(self, a: Bus<Self>, b: Bus<Self>, index: u32) -> (Term, Term) {
        (self.limb(a, index), self.limb(b, index))
    }

    /// The width of `a` without the bits on top that are always zero.
    fn needed_width(self, a: Bus<Self>) -> u32 {
        let bits = |index| 32 - self.graph.borrow().support(self.limb(a, index)).leading_zeros();
        (0..count(a.width)).rfind(|&limb| bits(limb) > 0).map_or(0, |top| 32 * top + bits(top))
    }

    /// The mask of a + b passing 2^32, given their wrapped `sum`.
    fn carries(self, a: Term, b: Term, sum: Term) -> Term {
        let [most_a, most_b] = [a, b].map(|term| self.graph.borrow().support(term));
        if most_a.checked_add(most_b).is_some() { ZERO } else { self.two(Below, sum, a) }
    }
}

// No method is inlined, since the circuit is: that would make one huge function to compile.
impl Hardware for Limbs<'_> {
    /// An index into `buses`.
    type Bits = usize;
    type Flag = Mask;

    #[inline(never)]
    fn constant(self, _width: u32, value: u32) -> usize {
        self.row(32, |_| Constant(value))
    }

    #[inline(never)]
    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> usize {
        let (first, shift) = (low / 32, low % 32);
        self.row(width, |index| {
            let (lower, kept) = (self.limb(a, first + index), mask(width, index));
            if shift == 0 || shift + width - 32 * index <= 32 {
                return self.three(Field, lower, Constant(shift), kept);
            }
            let upper_kept = self.three(Field, kept, Constant(32 - shift), ONES);
            let upper = self.three(Field, self.limb(a, first + index + 1), ZERO, upper_kept);
            let lower = self.three(Field, lower, Constant(shift), ONES);
            self.three(Join, upper, Constant(32 - shift), lower)
        })
    }

    #[inline(never)]
    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> usize {
        let (first, shift) = (low.width / 32, low.width % 32);
        self.row(high.width + low.width, |index| match index.checked_sub(first) {
            None => self.limb(low, index),
            Some(0) => self.three(Join, self.limb(high, 0), Constant(shift), self.limb(low, index)),
            Some(index) => {
                let overhang =
                    self.three(Field, self.limb(high, index - 1), Constant(32 - shift), ONES);
                self.three(Join, self.limb(high, index), Constant(shift), overhang)
            }
        })
    }

    #[inline(never)]
    fn add(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        let mut carry = ZERO;
        self.row(a.width, |index| {
            let (a, b) = self.pair(a, b, index);
            let (partial, one) = (self.two(Add, a, b), self.two(And, carry, Constant(1)));
            let sum = self.two(Add, partial, one);
            carry = self.two(Or, self.carries(a, b, partial), self.carries(partial, one, sum));
            sum
        })
    }

    /// The wider factor is halved until each partial product fits a limb.
    #[inline(never)]
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        let width = a.width;
        let [a, b] = [a, b].map(|bus| Bus { width: self.needed_width(bus), ..bus });
        if a.width + b.width <= 32 {
            return self.row(32, |_| self.two(Multiply, self.limb(a, 0), self.limb(b, 0)));
        }
        let (wider, other) = if a.width >= b.width { (a, b) } else { (b, a) };
        let half = wider.width / 2;
        let upper = wider.top(wider.width - half).times(other).append_zeros(half);
        upper.plus(wider.slice(0, half).times(other)).resized(width).bits
    }

    /// a − b is the complement of ~a + b, which carries exactly if b is the greater.
    #[inline(never)]
    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        if a.width <= 32 {
            return self.row(32, |_| self.two(SaturatingSub, self.limb(a, 0), self.limb(b, 0)));
        }
        let sum = (!a).plus(b);
        sum.top_bit().select(self.number(0), !sum.slice(0, a.width)).bits
    }

    /// Each limb moves right or left to meet each below it. Where its distance wraps round zero or
    /// passes 31, it gives nothing.
    #[inline(never)]
    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> usize {
        let amount = self.limb(amount, 0);
        self.row(a.width, |index| {
            (index..count(a.width)).fold(ZERO, |all, from| {
                let (limb, above) = (self.limb(a, from), Constant(32 * (from - index)));
                let right = self.three(Field, limb, self.two(Subtract, amount, above), ONES);
                let all = self.two(Or, all, right);
                match from == index {
                    true => all,
                    false => self.three(Join, limb, self.two(Subtract, above, amount), all),
                }
            })
        })
    }

    #[inline(never)]
    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> Mask {
        let lost = (0..count(a.width)).fold(ZERO, |lost, index| {
            let dropped = self.two(SaturatingSub, self.limb(amount, 0), Constant(32 * index));
            let kept = self.two(Join, ONES, dropped);
            self.two(Or, lost, self.two(AndNot, self.limb(a, index), kept))
        });
        self.not(plain(self.two(Equal, lost, ZERO)))
    }

    #[inline(never)]
    fn invert(self, a: Bus<Self>) -> usize {
        self.row(a.width, |index| self.two(Xor, self.limb(a, index), mask(a.width, index)))
    }

    #[inline(never)]
    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        self.row(a.width, |index| self.two(Or, self.limb(a, index), self.limb(b, index)))
    }

    #[inline(never)]
    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> Mask {
        plain((0..count(a.width)).fold(ZERO, |by_lower, index| {
            let (a, b) = self.pair(a, b, index);
            self.two(Or, self.two(Below, b, a), self.two(And, self.two(Equal, a, b), by_lower))
        }))
    }

    #[inline(never)]
    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> Mask {
        let unlike = |index| self.two(Xor, self.limb(a, index), self.limb(b, index));
        let (one, other) = match count(a.width) {
            1 => self.pair(a, b, 0),
            limbs => ((0..limbs).fold(ZERO, |all, index| self.two(Or, all, unlike(index))), ZERO),
        };
        plain(self.two(Equal, one, other))
    }

    #[inline(never)]
    fn mux(self, select: Mask, one: Bus<Self>, zero: Bus<Self>) -> usize {
        let (one, zero) = if select.is_inverted { (zero, one) } else { (one, zero) };
        self.row(one.width, |index| {
            self.three(Select, select.term, self.limb(one, index), self.limb(zero, index))
        })
    }

    #[inline(never)]
    fn shift_out_zeros(self, a: Bus<Self>, most: u32) -> Option<Shifted<Self>> {
        let on_top = self.two(Join, self.limb(a, 0), Constant(32u32.checked_sub(a.width)?));
        let count = self.two(Min, self.two(LeadingZeros, on_top, ZERO), Constant(most));
        let bits = self.row(32, |_| {
            self.three(Field, self.two(Join, self.limb(a, 0), count), ZERO, mask(a.width, 0))
        });
        Some(Shifted { bits, count: self.row(32, |_| count) })
    }

    fn flag(self, value: bool) -> Mask {
        plain(if value { ONES } else { ZERO })
    }

    #[inline(never)]
    fn and(self, a: Mask, b: Mask) -> Mask {
        match (a.is_inverted, b.is_inverted) {
            (false, false) => plain(self.two(And, a.term, b.term)),
            (true, true) => self.not(plain(self.two(Or, a.term, b.term))),
            (true, false) => self.and(b, a),
            (false, true) if a.term == ONES => b,
            (false, true) => plain(self.two(AndNot, a.term, b.term)),
        }
    }

    #[inline(never)]
    fn or(self, a: Mask, b: Mask) -> Mask {
        self.not(self.and(self.not(a), self.not(b)))
    }

    fn not(self, a: Mask) -> Mask {
        Mask { is_inverted: !a.is_inverted, ..a }
    }

    #[inline(never)]
    fn xor(self, a: Mask, b: Mask) -> Mask {
        Mask { term: self.two(Xor, a.term, b.term), is_inverted: a.is_inverted != b.is_inverted }
    }
}
