//! What a label, or the name of a column, means.

use std::collections::HashMap;

use sr_spec::Role;

use super::token::is_among;
use crate::{
    Error,
    error::quoted,
    read::{form::Form, options::ReadOptions},
};

const OBSERVED: &str = "got actual act dut rtl observed obs hw received seen measured";
const EXPECTED: &str =
    "expected expect exp golden gold ref reference model want wanted predicted pred";
/// What each field may be called, besides its own name.
const ALIASES: [(Role, &str); 4] = [
    (Role::Random, "random rand rnd noise"),
    (Role::Flags, "flag fflags flg exc exceptions"),
    (Role::Result, "result res"),
    (Role::Operand, "stim stimulus"),
];
/// These name the first input and the first result, unless another word names a field.
const DIRECTIONS: [&str; 2] = ["in input inputs din", "out output outputs dout"];
/// These add nothing to a name, as in `y_o` or `result_hex`.
const AFFIXES: &str = "i o d q reg hex bin bits data val value word code";
const BOOKKEEPING: &str = "t time cycle cycles cyc clk tick step n no num id idx index seq count cnt \
    line lane seed test iteration and valid vld ready rdy en ok latency real float dec sign";
const MOST_REMEMBERED: usize = 4096;

/// How good a number's claim is to be the value of a field, the weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// `golden=39`: never judged.
    Expected,
    /// `y2=39`: never judged, but it may not differ from a plain `y`.
    Rival,
    /// The flags in `exp=39 flags=01`: judged only if there are no others.
    AfterExpected,
    /// `result=39`.
    Alias,
    /// `y=39`, or the number in its place.
    Own,
    /// `got: y=39`.
    AfterObserved,
    /// `got=39`, `dut_y=39`.
    Observed,
    /// What `--column` names.
    Chosen,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Name {
    pub field: usize,
    pub rank: Rank,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Field(Name),
    /// `got` or `expected` alone: it stands for the results, or says whose the next ones are.
    Side(Name),
    /// `time`, `id`, `out_valid`: its number is no field.
    Bookkeeping,
    Unknown,
}

impl Meaning {
    pub fn name(self) -> Option<Name> {
        if let Self::Field(name) | Self::Side(name) = self { Some(name) } else { None }
    }
}

pub(super) struct Names {
    form: Form,
    /// The field that each name of `--column` stands for.
    chosen: Vec<(usize, String)>,
    remembered: HashMap<Vec<u8>, Meaning>,
}

