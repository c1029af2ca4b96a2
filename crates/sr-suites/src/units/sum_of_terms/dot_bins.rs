//! The bins that only a dot product has.
//!
//! Each is found by asking the definition again, with a term taken away or a key changed by one.
//! That is done only where few terms are not zero: among many, no one of them can be blamed.

use sr_ref::{Dyadic, Reference};
use sr_spec::{Class, Word};

use super::unit::{Evaluated, Stimulus, Unit, shortened};
use crate::plan::rounding::sign_name;

/// The most terms that are not zero, in a vector whose terms have bins.
const FEW_TERMS: usize = 4;
/// A term that lies deeper than this has a bin for its depth, but not one in each position.
const DEEPEST_BY_TERM: i32 = 32;

/// Unless it says otherwise, a member is the number of a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum DotBin {
    /// An infinity or a NaN in this factor, or in c, decides the result.
    Special {
        factor: u8,
        class: Class,
        negative: bool,
        is_times_zero: bool,
    },
    /// Infinities of both signs.
    InfinitiesCancel,
    /// The one term that is +0 among negative zeros; one more member for none.
    ZeroSign,
    /// A member is how far the lowest one of a term that shows lies below the greatest exponent.
    Depth {
        term: Option<u8>,
    },
    /// The term has a one at the last place inside the window or the first outside, which decides.
    WindowEdge {
        is_inside: bool,
        negative: bool,
    },
    /// The term sets the window, and that decides.
    Greatest,
    /// A member is how many places the sum's leading one lies above the greatest exponent.
    Growth {
        negative: bool,
    },
    /// The term cancels with another, and leaves a third.
    Cancels,
    /// A zero product would move the window if it had an exponent.
    ZeroProduct {
        factor: u8,
    },
    SubnormalFactor {
        factor: u8,
    },
    /// A member is the number of a rounding inside the unit.
    Inner {
        away: bool,
        is_tie: bool,
    },
}

pub(super) struct Observer {
    /// The definitions with a window of one place fewer and one more.
    neighbours: [Option<Reference>; 2],
}

/// A finite term that is not zero.
struct Live {
    number: usize,
    value: Dyadic,
    /// As the window counts it.
    exponent: i32,
}

impl Observer {
    pub fn new(unit: &Unit) -> Self {
        let with_window = |change: i32| {
            let places = unit.spec.window()? as i32 + change;
            unit.spec.with("window", &places.to_string()).ok().as_ref().map(Reference::new)
        };
        Self { neighbours: [-1, 1].map(with_window) }
    }

    pub fn observe(
        &self,
        unit: &Unit,
        stimulus: &Stimulus,
        evaluated: &Evaluated,
        on_hit: &mut dyn FnMut(DotBin, u32),
    ) {
        let y = evaluated.response.at(stimulus.last_word()).y;
        let mut vector = Vector { unit, stimulus, y, on_hit };
        let values: Vec<_> =
            (0..unit.terms.len()).map(|term| unit.term_value(term, &stimulus.codes)).collect();
        if values.contains(&None) {
            return vector.specials(&values);
        }
        let live = values.iter().flatten().enumerate().filter(|(_, value)| !value.is_zero());
        let live: Vec<_> = live
            .map(|(number, &value)| Live { number, value, exponent: vector.exponent(number) })
            .collect();
        let Some(greatest) = live.iter().map(|term| term.exponent).max() else {
            return vector.zero_sign();
        };
        vector.growth(greatest, evaluated);
        if live.len() <= FEW_TERMS {
            vector.terms(&live, greatest);
            vector.window_edges(&live, greatest, &self.neighbours);
            vector.inner_roundings(evaluated);
        }
    }
}

/// One vector, with its result.
struct Vector<'a> {
    unit: &'a Unit,
    stimulus: &'a Stimulus,
    y: Word,
    on_hit: &'a mut dyn FnMut(DotBin, u32),
}

