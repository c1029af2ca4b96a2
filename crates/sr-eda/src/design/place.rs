//! The design's side of a connection: what stands right of the `=` in `--port x=data_i`.
//!
//! ```text
//! place     = piece | [!] { piece, piece, … }        the first piece is the highest
//! piece     = [!] selection | a sized constant
//! selection = name, then any of  .member  [index]  [left:right]  (index)  (left downto right)
//! ```

use std::{fmt, str::FromStr};

use sr_spec::Word;

use super::{
    constant::Constant,
    names::{MAX_PORT_BITS, identifier},
};
use crate::error::{Error, quoted, refuse};

/// Where a signal is found in the design.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Place {
    /// Highest first.
    pub(crate) pieces: Vec<Piece>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Piece {
    Wires { selection: Selection, is_inverted: bool },
    Constant { value: Word, width: u32 },
}

/// A port or an inner signal, or a part of one: `request.operands[1][30:23]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Selection {
    pub(crate) name: String,
    pub(crate) steps: Vec<Select>,
}

/// Indices are those of the declaration.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Select {
    Member(String),
    Index(i32),
    Range(i32, i32),
}

impl Place {
    /// The whole of the port `name`.
    pub(crate) fn port(name: &str) -> Self {
        let selection = Selection { name: name.to_owned(), steps: Vec::new() };
        Self { pieces: vec![Piece::Wires { selection, is_inverted: false }] }
    }

    /// The pieces that are no constants, highest first, each with whether it is inverted.
    pub(crate) fn wires(&self) -> impl DoubleEndedIterator<Item = (&Selection, bool)> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Wires { selection, is_inverted } => Some((selection, *is_inverted)),
            Piece::Constant { .. } => None,
        })
    }

    pub(crate) fn selections(&self) -> impl Iterator<Item = &Selection> {
        self.wires().map(|(selection, _)| selection)
    }

    /// Its selections, with commas between.
    pub(crate) fn names(&self) -> String {
        self.selections().map(Selection::to_string).collect::<Vec<_>>().join(", ")
    }
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (is_inverted, rest) = inversion(text);
        let pieces = match rest.strip_prefix('{').map(|rest| rest.strip_suffix('}')) {
            None => vec![piece(text, false)?],
            Some(Some(list)) => {
                list.split(',').map(|item| piece(item, is_inverted)).collect::<Result<_, _>>()?
            }
            Some(None) => {
                refuse!("{} lacks its `}}`; write it as '{{sign,exp,man}}'", quoted(text))
            }
        };
        let place = Self { pieces };
        if place.selections().next().is_none() {
            refuse!("{} names no port; --tie holds an input at a constant", quoted(text));
        }
        Ok(place)
    }
}

fn inversion(text: &str) -> (bool, &str) {
    let text = text.trim();
    text.strip_prefix(['!', '~']).map_or((false, text), |rest| (true, rest.trim_start()))
}

fn piece(text: &str, within_inversion: bool) -> Result<Piece, Error> {
    let (is_inverted, rest) = inversion(text);
    let is_inverted = is_inverted != within_inversion;
    if !rest.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(Piece::Wires { selection: rest.parse()?, is_inverted });
    }
    match rest.parse() {
        Ok(Constant::Number { value, width: Some(width) }) if !is_inverted => {
            Ok(Piece::Constant { value, width })
        }
        _ => {
            refuse!("{} is neither an HDL name nor a constant with a width, as 1'b0", quoted(text))
        }
    }
}

impl FromStr for Selection {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        fn name_and_rest(text: &str) -> Result<(String, &str), Error> {
            let (name, rest) = text.split_at(text.find(['.', '[', '(']).unwrap_or(text.len()));
            Ok((identifier(name.trim_end())?, rest))
        }
        let (name, mut rest) = name_and_rest(text)?;
        let mut steps = Vec::new();
        while !rest.is_empty() {
            let step;
            (step, rest) = match rest.strip_prefix('.') {
                Some(rest) => {
                    name_and_rest(rest).map(|(member, rest)| (Select::Member(member), rest))?
                }
                None => match subscript(rest) {
                    Some(found) => found,
                    None => refuse!("{} is not a slice; write it as result_o[15:0]", quoted(text)),
                },
            };
            steps.push(step);
        }
        Ok(Self { name, steps })
    }
}

/// The index or range that `text` starts with, and what follows it.
fn subscript(text: &str) -> Option<(Select, &str)> {
    let (inside, rest) = text.strip_prefix(['[', '('])?.split_once([']', ')'])?;
    let inside = inside.to_lowercase().replace("downto", ":").replace("to", ":");
    let index = |text: &str| {
        text.trim().parse().ok().filter(|index: &i32| index.unsigned_abs() < MAX_PORT_BITS)
    };
    let step = match inside.split_once(':') {
        Some((left, right)) => Select::Range(index(left)?, index(right)?),
        None => Select::Index(index(&inside)?),
    };
    Some((step, rest))
}

/// As Verilog writes it.
impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)?;
        self.steps.iter().try_for_each(|step| match step {
            Select::Member(name) => write!(f, ".{name}"),
            Select::Index(index) => write!(f, "[{index}]"),
            Select::Range(left, right) => write!(f, "[{left}:{right}]"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_languages_spellings_are_read() {
        for (text, read) in [("a.b[2][0:7]", "a.b[2][0:7]"), ("a(1)(7 DOWNTO -1)", "a[1][7:-1]")] {
            assert_eq!(text.parse::<Selection>().unwrap().to_string(), read);
        }
        assert_eq!("!{a, !b}".parse::<Place>().unwrap(), "{~a,b}".parse().unwrap());
    }

    #[test]
    fn what_is_no_place_is_refused() {
        for text in ["", "{}", "{a", "{a,}", "{a,{b}}", "a[", "a[1]b", "a.", "a|b", "0", "1'b0"] {
            assert!(text.parse::<Place>().is_err(), "{text}");
        }
    }
}