impl Names {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        let mut chosen: Vec<(usize, String)> = Vec::new();
        for (field, name) in &options.columns {
            let fault = |cause| {
                Error::new(format!("--column {}: {cause}", quoted(format!("{field}={name}"))))
            };
            let all = Form::new(&form.signature, true).text();
            let field = (form.signature.named(field))
                .ok_or_else(|| fault(format!("there is no such field; the fields are {all}")))?;
            if chosen.iter().any(|other| other.0 == field || other.1.eq_ignore_ascii_case(name)) {
                return Err(fault("the field or the name is given twice".to_owned()));
            }
            chosen.push((field, name.clone()));
        }
        Ok(Self { form: form.clone(), chosen, remembered: HashMap::new() })
    }

    /// The name that `--column` gives `field`.
    pub fn chosen(&self, field: usize) -> Option<&str> {
        self.chosen.iter().find(|chosen| chosen.0 == field).map(|chosen| &*chosen.1)
    }

    /// What each place in a run of numbers holds: the fields in order, unless `--column y=5` moves
    /// one.
    pub fn usual_order(&self) -> Vec<Option<Name>> {
        let usual = self.form.fields().map(|field| self.by_place(field));
        let mut order: Vec<_> = usual.map(Some).collect();
        for (field, name) in &self.chosen {
            if let Ok(place @ 1..) = name.parse::<u8>().map(usize::from) {
                order.resize(order.len().max(place), None);
                order[place - 1] = Some(Name { field: *field, rank: Rank::Chosen });
            }
        }
        order
    }

    /// What the number in the usual place of `field` is. An input keeps that place, unless
    /// `--column` gives it another.
    pub fn by_place(&self, field: usize) -> Name {
        let is_moved = self.chosen(field).is_some_and(|name| name.parse::<u8>().is_ok());
        let name = Name { field, rank: Rank::Own };
        if self.form.is_input(field) && !is_moved { name } else { self.unchosen(name) }
    }

    /// `name`, where `--column` has not named another number for its field.
    pub fn unchosen(&self, name: Name) -> Name {
        let is_overruled = name.rank != Rank::Chosen && self.chosen(name.field).is_some();
        if is_overruled { Name { rank: Rank::Expected, ..name } } else { name }
    }

    pub fn meaning(&mut self, label: &[u8]) -> Meaning {
        if let Some(&meaning) = self.remembered.get(label) {
            return meaning;
        }
        let is_named = |chosen: &&(usize, String)| chosen.1.as_bytes().eq_ignore_ascii_case(label);
        let meaning = match (self.chosen.iter().find(is_named), self.interpret(label)) {
            (Some(&(field, _)), _) => Meaning::Field(Name { field, rank: Rank::Chosen }),
            (_, Meaning::Field(name)) => Meaning::Field(self.unchosen(name)),
            (_, Meaning::Side(name)) => Meaning::Side(self.unchosen(name)),
            (_, other) => other,
        };
        if self.remembered.len() < MOST_REMEMBERED && label.len() < 256 {
            self.remembered.insert(label.to_vec(), meaning);
        }
        meaning
    }

    fn interpret(&self, label: &[u8]) -> Meaning {
        let form = &self.form;
        let own = |word: &[u8]| form.fields().find(|&it| is_among(word, form.name(it)));
        // `tb.dut.y[7:0] (hex)` has the path `tb.dut.`, and the name `y`.
        let label = label.split(|byte| b"[(".contains(byte)).next().unwrap_or(label).trim_ascii();
        let start = label.iter().rposition(|byte| b"./".contains(byte)).map_or(0, |dot| dot + 1);
        let (path, label) = label.split_at(start);
        let side_of = |word: &[u8]| {
            let sides = [(OBSERVED, Rank::Observed), (EXPECTED, Rank::Expected)];
            sides.into_iter().find(|side| is_among(word, side.0)).map(|side| side.1)
        };
        let mut side = words(path).filter_map(side_of).last();
        let (mut field, mut direction, mut is_bookkeeping, mut has_unknown) =
            (None, None, false, false);
        let exact = own(label);
        for word in words(label).filter(|_| exact.is_none()) {
            let alias = ALIASES.iter().find(|alias| is_among(word, alias.1));
            if let Some(named) = own(word).or_else(|| form.signature.with_role(alias?.0)) {
                has_unknown |= field.is_some_and(|field| field != named);
                field = Some(named);
            } else if let Some(way) = DIRECTIONS.iter().position(|way| is_among(word, way)) {
                direction = Some([0, form.result()][way]);
            } else if let Some(named) = side_of(word) {
                side = Some(named);
            } else {
                is_bookkeeping |= is_among(word, BOOKKEEPING) && (word.len() > 1 || word == label);
                has_unknown |= !is_among(word, AFFIXES);
            }
        }
        let plain = if exact.is_some() { Rank::Own } else { Rank::Alias };
        let named = |field, rank| Meaning::Field(Name { field, rank });
        match (exact.or(field).or(direction), side) {
            _ if is_bookkeeping => Meaning::Bookkeeping,
            (Some(field), _) if form.is_input(field) && exact.is_some() => named(field, plain),
            (Some(field), Some(Rank::Expected)) if !form.is_input(field) => {
                named(field, Rank::Expected)
            }
            (Some(field), _) if has_unknown && !form.is_input(field) => named(field, Rank::Rival),
            _ if has_unknown => Meaning::Unknown,
            (Some(field), Some(side)) if !form.is_input(field) => named(field, side),
            (Some(field), None | Some(Rank::Observed)) => named(field, plain),
            (None, Some(rank)) if path.is_empty() => {
                Meaning::Side(Name { field: form.result(), rank })
            }
            _ => Meaning::Unknown,
        }
    }
}

/// The words of `dut_y`, `dutY`, `DUT result` or `y2`.
fn words(label: &[u8]) -> impl Iterator<Item = &[u8]> {
    let belong_together = |left: &u8, right: &u8| match (left, right) {
        (b'0'..=b'9', _) => right.is_ascii_digit(),
        (b'A'..=b'Z', _) => right.is_ascii_alphabetic(),
        _ => left.is_ascii_lowercase() && right.is_ascii_lowercase(),
    };
    label.chunk_by(belong_together).filter(|word| word[0].is_ascii_alphanumeric())
}
