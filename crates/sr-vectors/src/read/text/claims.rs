//! What is known of a format while it is being bound: which of its numbers claims to be which field.

use std::{
    cell::{Cell, OnceCell},
    ops::Range,
};

use sr_lists::Order;

use super::{
    mask::{Masked, Rules},
    names::{Meaning, Name, Rank},
    number::{Base, Fit, has_digit, is_decimal_literal},
    pattern::Hole,
    token::{Kind, Line},
};
use crate::read::form::Form;

/// A format's first line, and later lines of it that settle what one line leaves open.
pub(super) struct Sample<'a> {
    pub first: &'a Masked,
    pub later: Vec<Line>,
    /// How many lines were searched for the later ones.
    pub searched: usize,
    /// Looking ahead costs time and may wait for a pipe, so it is done only once it is asked for.
    pub was_consulted: Cell<bool>,
}

impl<'a> Sample<'a> {
    pub fn new(first: &'a Masked) -> Self {
        Self { first, later: Vec::new(), searched: 0, was_consulted: Cell::new(false) }
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> + Clone {
        self.was_consulted.set(true);
        [&self.first.line].into_iter().chain(&self.later)
    }

    /// The text of one token on each line.
    pub fn column(&self, token: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.lines().map(move |line| line.word(token))
    }
}

/// What a token is for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Use {
    /// A word.
    #[default]
    Text,
    /// It has a [`Claim`].
    Claimed,
    /// `--ignore` or a pattern's `{_}` covers it.
    Waived,
    /// A time, a line number or a count, by the marks around it: `@40`, `cycle=7`, `10 vectors`.
    Bookkeeping,
    /// Bookkeeping by a word that may also just stand before a vector: `test 38 38 40`.
    Count,
    /// Nothing explains it.
    Loose,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Slot<'a> {
    pub purpose: Use,
    /// The word before it, or the heading of its column.
    pub label: &'a [u8],
    pub meaning: Meaning,
    /// Whether the label is surely one: it has `=` or `:`, or is a heading.
    pub is_signed: bool,
    /// Whether it stands in free text: in quotes, or in a cell of several words.
    pub is_in_note: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Claim {
    pub name: Name,
    pub token: usize,
    /// Which part of the token it is, if that is a memory word.
    pub part: Option<usize>,
}

pub(super) struct Claims<'a> {
    pub rules: &'a Rules,
    pub form: &'a Form,
    pub line: &'a Line,
    pub sample: &'a Sample<'a>,
    /// One for each token.
    pub slots: Vec<Slot<'a>>,
    pub claims: Vec<Claim>,
    has_decimal_lists: OnceCell<bool>,
}

impl<'a> Claims<'a> {
    /// Only what a `--pattern` says is claimed so far.
    pub fn new(rules: &'a Rules, sample: &'a Sample<'a>) -> Self {
        let line = &sample.first.line;
        let slot = |index: usize| {
            let purpose = match line.tokens[index].kind {
                Kind::Word => Use::Text,
                Kind::Time => Use::Bookkeeping,
                Kind::Number | Kind::Garbled => Use::Loose,
            };
            Slot { purpose, ..Slot::default() }
        };
        let slots = (0..line.len()).map(slot).collect();
        let mut claims = Self {
            rules,
            form: &rules.form,
            line,
            sample,
            slots,
            claims: Vec::new(),
            has_decimal_lists: OnceCell::new(),
        };
        for &(token, hole) in &sample.first.holes {
            match hole {
                Hole::Field(name) => claims.claim(name, token),
                Hole::Any => claims.slots[token].purpose = Use::Waived,
            }
        }
        claims
    }

    pub fn claim(&mut self, name: Name, token: usize) {
        self.slots[token].purpose = Use::Claimed;
        self.claims.push(Claim { name, token, part: None });
    }

    /// Takes `tokens` as the lanes of a field, lane 0 first.
    pub fn claim_lanes(&mut self, name: Name, tokens: Range<usize>) {
        for (lane, token) in tokens.enumerate() {
            self.claim(Name { lane: Some(lane), ..name }, token);
        }
    }

    pub fn has(&self, field: usize) -> bool {
        self.claims.iter().any(|claim| claim.name.field == field)
    }

