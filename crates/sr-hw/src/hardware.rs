//! The hardware operations that the datapath is written in.
//!
//! A [`Bus`] is an unsigned `logic [width-1:0]`, and a [`Bit`] is one wire. No operation wraps
//! unless its name says so: a sum is one bit wider than its operands, and a difference stops at
//! zero. So a back end on a machine word that is wide enough cannot differ from the RTL.
//!
//! | here | SystemVerilog |
//! |---|---|
//! | `a.slice(low, width)`, `a.bit(i)` | `a[low +: width]`, `a[i]` |
//! | `a.append(b)` | `{a, b}` |
//! | `a.plus(b)` | `{1'b0, a} + {1'b0, b}` |
//! | `a.times(b)` | `a * b`, as wide as both together |
//! | `a.wrapping_plus(b)`, `a.wrapping_times(b)` | `a + b`, `a * b`, as wide as `a`: for two's complement |
//! | `c.repeated(n)` | `{n{c}}` |
//! | `a.saturating_sub(b)` | `a > b ? a - b : 0` |
//! | `c.select(a, b)`, `c.choose(a, b)` | `c ? a : b` |
//! | `a.wire("n", "why")` | `wire n = a; // why` |

use std::ops::{BitAnd, BitOr, BitXor, Not};

/// One back end of the datapath. Where two buses meet, they have the same width.
pub(crate) trait Hardware: Copy {
    /// What this back end holds for a bus.
    type Bits: Copy;
    /// What it holds for a single wire.
    type Flag: Copy;

    /// Whether this back end runs in a loop over vectors, where no call may be left.
    const IS_HOT: bool = false;
    /// Whether it has [`host_binary32`](Self::host_binary32).
    const HAS_HOST_BINARY32: bool = false;

    fn constant(self, width: u32, value: u32) -> Self::Bits;
    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> Self::Bits;
    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> Self::Bits;
    /// The sum, which fits the operands' width or else goes straight to `wrap`.
    fn add(self, a: Bus<Self>, b: Bus<Self>) -> Self::Bits;
    /// The product, likewise.
    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> Self::Bits;
    /// a − b, or zero if b is the greater.
    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> Self::Bits;
    /// Zero once `amount`, which may have any width, reaches a's width.
    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> Self::Bits;
    /// Whether that shift drops a 1.
    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> Self::Flag;
    fn invert(self, a: Bus<Self>) -> Self::Bits;
    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> Self::Bits;
    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> Self::Flag;
    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> Self::Flag;
    fn mux(self, select: Self::Flag, one: Bus<Self>, zero: Bus<Self>) -> Self::Bits;

    fn flag(self, value: bool) -> Self::Flag;
    fn and(self, a: Self::Flag, b: Self::Flag) -> Self::Flag;
    fn or(self, a: Self::Flag, b: Self::Flag) -> Self::Flag;
    fn not(self, a: Self::Flag) -> Self::Flag;

    #[inline(always)]
    fn xor(self, a: Self::Flag, b: Self::Flag) -> Self::Flag {
        self.choose(a, self.not(b), b)
    }

    /// A mux of single wires.
    #[inline(always)]
    fn choose(self, select: Self::Flag, one: Self::Flag, zero: Self::Flag) -> Self::Flag {
        self.or(self.and(select, one), self.and(self.not(select), zero))
    }

    /// One wire of a bus.
    #[inline(always)]
    fn pick(self, a: Bus<Self>, index: u32) -> Self::Flag {
        a.slice(index, 1).equals(1).flag
    }

    /// A wire as a bus of width 1.
    #[inline(always)]
    fn to_bus(self, a: Self::Flag) -> Self::Bits {
        self.mux(a, self.literal(1, 1), self.literal(1, 0))
    }

    /// A sum or a product, without the bits that it has above its width.
    #[inline(always)]
    fn wrap(self, a: Bus<Self>) -> Self::Bits {
        self.slice(Bus { width: a.width + 1, ..a }, 0, a.width)
    }

    /// `count` copies of a wire.
    #[inline(always)]
    fn replicate(self, a: Self::Flag, count: u32) -> Self::Bits {
        let zeros = self.literal(count, 0);
        self.mux(a, !zeros, zeros)
    }

    /// Zeros above `a`, up to `width`.
    #[inline(always)]
    fn widen(self, a: Bus<Self>, _width: u32) -> Self::Bits {
        a.bits
    }

    /// A shortcut for the normalizer, where a processor has one: `a`, shifted left by its leading
    /// zeros but by at most `most` places, and by `most` if it is zero.
    #[inline(always)]
    fn shift_out_zeros(self, _a: Bus<Self>, _most: u32) -> Option<Shifted<Self>> {
        None
    }

    /// A shortcut for binary32's a·b or a/b to nearest-even, where a processor has one.
    fn host_binary32(self, _a: Bus<Self>, _divides: bool, _b: Bus<Self>) -> Self::Bits {
        unreachable!("a stage asks `HAS_HOST_BINARY32` first")
    }

