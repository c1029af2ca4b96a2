//! The datapath as a netlist: each named wire with the expression that drives it.
//!
//! Operations on constants are folded, which keeps the RTL short and free of lint warnings.

use std::{cell::RefCell, collections::HashMap};

use super::{
    expression::{Expression, Read, Shape, part},
    naming::{Naming, named_wires},
};
use crate::{
    circuit::{Circuit, Input},
    hardware::{Bus, Hardware, Label},
};

/// A named wire.
pub(crate) struct Net {
    pub stage: &'static str,
    pub name: String,
    pub meaning: &'static str,
    pub width: u32,
    /// The expression that drives it; `None` for an input port.
    pub driver: Option<String>,
    pub reads: Vec<Read>,
    pub is_output: bool,
}

#[derive(Default)]
struct Netlist {
    naming: Naming,
    nets: RefCell<Vec<Net>>,
    /// How many wires have asked for each name.
    names: RefCell<HashMap<String, u32>>,
    expressions: RefCell<Vec<Expression>>,
}

/// A circuit's wires, each after those that it reads.
pub(crate) fn nets(circuit: &impl Circuit) -> Vec<Net> {
    let netlist = Netlist::default();
    let port =
        |_, input: Input| Bus { hardware: &netlist, bits: netlist.port(input), width: input.width };
    for output in circuit.build_on(port).iter().filter(|bus| bus.width > 0) {
        let wire = netlist.get(output.bits).reads[0].wire;
        netlist.nets.borrow_mut()[wire].is_output = true;
    }
    netlist.nets.take()
}

impl Netlist {
    fn get(&self, index: usize) -> Expression {
        self.expressions.borrow()[index].clone()
    }

    fn put(&self, expression: Expression) -> usize {
        let mut expressions = self.expressions.borrow_mut();
        expressions.push(expression);
        expressions.len() - 1
    }

    fn binary(&self, a: usize, operator: &'static str, b: usize) -> usize {
        self.put(Expression::binary(&self.get(a), operator, &self.get(b)))
    }

    fn values(&self, a: usize, b: usize) -> (Option<u32>, Option<u32>) {
        (self.get(a).value(), self.get(b).value())
    }

    fn net(&self, name: &str, meaning: &'static str, width: u32, driver: Option<usize>) -> usize {
        let driver = driver.map(|index| self.get(index));
        let (driver, reads) =
            driver.map_or((None, Vec::new()), |driver| (Some(driver.text), driver.reads));
        let mut name = self.naming.of(name);
        let mut names = self.names.borrow_mut();
        let count = names.entry(name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            name += &format!("_no{count}");
        }
        let net = Net {
            stage: self.naming.stage.get(),
            name,
            meaning,
            width,
            driver,
            reads,
            is_output: false,
        };
        self.nets.borrow_mut().push(net);
        let wire = self.nets.borrow().len() - 1;
        self.read(Read { wire, bits: 0..width })
    }

    /// The bits of a port that `input` stands for. Its lanes come in order, so the first declares it.
    fn port(&self, Input { name, width, lane, lanes }: Input) -> usize {
        let lane = lane.unwrap_or(0) as u32;
        if lane == 0 {
            self.net(name, "", width * lanes as u32, None);
        }
        let wire = self.nets.borrow().len() - 1;
        self.read(Read { wire, bits: lane * width..(lane + 1) * width })
    }

    fn read(&self, read: Read) -> usize {
        let net = &self.nets.borrow()[read.wire];
        self.put(Expression {
            text: part(&net.name, net.width, &read.bits),
            shape: Shape::Part,
            reads: vec![read],
        })
    }

    fn complement(&self, operator: char, index: usize) -> usize {
        let a = self.get(index);
        match a.shape {
            Shape::Complement(inner) => inner,
            Shape::Operation("==") => {
                // The right operand holds no comparison, so the last `==` is the outermost.
                let (left, right) =
                    a.text.rsplit_once(" == ").expect("the shape says that it is there");
                self.put(Expression::of(
                    format!("{left} != {right}"),
                    Shape::Operation("!="),
                    &[&a],
                ))
            }
            _ => self.put(Expression::of(
                format!("{operator}{}", a.operand()),
                Shape::Complement(index),
                &[&a],
            )),
        }
    }
}

/// Buses and flags are indices of expressions.
impl Hardware for &Netlist {
    type Bits = usize;
    type Flag = usize;

    named_wires!();

    fn constant(self, width: u32, value: u32) -> usize {
        self.put(Expression::constant(width, value))
    }

    fn slice(self, a: Bus<Self>, low: u32, width: u32) -> usize {
        let whole = self.get(a.bits);
        match whole.shape {
            _ if width == 0 => self.constant(0, 0),
            _ if width == a.width => a.bits,
            Shape::Part => {
                let start = whole.reads[0].bits.start + low;
                self.read(Read { wire: whole.reads[0].wire, bits: start..start + width })
            }
            _ => {
                unreachable!("Verilog cannot select from an expression: name it with `wire` first")
            }
        }
    }