    /// Whether a number that may be judged claims `field`.
    pub fn has_judged(&self, field: usize) -> bool {
        self.claims
            .iter()
            .any(|claim| claim.name.field == field && claim.name.rank > Rank::Expected)
    }

    /// Whether the token is meant as a number, and is no word such as `a` or `be`.
    pub fn is_numeral(&self, token: usize) -> bool {
        let line = self.line;
        let ends_phrase = !line.is(token + 1, Kind::Word) && !line.is_among(token, "add fadd bad");
        has_digit(line.word(token)) || self.slots[token].is_signed || ends_phrase
    }

    /// Whether the token may still become a field.
    pub fn is_free(&self, token: usize) -> bool {
        self.slots.get(token).is_some_and(|slot| matches!(slot.purpose, Use::Loose | Use::Count))
    }

    /// The runs of free numbers that stand side by side, outside notes.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for token in 0..self.line.len() {
            if !self.is_free(token) || self.slots[token].is_in_note {
                continue;
            }
            let is_apart =
                self.line.has_before(token, b"([{}]#@!/\n") || self.line.before(token) == b":";
            match runs.last_mut() {
                Some(run) if run.end == token && !is_apart => run.end += 1,
                _ => runs.push(token..token + 1),
            }
        }
        runs
    }

    /// Whether the token's digits are decimal, if they name no base. They are in JSON and Python,
    /// and in the lists of those and of `%p` unless some line shows otherwise.
    pub fn is_decimal(&self, token: usize) -> bool {
        let line = self.line;
        if self.rules.options.decimal || line.is_quoted(token) {
            return self.rules.options.decimal;
        }
        if self.is_keyed(token) {
            return true;
        }
        self.is_listed(token)
            && *self.has_decimal_lists.get_or_init(|| {
                let is_hex = |text: &[u8]| {
                    let names_base =
                        text.contains(&b'\'') || text.starts_with(b"0x") || text.starts_with(b"0b");
                    !names_base && !is_decimal_literal(text.strip_prefix(b"-").unwrap_or(text))
                };
                let is_bare = |&token: &usize| {
                    line.is(token, Kind::Number) && !line.is_quoted(token) && self.is_listed(token)
                };
                !(0..line.len()).filter(is_bare).any(|token| self.sample.column(token).any(is_hex))
            })
    }

    /// Whether the token is the value of a quoted key.
    pub fn is_keyed(&self, token: usize) -> bool {
        token > 0
            && self.line.is_quoted(token - 1)
            && self.line.sign(token - 1).is_some()
            && !self.line.has_before(token, b"[")
    }

    /// Whether the token stands in `%p`'s `'{…}`, or in `[…]` among numbers that commas part.
    fn is_listed(&self, token: usize) -> bool {
        let line = self.line;
        let before = &line.text[..line.tokens[token].span.start];
        let opened = memchr::memmem::find_iter(before, b"'{").count();
        if opened > 0 && opened > memchr::memchr_iter(b'}', before).count() {
            return true;
        }
        let goes_on = |index: usize| {
            line.is_value(index) && line.has_before(index, b",") && !line.has_before(index, b"[]")
        };
        let start = (0..=token).rev().find(|&index| !goes_on(index));
        start.is_some_and(|start| line.has_before(start, b"[") && goes_on(start + 1))
    }

    /// How a token of the first line fits a field.
    pub fn fit(&self, token: usize, name: Name) -> Fit {
        let width = self.form.width_of(name.field, name.lane);
        Base::decimal_if(self.is_decimal(token)).fit(self.line.word(token), width)
    }

    /// Makes the operands of `op1= op2=`, or of the headings `in0 in1`, from their numbers.
    pub fn number_operands(form: &Form, meanings: &mut [&mut Meaning]) {
        let number = |meaning: &Meaning| match meaning {
            Meaning::Numbered(number) => Some(*number),
            _ => None,
        };
        let mut numbers: Vec<_> = meanings.iter().filter_map(|meaning| number(meaning)).collect();
        numbers.order_by(Ord::cmp);
        numbers.dedup();
        for meaning in meanings.iter_mut().filter(|_| numbers.len() == form.operands()) {
            if let Some(field) = numbers.iter().position(|&other| Some(other) == number(meaning)) {
                **meaning = Meaning::Field(Name::new(field, Rank::Alias));
            }
        }
    }
}
