//! The value of a parameter or of a tied port, written afresh for each language.

use std::str::FromStr;

use sr_spec::Word;

use super::names::{MOST_PORT_BITS, is_identifier};
use crate::{
    Error,
    error::{quoted, refuse},
};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Constant {
    /// `5`, `0x1f`, `0b101`, or with a width, `3'b101`.
    Number {
        value: Word,
        width: Option<u32>,
    },
    Negative(i32),
    Boolean(bool),
    /// A SystemVerilog package's constant: `fpu_pkg::RNE`.
    Scoped(String),
    /// A bare word, which is a string unless the design has a constant of that name.
    Name(String),
    Text(String),
}

impl Constant {
    pub(crate) fn verilog(&self) -> String {
        match self {
            Self::Number { value, width: Some(width) } => format!("{width}'h{value:x}"),
            Self::Number { value, .. } if value.bit_len() < 32 => value.to_string(),
            Self::Number { value, .. } => format!("{}'h{value:x}", value.bit_len()),
            Self::Negative(value) => value.to_string(),
            Self::Boolean(value) => format!("1'b{}", u8::from(*value)),
            Self::Scoped(name) => name.clone(),
            Self::Name(text) | Self::Text(text) => format!("\"{text}\""),
        }
    }

    pub(crate) fn vhdl(&self) -> String {
        match self {
            Self::Number { value, width: Some(1) } => format!("'{value}'"),
            Self::Number { value, width: Some(width) } => format!("{width}x\"{value:x}\""),
            Self::Number { value, .. } => value.to_string(),
            Self::Boolean(value) => value.to_string(),
            _ => self.verilog(),
        }
    }

    /// Its bits, if it is a plain number.
    pub(crate) fn bits(&self) -> Option<Word> {
        match self {
            Self::Number { value, .. } => Some(*value),
            Self::Boolean(value) => Some(u8::from(*value).into()),
            _ => None,
        }
    }

    /// The width that it was written with, or else the least that holds it.
    pub(crate) fn width(&self) -> u32 {
        match self {
            Self::Number { width: Some(width), .. } => *width,
            _ => self.bits().map_or(1, |bits| bits.bit_len().max(1)),
        }
    }
}

impl FromStr for Constant {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " _-+.,:/".contains(c);
        let inside_quotes = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let lower = text.to_lowercase();
        Ok(if let Some(number) = number(&lower.replace('_', "")) {
            number
        } else if let Ok(value) = text.parse() {
            Self::Negative(value)
        } else if let Ok(value) = lower.parse() {
            Self::Boolean(value)
        } else if is_identifier(text) {
            Self::Name(text.to_owned())
        } else if text.split("::").all(is_identifier) {
            Self::Scoped(text.to_owned())
        } else if let Some(inside) = inside_quotes.filter(|inside| inside.chars().all(is_plain)) {
            Self::Text(inside.to_owned())
        } else {
            refuse!(
                "{} is not a constant; write a number that fits its width (5, 0x1f, 3'b101), true, \
                 false, package::NAME or a plain \"string\"",
                quoted(text)
            )
        })
    }
}

fn number(text: &str) -> Option<Constant> {
    let (width, based) = match text.split_once('\'') {
        Some(("", based)) => (None, based),
        Some((width, based)) => (Some(width.parse().ok()?), based),
        None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            return Some(Constant::Number { value: digits(text, 10)?, width: None });
        }
        None => (None, text.strip_prefix('0')?),
    };
    let value = match based.split_at_checked(1)? {
        ("b", rest) => digits(rest, 2),
        ("o", rest) => digits(rest, 8),
        ("d", rest) => digits(rest, 10),
        ("h" | "x", rest) => Word::from_hex(rest),
        _ => None,
    }?;
    let fits = |width| (value.bit_len().max(1)..=MOST_PORT_BITS).contains(&width);
    width.is_none_or(fits).then_some(Constant::Number { value, width })
}

fn digits(text: &str, radix: u32) -> Option<Word> {
    u128::from_str_radix(text, radix).ok().map(Word::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_are_rewritten_for_each_language() {
        for (text, verilog, vhdl) in [
            ("1_000", "1000", "1000"),
            ("0x1F", "31", "31"),
            ("3'b101", "3'h5", "3x\"5\""),
            ("1'b1", "1'h1", "'1'"),
            ("0xffffffff", "32'hffffffff", "4294967295"),
            ("-3", "-3", "-3"),
            ("TRUE", "1'b1", "true"),
            ("fast", "\"fast\"", "\"fast\""),
            ("\"a b\"", "\"a b\"", "\"a b\""),
            ("pkg::RNE", "pkg::RNE", "pkg::RNE"),
        ] {
            let constant: Constant = text.parse().unwrap();
            assert_eq!((constant.verilog(), constant.vhdl()), (verilog.into(), vhdl.into()));
        }
    }

    #[test]
    fn code_and_numbers_that_do_not_fit_are_refused() {
        for text in ["", "2'd4", "0'b0", "4'bxx01", "1), .y(", "\"a\"b\"", "\"a\\\"", "1.5", "'1"] {
            assert!(text.parse::<Constant>().is_err(), "{text}");
        }
    }
}
