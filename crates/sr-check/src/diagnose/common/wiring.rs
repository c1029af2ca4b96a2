//! The miswirings that are looked for: stuck, inverted or exchanged bits, and exchanged lanes.

use sr_spec::{Batch, Field, Flags, Role, Signature, Spec, Unit, Word};

use crate::diagnose::{types::cases::Cases, units::model::Model};

/// Wider ports have too many pairs of bits to try one against another.
const WIDEST_FOR_PAIRS: u32 = 32;

/// Every miswiring of `model`'s ports. Those that mix two bits up are many, and come only with
/// `with_pairs`.
pub(crate) fn miswirings(model: &Model, with_pairs: bool) -> Vec<Miswiring> {
    let (spec, signature) = (model.spec(), model.whole.signature());
    let mut list = List { all: Vec::new(), with_pairs };
    if model.lanes() > 1 {
        list.lanes(spec, signature);
    }
    if model.lanes() > 1 && spec.r_bits() > 0 {
        list.lane_words(spec);
    }
    let is_one_operand =
        signature.inputs().iter().filter(|field| field.role() == Role::Operand).count() == 1;
    for role in [Role::Random, Role::Result, Role::Scale, Role::Operand, Role::Flags] {
        let fields = signature.fields().iter().enumerate();
        for (index, field) in
            fields.filter(|(_, field)| field.role() == role && field.bits() <= Word::BITS)
        {
            let port = Port::Field(index);
            match role {
                Role::Random => list.random_word(port, field.bits(), ""),
                Role::Flags => list.flags(port),
                Role::Operand if is_one_operand => list.operand(port, field, "input", spec),
                Role::Operand => list.operand(port, field, &format!("`{}`", field.name()), spec),
                _ => {
                    let noun = if role == Role::Scale { "scale" } else { "result" };
                    list.single_bits(port, noun, field.bits(), "");
                    list.swaps(port, noun, field.bits().min(WIDEST_FOR_PAIRS), "");
                }
            }
        }
    }
    list.all
}

struct List {
    all: Vec<Miswiring>,
    with_pairs: bool,
}

impl List {
    fn add(&mut self, port: Port, wires: Wires, description: String) {
        self.all.push(Miswiring { port, wires, description });
    }

    fn stuck(&mut self, port: Port, bits: Word, subject: &str, place: &str) {
        for high in [false, true] {
            let description = format!("{subject} stuck at {}{place}", u8::from(high));
            self.add(port, Wires::Stuck { bits, high }, description);
        }
    }

    fn single_bits(&mut self, port: Port, noun: &str, width: u32, place: &str) {
        for bit in 0..width {
            self.stuck(port, Word::ONE << bit, &format!("{noun} bit {bit} is"), place);
            let description = format!("{noun} bit {bit} is inverted{place}");
            self.add(port, Wires::Inverted(Word::ONE << bit), description);
        }
    }

    fn swaps(&mut self, port: Port, noun: &str, width: u32, place: &str) {
        for (a, b) in pairs(if self.with_pairs { width } else { 0 }) {
            let description = format!("{noun} bits {a} and {b} are swapped{place}");
            self.add(port, Wires::Moved(vec![(a, b), (b, a)]), description);
        }
    }

    fn random_word(&mut self, port: Port, width: u32, place: &str) {
        self.single_bits(port, "random", width, place);
        if width < 2 {
            return;
        }
        let all = Word::ones(width);
        self.stuck(port, all, "the random word is", place);
        self.add(port, Wires::Inverted(all), format!("the random word is inverted{place}"));
        let is_operand = matches!(port, Port::Field(_));
        if is_operand {
            self.add(port, reversal(width), "the random word's bits are reversed".to_owned());
        }
        for count in 2..width {
            let low = Word::ones(count);
            self.stuck(port, low, &format!("the low {count} random bits are"), place);
            let top = low << (width - count);
            self.stuck(port, top, &format!("the top {count} random bits are"), place);
        }
        if is_operand || width <= WIDEST_FOR_PAIRS {
            self.swaps(port, "random", width, place);
        }
        if self.with_pairs && width <= WIDEST_FOR_PAIRS {
            for (to, from) in pairs(width).flat_map(|(a, b)| [(a, b), (b, a)]) {
                let description = format!("random bit {to} is a copy of bit {from}{place}");
                self.add(port, Wires::Moved(vec![(to, from)]), description);
            }
        }
    }