impl Vector<'_> {
    fn hit(&mut self, bin: DotBin, member: usize) {
        (self.on_hit)(bin, member as u32);
    }

    fn class(&self, slot: usize) -> Class {
        self.unit.formats[slot].split(self.stimulus.codes[slot]).class
    }

    fn exponent(&self, term: usize) -> i32 {
        let of_slot = |slot: usize| {
            let format = self.unit.formats[slot];
            format.split(self.stimulus.codes[slot]).exponent + format.fraction_bits() as i32
        };
        self.unit.terms[term].slots().map(of_slot).sum()
    }

    fn shows(&self, change: impl FnOnce(&mut Stimulus)) -> bool {
        let mut changed = self.stimulus.clone();
        change(&mut changed);
        Unit::result_by(self.unit.reference(), &changed) != self.y
    }

    fn specials(&mut self, values: &[Option<Dyadic>]) {
        let special: Vec<_> = (0..values.len()).filter(|&term| values[term].is_none()).collect();
        for &number in special.iter().filter(|_| special.len() <= 2) {
            let term = self.unit.terms[number];
            if !self.shows(|changed| term.slots().for_each(|slot| changed.codes[slot] = 0)) {
                continue;
            } else if special.len() == 2 {
                self.hit(DotBin::InfinitiesCancel, number);
                continue;
            }
            let is_times_zero = term.slots().any(|slot| self.class(slot) == Class::Zero);
            for (factor, slot) in (0..).zip(term.slots()) {
                let parts = self.unit.formats[slot].split(self.stimulus.codes[slot]);
                if matches!(parts.class, Class::Infinite | Class::Nan) {
                    let (class, negative) = (parts.class, parts.negative);
                    self.hit(DotBin::Special { factor, class, negative, is_times_zero }, number);
                }
            }
        }
    }

    fn zero_sign(&mut self) {
        let (unit, codes) = (self.unit, &self.stimulus.codes);
        let signs = |term: usize| {
            unit.terms[term]
                .slots()
                .filter(|&slot| unit.formats[slot].split(codes[slot]).negative)
                .count()
        };
        let positive: Vec<_> = (0..unit.terms.len()).filter(|&term| signs(term) % 2 == 0).collect();
        if positive.len() <= 1 && unit.spec.target().has_negative_zero() {
            self.hit(DotBin::ZeroSign, positive.first().copied().unwrap_or(unit.terms.len()));
        }
    }

    fn growth(&mut self, greatest: i32, evaluated: &Evaluated) {
        let is_rounded = evaluated.response.toward().y != evaluated.response.away().y;
        if let Some(sum) = evaluated.value.filter(|_| is_rounded)
            && let places @ 1..64 = sum.lead() - greatest
        {
            self.hit(DotBin::Growth { negative: sum.is_negative() }, places as usize);
        }
    }

    fn terms(&mut self, live: &[Live], greatest: i32) {
        for Live { number, value, .. } in live {
            let term = self.unit.terms[*number];
            if !self.shows(|changed| changed.codes[term.slot] = 0) {
                continue;
            }
            let lowest_one = value.last + value.units.trailing_zeros() as i32;
            if let depth @ 0..256 = greatest - lowest_one
                && live.len() > 1
            {
                let term = (depth <= DEEPEST_BY_TERM).then_some(*number as u8);
                self.hit(DotBin::Depth { term }, depth as usize);
            }
            if live.len() > 2 && live.iter().any(|other| other.value == -*value) {
                self.hit(DotBin::Cancels, *number);
            }
            for (factor, slot) in (0..).zip(term.slots()) {
                if self.class(slot) == Class::Subnormal && live.len() > 1 {
                    self.hit(DotBin::SubnormalFactor { factor }, *number);
                }
            }
        }
        for (number, term) in
            self.unit.terms.iter().enumerate().filter(|(_, term)| term.factor.is_some())
        {
            let zeros: Vec<_> = (0..)
                .zip(term.slots())
                .filter(|&(_, slot)| self.class(slot) == Class::Zero)
                .collect();
            if let [(factor, slot)] = zeros[..]
                && self.exponent(number) > greatest
                && self.shows(|changed| changed.codes[slot] = 1)
            {
                self.hit(DotBin::ZeroProduct { factor }, number);
            }
        }
    }

    fn window_edges(&mut self, live: &[Live], greatest: i32, neighbours: &[Option<Reference>; 2]) {
        let Some(places) = self.unit.spec.window() else { return };
        for (neighbour, is_inside) in neighbours.iter().zip([true, false]) {
            let position = greatest - places as i32 + i32::from(is_inside);
            let at_edge: Vec<_> =
                live.iter().filter(|term| term.value.bits_from(position) & 1 == 1).collect();
            if let ([term], Some(neighbour)) = (&at_edge[..], neighbour)
                && Unit::result_by(neighbour, self.stimulus) != self.y
            {
                self.hit(
                    DotBin::WindowEdge { is_inside, negative: term.value.is_negative() },
                    term.number,
                );
                let setters: Vec<_> =
                    live.iter().filter(|term| term.exponent == greatest).collect();
                if let [setter] = setters[..] {
                    self.hit(DotBin::Greatest, setter.number);
                }
            }
        }
    }

    fn inner_roundings(&mut self, evaluated: &Evaluated) {
        let has_words = self.unit.spec.word_count() > 1;
        for (number, rounding) in evaluated.inner.iter().enumerate() {
            let (response, Some(value)) =
                (rounding.response, rounding.value.as_ref().map(shortened))
            else {
                continue;
            };
            if response.toward().y == response.away().y {
                continue;
            }
            let shows = match response.threshold().filter(|_| has_words) {
                Some(threshold) => {
                    let word = self.stimulus.words[number];
                    let across = if word == threshold { threshold - Word::ONE } else { threshold };
                    (word == threshold || word + Word::ONE == threshold)
                        && self.shows(|changed| changed.words[number] = across)
                }
                // With no word to change, it must be plain that the result is this rounding's.
                None => {
                    !has_words
                        && evaluated.value
                            == Dyadic::of_code(rounding.format, rounding.outcome.y.low_u64())
                }
            };
            let last_place = rounding.format.last_place(value.lead());
            let is_tie = value.below(last_place).single_bit() == Some(last_place - 1);
            if shows {
                self.hit(
                    DotBin::Inner { away: rounding.outcome.y == response.away().y, is_tie },
                    number,
                );
            }
        }
    }
}

