//! A right unit with wrong wires.

use sr_spec::{Batch, Role, Signature, Unit, Word};

use crate::diagnose::cases::Cases;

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

    /// Whether it is a flag's, and so says no more than what the design does.
    pub fn is_in_flags(&self, signature: &Signature) -> bool {
        matches!(self.port, Port::Field(field) if signature[field].role() == Role::Flags)
    }

    /// What `unit` gives the inputs of `batch` through these wires.
    pub fn predict(&self, unit: &impl Unit, batch: &Batch) -> Batch {
        let Port::Field(field) = self.port else { unreachable!("lanes' words are no field") };
        let (mut batch, is_input) = (batch.clone(), unit.signature()[field].is_input());
        if is_input {
            self.carry_field(&mut batch, field);
        }
        unit.fill(&mut batch);
        if !is_input {
            self.carry_field(&mut batch, field);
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
            let word = self.carry((0..lanes).fold(Word::ZERO, |word, it| word | lane(it)));
            (0..lanes).for_each(|it| batch.set_lane(index, field, it, word >> (it as u32 * bits)));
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