    /// Names a bus. `point` is how many of its bits lie below the target's last place.
    #[inline(always)]
    fn name(self, a: Bus<Self>, _label: Label, _point: Option<u32>) -> Self::Bits {
        a.bits
    }

    /// Names a single wire.
    #[inline(always)]
    fn name_flag(self, a: Self::Flag, _label: Label) -> Self::Flag {
        a
    }

    /// Starts a stage: the wires named from here on belong to it.
    #[inline(always)]
    fn stage(self, _name: &'static str) {}

    /// Puts `prefix` before the names from here on, so that a stage can be built twice.
    #[inline(always)]
    fn scope(self, _prefix: &'static str) {}

    /// Puts a number after the names from here on, or none: that of a term of a dot product.
    #[inline(always)]
    fn term(self, _number: Option<usize>) {}

    /// Puts a step's number before the names from here on, or none.
    #[inline(always)]
    fn step(self, _number: Option<usize>) {}

    /// Whether a trace shows the wires named from here on. The RTL has them all, and gives a number
    /// to each name that it has met before.
    #[inline(always)]
    fn traced(self, _is_shown: bool) {}

    /// Builds a part that circuits use many times over. Only a hot back end gets a copy of it at
    /// each use: one function that holds all copies is slow to compile.
    #[inline(always)]
    fn instance<Outputs>(self, build: impl FnOnce() -> Outputs) -> Outputs {
        #[inline(never)]
        fn shared<Outputs>(build: impl FnOnce() -> Outputs) -> Outputs {
            build()
        }
        if Self::IS_HOT { build() } else { shared(build) }
    }

    /// A constant bus.
    #[inline(always)]
    fn literal(self, width: u32, value: u32) -> Bus<Self> {
        Bus { hardware: self, bits: self.constant(width, value), width }
    }

    /// A constant bus, just wide enough.
    #[inline(always)]
    fn number(self, value: u32) -> Bus<Self> {
        self.literal(u32::BITS - (value | 1).leading_zeros(), value)
    }

    /// A wire tied to a constant.
    #[inline(always)]
    fn tied(self, value: bool) -> Bit<Self> {
        Bit { hardware: self, flag: self.flag(value) }
    }
}

/// A bus, and how far it was shifted.
pub(crate) struct Shifted<H: Hardware> {
    pub bits: H::Bits,
    pub count: H::Bits,
}

/// A wire's name, and the comment that the RTL gives it.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    pub name: &'static str,
    pub meaning: &'static str,
}

/// An unsigned value on `width` wires. The width may be zero.
#[derive(Clone, Copy)]
pub(crate) struct Bus<H: Hardware> {
    pub hardware: H,
    pub bits: H::Bits,
    pub width: u32,
}

/// A single wire.
#[derive(Clone, Copy)]
pub(crate) struct Bit<H: Hardware> {
    pub hardware: H,
    pub flag: H::Flag,
}

impl<H: Hardware> Bus<H> {
    #[inline(always)]
    fn bus(self, width: u32, bits: H::Bits) -> Self {
        Self { hardware: self.hardware, bits, width }
    }

    #[inline(always)]
    fn test(self, flag: H::Flag) -> Bit<H> {
        Bit { hardware: self.hardware, flag }
    }

    /// With zeros above it, up to `width`.
    #[inline(always)]
    pub fn widened(self, width: u32) -> Self {
        self.bus(width, self.hardware.widen(self, width))
    }

    #[inline(always)]
    fn matched(self, other: Self) -> (Self, Self) {
        let width = self.width.max(other.width);
        (self.widened(width), other.widened(width))
    }

    #[inline(always)]
    pub fn wire(self, name: &'static str, meaning: &'static str) -> Self {
        self.bus(self.width, self.hardware.name(self, Label { name, meaning }, None))
    }

    /// As `wire`, for a significand with `point` bits below the target's last place.
    #[inline(always)]
    pub fn wire_at(self, point: u32, name: &'static str, meaning: &'static str) -> Self {
        self.bus(self.width, self.hardware.name(self, Label { name, meaning }, Some(point)))
    }

    #[inline(always)]
    pub fn slice(self, low: u32, width: u32) -> Self {
        self.bus(width, self.hardware.slice(self, low, width))
    }

    #[inline(always)]
    pub fn top(self, width: u32) -> Self {
        self.slice(self.width - width, width)
    }

    /// The top `width` bits, with zeros below where there are fewer.
    #[inline(always)]
    pub fn leading(self, width: u32) -> Self {
        self.top(width.min(self.width)).append_zeros(width.saturating_sub(self.width))
    }

    #[inline(always)]
    pub fn bit(self, index: u32) -> Bit<H> {
        self.test(self.hardware.pick(self, index))
    }

    #[inline(always)]
    pub fn top_bit(self) -> Bit<H> {
        self.bit(self.width - 1)
    }

    /// The low `width` bits, with zeros above where there are fewer.
    #[inline(always)]
    pub fn resized(self, width: u32) -> Self {
        self.slice(0, width.min(self.width)).widened(width)
    }

