//! Right converters with wrong wires: stuck, inverted or exchanged bits, and exchanged lanes.

use sr_spec::{Flags, Spec, Word};

/// Wider ports have too many pairs of bits to try one against another.
const WIDEST_FOR_PAIRS: u32 = 32;

/// Where the wires are wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Port {
    X,
    R,
    /// The random words of these lanes, a bit for each, once they are drawn from `r`.
    Words(u8),
    Y,
    Flags,
}

/// What is wrong with them.
#[derive(Debug, Clone)]
enum Wires {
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
pub(super) struct Miswiring {
    pub port: Port,
    wires: Wires,
    pub description: String,
}

impl Miswiring {
    /// What arrives at the port when `word` is sent.
    pub fn carry(&self, word: Word) -> Word {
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

    /// The random word that arrives at `lane`.
    pub fn lane_word(&self, spec: &Spec, r: Word, lane: usize) -> Word {
        match (&self.wires, self.port) {
            (Wires::Lanes(order), _) => spec.lane_word(r, order[lane]),
            (_, Port::Words(lanes)) if lanes >> lane & 1 == 1 => {
                self.carry(spec.lane_word(r, lane))
            }
            _ => spec.lane_word(r, lane),
        }
    }

    /// Every wiring fault that is looked for.
    pub fn all(spec: &Spec) -> Vec<Self> {
        let mut list = List(Vec::new());
        if spec.lane_count() > 1 {
            list.lanes(spec);
            list.lane_words(spec);
        }
        list.random_word(Port::R, spec.r_bits(), "");
        list.single_bits(Port::Y, "result", spec.y_bits(), "");
        list.swaps(Port::Y, "result", spec.y_bits().min(WIDEST_FOR_PAIRS), "");
        list.single_bits(Port::X, "input", spec.x_bits(), "");
        for count in 2..spec.exact_bits() {
            let low = |bits, lane| spec.with_lane_input(bits, lane, (1 << count) - 1);
            let bits = (0..spec.lane_count()).fold(Word::ZERO, low);
            let description = format!("the low {count} input bits are ignored");
            list.add(Port::X, Wires::Stuck { bits, high: false }, description);
        }
        list.flags();
        list.0
    }
}

struct List(Vec<Miswiring>);

impl List {
    fn add(&mut self, port: Port, wires: Wires, description: String) {
        self.0.push(Miswiring { port, wires, description });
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
        for (a, b) in pairs(width) {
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
        if port == Port::R {
            self.add(port, reversal(width), "the random word's bits are reversed".to_owned());
        }
        for count in 2..width {
            let low = Word::ones(count);
            self.stuck(port, low, &format!("the low {count} random bits are"), place);
            let top = low << (width - count);
            self.stuck(port, top, &format!("the top {count} random bits are"), place);
        }
        if port == Port::R || width <= WIDEST_FOR_PAIRS {
            self.swaps(port, "random", width, place);
        }
        if width <= WIDEST_FOR_PAIRS {
            for (to, from) in pairs(width).flat_map(|(a, b)| [(a, b), (b, a)]) {
                let description = format!("random bit {to} is a copy of bit {from}{place}");
                self.add(port, Wires::Moved(vec![(to, from)]), description);
            }
        }
    }

    fn flags(&mut self) {
        for flag in Flags::all() {
            let bits = Word::from(flag.bits());
            for (high, when) in [(false, "never"), (true, "always")] {
                let description = format!("the {flag} flag is {when} raised");
                self.add(Port::Flags, Wires::Stuck { bits, high }, description);
            }
            for other in Flags::all().iter().filter(|other| *other > flag) {
                let (a, b) = (flag.bits().ilog2(), other.bits().ilog2());
                let description = format!("the {flag} and {other} flags are swapped");
                self.add(Port::Flags, Wires::Moved(vec![(a, b), (b, a)]), description);
            }
        }
        let none = Wires::Stuck { bits: Word::ones(Flags::WIDTH), high: false };
        self.add(Port::Flags, none, "no flag is ever raised".to_owned());
    }

    fn lanes(&mut self, spec: &Spec) {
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
            self.add(Port::Y, moved(spec.lane_bits()), format!("{how} in the result"));
            self.add(Port::X, moved(spec.source().width()), format!("{how} in the input"));
            self.add(Port::Words(0), Wires::Lanes(order), format!("{how} in the random words"));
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
            let names = (0..count).filter(|lane| lanes >> lane & 1 == 1).map(|it| it.to_string());
            let names = names.collect::<Vec<_>>().join(" and in lane ");
            let description = format!("the random word's bits are reversed in lane {names}");
            self.add(Port::Words(lanes), reversal(spec.bits()), description);
        }
        // Where a lane has operand bits of its own, a fault in its word is a fault in `r`.
        for lane in 0..count {
            let is_shared = |bit| (0..count).any(|it| it != lane && spec.wiring(it).contains(bit));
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