    fn operand(&mut self, port: Port, field: &Field, noun: &str, spec: &Spec) {
        self.single_bits(port, noun, field.bits(), "");
        let precision = field.format().map_or(0, |format| format.precision());
        for count in 2..precision.saturating_sub(spec.target().precision()) {
            let low = |lane: usize| Word::ones(count) << (lane as u32 * field.lane_bits());
            let bits = (0..field.lanes()).fold(Word::ZERO, |bits, lane| bits | low(lane));
            let description = format!("the low {count} {noun} bits are ignored");
            self.add(port, Wires::Stuck { bits, high: false }, description);
        }
    }

    fn flags(&mut self, port: Port) {
        for flag in Flags::all() {
            let bits = Word::from(flag.bits());
            for (high, when) in [(false, "never"), (true, "always")] {
                let description = format!("the {flag} flag is {when} raised");
                self.add(port, Wires::Stuck { bits, high }, description);
            }
            self.add(port, Wires::Inverted(bits), format!("the {flag} flag is inverted"));
            for other in Flags::all().iter().filter(|other| *other > flag) {
                let (a, b) = (flag.bits().ilog2(), other.bits().ilog2());
                let description = format!("the {flag} and {other} flags are swapped");
                self.add(port, Wires::Moved(vec![(a, b), (b, a)]), description);
            }
        }
        let none = Wires::Stuck { bits: Word::ones(Flags::WIDTH), high: false };
        self.add(port, none, "no flag is ever raised".to_owned());
    }

    fn lanes(&mut self, spec: &Spec, signature: &Signature) {
        let count = spec.lane_count();
        let mut orders = Vec::new();
        for (a, b) in pairs(count as u32) {
            let mut order: Vec<_> = (0..count).collect();
            order.swap(a as usize, b as usize);
            orders.push((order, format!("lanes {a} and {b} are swapped")));
        }
        if count > 3 {
            orders.push(((0..count).rev().collect(), "the lanes are in reverse order".to_owned()));
        }
        for (order, how) in orders {
            let moved = |width: u32| {
                let from = |bit: u32| order[(bit / width) as usize] as u32 * width + bit % width;
                Wires::Moved((0..width * count as u32).map(|bit| (bit, from(bit))).collect())
            };
            for (role, noun) in [(Role::Result, "result"), (Role::Operand, "input")] {
                let fields = signature.with_role(role).into_iter();
                for field in fields.filter(|&index| signature[index].bits() <= Word::BITS) {
                    let wires = moved(signature[field].lane_bits());
                    self.add(Port::Field(field), wires, format!("{how} in the {noun}"));
                }
            }
            if spec.r_bits() > 0 {
                self.add(Port::Words(0), Wires::Lanes(order), format!("{how} in the random words"));
            }
        }
    }

    fn lane_words(&mut self, spec: &Spec) {
        let count = spec.lane_count();
        for from in 0..count {
            let description = format!("every lane uses the random word of lane {from}");
            self.add(Port::Words(0), Wires::Lanes(vec![from; count]), description);
            for lane in (0..count).filter(|&lane| lane != from && count > 2) {
                let mut order: Vec<_> = (0..count).collect();
                order[lane] = from;
                let description = format!("lane {lane} uses the random word of lane {from}");
                self.add(Port::Words(0), Wires::Lanes(order), description);
            }
        }
        for lanes in 1..=u8::MAX >> (8 - count) {
            let names =
                (0..count).filter(|lane| lanes >> lane & 1 == 1).map(|lane| lane.to_string());
            let names = names.collect::<Vec<_>>().join(" and in lane ");
            let description = format!("the random word's bits are reversed in lane {names}");
            self.add(Port::Words(lanes), reversal(spec.bits()), description);
        }
        // Where a lane has operand bits of its own, a fault in its word is a fault in `r`.
        for lane in 0..count {
            let is_shared =
                |bit| (0..count).any(|other| other != lane && spec.wiring(other).contains(bit));
            if spec.wiring(lane).iter().any(is_shared) {
                let place = format!(" in lane {lane}'s word");
                self.random_word(Port::Words(1 << lane), spec.bits(), &place);
            }
        }
    }
}