    #[inline(always)]
    pub fn append(self, low: Self) -> Self {
        self.bus(self.width + low.width, self.hardware.concat(self, low))
    }

    #[inline(always)]
    pub fn append_zeros(self, count: u32) -> Self {
        self.append(self.hardware.literal(count, 0))
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let width = self.width.max(other.width) + 1;
        self.bus(width, self.hardware.add(self.widened(width), other.widened(width)))
    }

    #[inline(always)]
    pub fn plus_with_carry(self, other: Self, carry: Bit<H>) -> Self {
        let sum = self.plus(other);
        sum.bus(sum.width, self.hardware.add(sum, carry.bus().widened(sum.width)))
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let width = self.width + other.width;
        self.bus(width, self.hardware.multiply(self.widened(width), other.widened(width)))
    }

    /// `other` is no wider than this bus.
    #[inline(always)]
    pub fn wrapping_plus(self, other: Self) -> Self {
        let sum = self.bus(self.width, self.hardware.add(self, other.widened(self.width)));
        self.bus(self.width, self.hardware.wrap(sum))
    }

    /// `other` is as wide as this bus.
    #[inline(always)]
    pub fn wrapping_times(self, other: Self) -> Self {
        let product = self.bus(self.width, self.hardware.multiply(self, other));
        self.bus(self.width, self.hardware.wrap(product))
    }

    /// Its two's complement where `negates` is set.
    #[inline(always)]
    pub fn negated_if(self, negates: Bit<H>) -> Self {
        negates.select(!self, self).wrapping_plus(negates.bus())
    }

    #[inline(always)]
    pub fn saturating_sub(self, other: Self) -> Self {
        let (a, b) = self.matched(other);
        a.bus(a.width, self.hardware.saturating_sub(a, b))
    }

    #[inline(always)]
    pub fn shifted_right(self, amount: Self) -> Self {
        self.bus(self.width, self.hardware.shift_right(self, amount))
    }

    /// Whether a right shift by `amount` drops a 1.
    #[inline(always)]
    pub fn shifts_out(self, amount: Self) -> Bit<H> {
        self.test(self.hardware.shifts_out(self, amount))
    }

    #[inline(always)]
    pub fn is_above(self, other: Self) -> Bit<H> {
        let (a, b) = self.matched(other);
        self.test(self.hardware.greater(a, b))
    }

    #[inline(always)]
    pub fn exceeds(self, value: u32) -> Bit<H> {
        self.is_above(self.hardware.number(value))
    }

    #[inline(always)]
    pub fn equals(self, value: u32) -> Bit<H> {
        self.is_same_as(self.hardware.number(value))
    }

    #[inline(always)]
    pub fn is_same_as(self, other: Self) -> Bit<H> {
        let (a, b) = self.matched(other);
        self.test(self.hardware.equal(a, b))
    }

    #[inline(always)]
    pub fn any(self) -> Bit<H> {
        !self.equals(0)
    }
}

impl<H: Hardware> Bit<H> {
    #[inline(always)]
    pub fn wire(self, name: &'static str, meaning: &'static str) -> Self {
        Self { flag: self.hardware.name_flag(self.flag, Label { name, meaning }), ..self }
    }

    #[inline(always)]
    pub fn select(self, one: Bus<H>, zero: Bus<H>) -> Bus<H> {
        let (one, zero) = one.matched(zero);
        one.bus(one.width, self.hardware.mux(self.flag, one, zero))
    }

    /// As `select`, between single wires.
    #[inline(always)]
    pub fn choose(self, one: Self, zero: Self) -> Self {
        Self { flag: self.hardware.choose(self.flag, one.flag, zero.flag), ..self }
    }

    /// `count` copies of this wire.
    #[inline(always)]
    pub fn repeated(self, count: u32) -> Bus<H> {
        Bus {
            hardware: self.hardware,
            bits: self.hardware.replicate(self.flag, count),
            width: count,
        }
    }

    /// This wire as a bus of width 1.
    #[inline(always)]
    pub fn bus(self) -> Bus<H> {
        Bus { hardware: self.hardware, bits: self.hardware.to_bus(self.flag), width: 1 }
    }
}

impl<H: Hardware> Not for Bus<H> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self.bus(self.width, self.hardware.invert(self))
    }
}

impl<H: Hardware> BitOr for Bus<H> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        let (a, b) = self.matched(other);
        a.bus(a.width, self.hardware.merge(a, b))
    }
}

impl<H: Hardware> Not for Bit<H> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self { flag: self.hardware.not(self.flag), ..self }
    }
}

impl<H: Hardware> BitAnd for Bit<H> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self { flag: self.hardware.and(self.flag, other.flag), ..self }
    }
}

impl<H: Hardware> BitOr for Bit<H> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self { flag: self.hardware.or(self.flag, other.flag), ..self }
    }
}

impl<H: Hardware> BitXor for Bit<H> {
    type Output = Self;
    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        Self { flag: self.hardware.xor(self.flag, other.flag), ..self }
    }
}
