//! The value of a parameter or of a tied port, written afresh for each language.

use std::str::FromStr;

use sr_spec::Word;

use super::names::{MAX_PORT_BITS, is_identifier};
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
    Scoped(String, Size),
    /// A macro, until the design's files have been read: `` `RNE ``.
    Macro(String),
    /// A bare word, which is a string unless the design has a constant of that name.
    Name(String),
    Text(String),
}

/// What we can tell of the size of a constant that the design declares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    Value(i128),
    /// Only the width of its type is known.
    Width(u32),
    Unknown,
    /// No tool would cut it: it is VHDL's, or no pattern of bits.
    Unchecked,
}

impl Constant {
    pub(crate) fn verilog(&self) -> String {
        match self {
            Self::Number { value, width: Some(width) } => format!("{width}'h{value:x}"),
            Self::Number { value, .. } if value.bit_len() < 32 => value.to_string(),
            Self::Number { value, .. } => format!("{}'h{value:x}", value.bit_len()),
            Self::Negative(value) => value.to_string(),
            Self::Boolean(value) => format!("1'b{}", u8::from(*value)),
            Self::Scoped(name, _) => name.clone(),
            Self::Macro(name) => format!("`{name}"),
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
            Self::Scoped(_, Size::Value(value)) => u128::try_from(*value).ok().map(Word::from),
            _ => None,
        }
    }

    /// The width that it was written with, or else the least that holds it.
    pub(crate) fn width(&self) -> u32 {
        match self {
            Self::Number { width: Some(width), .. } => *width,
            Self::Scoped(_, Size::Width(width)) => *width,
            _ => self.bits().map_or(1, |bits| bits.bit_len().max(1)),
        }
    }

    /// Fails unless `width` bits of `port` can hold it.
    pub(crate) fn check_fits_port(&self, port: &str, width: u32) -> Result<(), Error> {
        self.check_fits(&format!("what is tied of port `{port}`"), width, None)
    }

    /// Fails unless a parameter of this type would have just this value.
    pub(super) fn check_fits_parameter(
        &self,
        name: &str,
        width: u32,
        is_signed: bool,
    ) -> Result<(), Error> {
        // A sized number, or one beyond an `int`, is a pattern of bits, and its top one may be set.
        let is_pattern = match self {
            Self::Number { value, width } => width.is_some() || value.bit_len() >= 32,
            Self::Negative(_) => false,
            _ => true,
        };
        self.check_fits(&format!("`{name}`"), width, (!is_pattern).then_some(is_signed))
    }

    /// `is_signed` is `None` where the bits may be read either way.
    fn check_fits(&self, place: &str, width: u32, is_signed: Option<bool>) -> Result<(), Error> {
        let shown = self.verilog();
        let bits_of = |value: i128| match value {
            0.. => i128::BITS - value.leading_zeros(),
            _ => i128::BITS - value.leading_ones() + 1,
        };
        let (needed, shown) = match self {
            Self::Negative(..0) if is_signed == Some(false) => {
                refuse!("{place} is unsigned, so it cannot hold {shown}")
            }
            Self::Negative(value) => (bits_of((*value).into()), shown),
            Self::Number { value, .. } => {
                (value.bit_len() + u32::from(is_signed == Some(true)), value.to_string())
            }
            Self::Name(text) | Self::Text(text) => (8 * text.len() as u32, shown),
            Self::Boolean(_) | Self::Macro(_) => return Ok(()),
            Self::Scoped(_, size) => match *size {
                Size::Value(value) => (bits_of(value), format!("{shown}, which is {value}")),
                Size::Width(own) if own <= width => return Ok(()),
                Size::Unchecked => return Ok(()),
                Size::Width(_) | Size::Unknown => refuse!(
                    "{place} is {width} bits wide, and we cannot work out whether {shown} fits; give \
                     its value as a number"
                ),
            },
        };
        if needed > width {
            let sign = if is_signed == Some(true) { " with its sign" } else { "" };
            refuse!("{place} is {width} bits wide{sign}, so it cannot hold {shown}");
        }
        Ok(())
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
            Self::Scoped(text.to_owned(), Size::Unchecked)
        } else if let Some(name) = text.strip_prefix('`').filter(|name| is_identifier(name)) {
            Self::Macro(name.to_owned())
        } else if let Some(inside) = inside_quotes.filter(|inside| inside.chars().all(is_plain)) {
            Self::Text(inside.to_owned())
        } else {
            refuse!(
                "{} is not a constant; write a number that fits its width (5, 0x1f, 3'b101), true, \
                 false, package::NAME, a `MACRO or a plain \"string\"",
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
    let fits = |width| (value.bit_len().max(1)..=MAX_PORT_BITS).contains(&width);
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