impl DotBin {
    pub fn family(self) -> &'static str {
        match self {
            Self::Special { .. } | Self::InfinitiesCancel | Self::ZeroSign => "special",
            Self::Depth { .. } => "depth",
            Self::WindowEdge { .. } | Self::Greatest => "window",
            Self::Growth { .. } => "growth",
            Self::Cancels => "cancellation",
            Self::ZeroProduct { .. } | Self::SubnormalFactor { .. } => "factor",
            Self::Inner { .. } => "inner-rounding",
        }
    }

    pub fn describe(self, unit: &Unit, member: u32) -> String {
        let term = unit.term_name(member as usize);
        let factor_name = |factor: u8| {
            let slot = unit.terms[member as usize].slots().nth(factor.into());
            unit.slot_name(slot.unwrap_or_default())
        };
        match self {
            Self::Special { factor, class, negative, is_times_zero } => {
                let (sign, other) = (
                    if negative { '-' } else { '+' },
                    if is_times_zero { " times zero" } else { "" },
                );
                let value = if class == Class::Nan { "NaN" } else { "infinity" };
                format!("{} is {sign}{value}{other}", factor_name(factor))
            }
            Self::InfinitiesCancel => format!("{term} is one of two terms that are not finite"),
            Self::ZeroSign if member as usize == unit.terms.len() => "every term is -0".to_owned(),
            Self::ZeroSign => format!("every term is -0 but {term}"),
            Self::Depth { term } => {
                let term = term.map_or("a term".to_owned(), |term| unit.term_name(term.into()));
                format!("{term} ends {member} places below the greatest exponent")
            }
            Self::WindowEdge { is_inside, negative } => {
                let place =
                    if is_inside { "the last place inside" } else { "the first place outside" };
                format!("{term} decides at {place} the window ({})", sign_name(negative))
            }
            Self::Greatest => format!("{term} alone sets the window"),
            Self::Growth { negative } => {
                let sign = sign_name(negative);
                format!("the sum starts {member} places above the greatest exponent ({sign})")
            }
            Self::Cancels => format!("{term} cancels with another and leaves a third"),
            Self::ZeroProduct { factor } => {
                format!("{} is zero beside a huge factor", factor_name(factor))
            }
            Self::SubnormalFactor { factor } => format!("{} is subnormal", factor_name(factor)),
            Self::Inner { away, is_tie } => {
                let (value, way) = (
                    if is_tie { "a tie" } else { "a value" },
                    if away { "away from" } else { "toward" },
                );
                format!("rounding {member} takes {value} {way} zero")
            }
        }
    }
}