fn pairs(count: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

fn reversal(width: u32) -> Wires {
    Wires::Moved((0..width).zip((0..width).rev()).collect())
}

/// Where the wires are wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Port {
    /// A field of the signature.
    Field(usize),
    /// The random words of these lanes, a bit for each, once they are drawn from the operand.
    Words(u8),
}

/// What is wrong with them.
#[derive(Debug, Clone)]
pub(super) enum Wires {
    Stuck {
        bits: Word,
        high: bool,
    },
    Inverted(Word),
    /// Each `(to, from)` drives one bit from another.
    Moved(Vec<(u32, u32)>),
    /// The word is that of another lane: lane i takes that of `order[i]`.
    Lanes(Vec<usize>),
}

/// One wiring fault.
#[derive(Debug, Clone)]
pub(crate) struct Miswiring {
    pub(super) port: Port,
    pub(super) wires: Wires,
    pub description: String,
}

impl Miswiring {
    /// Whether it needs [`predict_cases`](Self::predict_cases), and not [`predict`](Self::predict).
    pub fn is_between_operand_and_lanes(&self) -> bool {
        matches!(self.port, Port::Words(_))
    }

    /// Whether it is in a field that has `role`.
    pub fn is_in(&self, role: Role, signature: &Signature) -> bool {
        match self.port {
            Port::Field(field) => signature[field].role() == role,
            Port::Words(_) => role == Role::Random,
        }
    }

    /// What `unit` gives through these wires. `right` has the inputs, and what it gives them itself.
    pub fn predict(&self, unit: &impl Unit, right: &Batch) -> Batch {
        let Port::Field(field) = self.port else { unreachable!("lanes' words are no field") };
        let mut batch = right.clone();
        self.carry_field(&mut batch, field);
        if unit.signature()[field].is_input() && batch.field(field) != right.field(field) {
            unit.fill(&mut batch);
        }
        batch
    }

    /// What the unit for one `lane` gives the `cases` of whole vectors.
    pub fn predict_cases(&self, lane: &impl Unit, cases: &Cases) -> Batch {
        let mut batch = cases.right.clone();
        let field = batch.signature().with_role(Role::Random).expect("the lanes have words");
        for case in cases.iter() {
            let word = match (&self.wires, self.port) {
                (Wires::Lanes(order), _) => {
                    cases.case(case.index - case.lane() + order[case.lane()]).word()
                }
                (_, Port::Words(lanes)) if lanes >> case.lane() & 1 == 1 => self.carry(case.word()),
                _ => continue,
            };
            batch.set_lane(case.index, field, 0, word);
        }
        lane.fill(&mut batch);
        batch
    }

    fn carry_field(&self, batch: &mut Batch, field: usize) {
        let (lanes, bits) =
            (batch.signature()[field].lanes(), batch.signature()[field].lane_bits());
        for index in 0..batch.len() {
            let lane = |lane: usize| batch.lane(index, field, lane) << (lane as u32 * bits);
            let word = self.carry((0..lanes).fold(Word::ZERO, |word, number| word | lane(number)));
            (0..lanes).for_each(|number| {
                batch.set_lane(index, field, number, word >> (number as u32 * bits))
            });
        }
    }

    /// What arrives at the port when `word` is sent.
    fn carry(&self, word: Word) -> Word {
        match &self.wires {
            Wires::Stuck { bits, high: true } => word | *bits,
            Wires::Stuck { bits, high: false } => word & !*bits,
            Wires::Inverted(bits) => word ^ *bits,
            Wires::Moved(moves) => {
                moves.iter().fold(word, |moved, &(to, from)| moved.with_bit(to, word.bit(from)))
            }
            Wires::Lanes(_) => word,
        }
    }
}