    fn concat(self, high: Bus<Self>, low: Bus<Self>) -> usize {
        match (high.width, low.width) {
            (0, _) => low.bits,
            (_, 0) => high.bits,
            _ => self.put(Expression::concatenation(&self.get(high.bits), &self.get(low.bits))),
        }
    }

    fn widen(self, a: Bus<Self>, width: u32) -> usize {
        match self.get(a.bits).value() {
            Some(value) => self.constant(width, value),
            None => self.concat(self.literal(width - a.width, 0), a),
        }
    }

    fn add(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        match self.values(a.bits, b.bits) {
            (_, Some(0)) => a.bits,
            (Some(0), _) => b.bits,
            _ => self.binary(a.bits, "+", b.bits),
        }
    }

    /// Each operand has the width of the operation, so Verilog has dropped those bits already.
    fn wrap(self, a: Bus<Self>) -> usize {
        a.bits
    }

    fn replicate(self, a: usize, count: u32) -> usize {
        let wire = self.get(a);
        match (count, wire.value()) {
            (0, _) | (_, Some(0)) => self.constant(count, 0),
            (1, _) => a,
            _ => {
                let text = format!("{{{count}{{{}}}}}", wire.operand());
                self.put(Expression::of(text, Shape::Replication, &[&wire]))
            }
        }
    }

    fn multiply(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        self.binary(a.bits, "*", b.bits)
    }

    fn saturating_sub(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        let difference = Bus { bits: self.binary(a.bits, "-", b.bits), ..a };
        self.mux(self.greater(a, b), difference, self.literal(a.width, 0))
    }

    fn shift_right(self, a: Bus<Self>, amount: Bus<Self>) -> usize {
        self.binary(a.bits, ">>", amount.bits)
    }

    fn shifts_out(self, a: Bus<Self>, amount: Bus<Self>) -> usize {
        let ones = Expression::of(format!("{{{}{{1'b1}}}}", a.width), Shape::Replication, &[]);
        let kept = self.binary(self.put(ones), "<<", amount.bits);
        Bus { bits: self.binary(a.bits, "&", self.complement('~', kept)), ..a }.any().flag
    }

    fn invert(self, a: Bus<Self>) -> usize {
        self.complement('~', a.bits)
    }

    fn merge(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        self.binary(a.bits, "|", b.bits)
    }

    fn greater(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        match self.values(a.bits, b.bits) {
            (Some(0), _) => self.flag(false),
            (_, Some(bound)) if bound.count_ones() == b.width => self.flag(false),
            _ => self.binary(a.bits, ">", b.bits),
        }
    }

    fn equal(self, a: Bus<Self>, b: Bus<Self>) -> usize {
        match self.values(a.bits, b.bits) {
            (Some(a), Some(b)) => self.flag(a == b),
            (_, Some(1)) if a.width == 1 => a.bits,
            (_, Some(0)) if a.width == 1 => self.not(a.bits),
            _ => self.binary(a.bits, "==", b.bits),
        }
    }

    fn mux(self, select: usize, one: Bus<Self>, zero: Bus<Self>) -> usize {
        match (self.get(select).value(), self.values(one.bits, zero.bits)) {
            (Some(0), _) => zero.bits,
            (Some(_), _) => one.bits,
            (_, (Some(a), Some(b))) if a == b => one.bits,
            (_, (Some(1), Some(0))) if one.width == 1 => select,
            _ => self.put(Expression::choice(
                &self.get(select),
                &self.get(one.bits),
                &self.get(zero.bits),
            )),
        }
    }

    fn flag(self, value: bool) -> usize {
        self.constant(1, value.into())
    }

    fn and(self, a: usize, b: usize) -> usize {
        match self.values(a, b) {
            (Some(0), _) | (_, Some(1)) => a,
            (_, Some(0)) | (Some(1), _) => b,
            _ => self.binary(a, "&", b),
        }
    }

    fn or(self, a: usize, b: usize) -> usize {
        match self.values(a, b) {
            (Some(1), _) | (_, Some(0)) => a,
            (_, Some(1)) | (Some(0), _) => b,
            _ => self.binary(a, "|", b),
        }
    }

    fn xor(self, a: usize, b: usize) -> usize {
        self.binary(a, "^", b)
    }

    fn choose(self, select: usize, one: usize, zero: usize) -> usize {
        let bus = |bits| Bus { hardware: self, bits, width: 1 };
        self.mux(select, bus(one), bus(zero))
    }

    fn not(self, a: usize) -> usize {
        match self.get(a).value() {
            Some(value) => self.flag(value == 0),
            None => self.complement('!', a),
        }
    }

    fn name(self, a: Bus<Self>, label: Label, _point: Option<u32>) -> usize {
        self.net(label.name, label.meaning, a.width, Some(a.bits))
    }

    fn name_flag(self, a: usize, label: Label) -> usize {
        self.net(label.name, label.meaning, 1, Some(a))
    }
}
