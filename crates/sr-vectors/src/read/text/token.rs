//! Splits a line into words, numbers and times. The punctuation between them stays in view.

use std::ops::Range;

use super::number::{Number, has_digit, is_decimal, is_decimal_literal, is_scientific, is_unknown};

const TIME_UNITS: [&[u8]; 5] = [b"fs", b"ps", b"ns", b"us", b"ms"];
/// What a testbench prints where it has no number to print.
const NO_VALUE: &str = "nan inf none null timeout";
/// These stand between the numbers of `3c00 × 3c00 → 3c00`.
const SYMBOLS: [&str; 3] = ["→", "⇒", "×"];
/// These part the numbers of a list, or the cells of a row.
pub(super) const LIST_SEPARATORS: &[u8] = b" \t,;|";

/// The byte is part of a token, whatever stands around it.
const INNER: u8 = 1;
/// It may stand in a hex number.
const HEX: u8 = 2;
const DIGIT: u8 = 4;
static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut index = 0;
    while index < classes.len() {
        let byte = index as u8;
        classes[index] = match byte {
            b'0'..=b'9' => INNER | HEX | DIGIT,
            _ if byte.is_ascii_hexdigit() || is_unknown(byte) => INNER | HEX,
            // The first bytes of the `SYMBOLS`.
            0xc3 | 0xe2 => 0,
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' | b'%' | b'$' | b'?' | 0x80.. => INNER,
            _ => 0,
        };
        index += 1;
    }
    classes
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Also `a` and `face`, unless they are labels.
    Number,
    /// It stands where a number might, but is none: `3g`, `-1`, `1.5`, `NaN`, `??`.
    Garbled,
    /// `40ns`, `40 ns`, `12:00:01`, `2026-12-21`, or the `3/10` of a progress report.
    Time,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub span: Range<usize>,
    pub kind: Kind,
}

/// A line and its tokens, which are known by their index.
#[derive(Debug, Clone, Default)]
pub(super) struct Line {
    pub text: Vec<u8>,
    pub tokens: Vec<Token>,
}

impl Line {
    pub fn new(text: &[u8]) -> Self {
        let mut line = Self { text: text.to_vec(), tokens: Vec::new() };
        line.split(0..text.len());
        line
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Empty beyond the last token.
    pub fn word(&self, index: usize) -> &[u8] {
        self.tokens.get(index).map_or(&[], |token| &self.text[token.span.clone()])
    }

    pub fn is(&self, index: usize, kind: Kind) -> bool {
        self.tokens.get(index).is_some_and(|token| token.kind == kind)
    }

    /// Whether the token is a number, or stands where one might.
    pub fn is_value(&self, index: usize) -> bool {
        self.is(index, Kind::Number) || self.is(index, Kind::Garbled)
    }

    /// The text from the first of some tokens to the last.
    pub fn stretch(&self, tokens: Range<usize>) -> &[u8] {
        if tokens.is_empty() {
            return &[];
        }
        &self.text[self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end]
    }

    /// The punctuation before a token, or after the last.
    pub fn before(&self, index: usize) -> &[u8] {
        let end = self.tokens.get(index).map_or(self.text.len(), |token| token.span.start);
        match index.checked_sub(1) {
            Some(last) => self.tokens.get(last).map_or(&[], |last| &self.text[last.span.end..end]),
            None => &self.text[..end],
        }
    }

    pub fn has_before(&self, index: usize, any_of: &[u8]) -> bool {
        self.before(index).iter().any(|byte| any_of.contains(byte))
    }

    /// The `=` or `:` that follows a token.
    pub fn sign(&self, index: usize) -> Option<u8> {
        let sign = self.before(index + 1).iter().find(|byte| !b" \t\"'".contains(byte));
        sign.copied().filter(|sign| b"=:".contains(sign))
    }

    pub fn is_quoted(&self, index: usize) -> bool {
        matches!(self.before(index + 1).trim_ascii_start().first(), Some(b'"' | b'\''))
            && matches!(self.before(index).trim_ascii_end().last(), Some(b'"' | b'\''))
    }

    /// Whether a token is one of `words`, which are parted by blanks.
    pub fn is_among(&self, index: usize, words: &str) -> bool {
        is_among(self.word(index), words)
    }

    /// Adds the tokens of a part of the text.
    pub fn split(&mut self, part: Range<usize>) {
        let mut start = part.start;
        while start < part.end {
            let rest = &self.text[start..part.end];
            if CLASSES[usize::from(rest[0])] == 0 && !b"'-/\xc3\xe2".contains(&rest[0]) {
                start += 1;
                continue;
            }
            let (length, in_all, in_any) = measure(rest);
            if length == 0 {
                start += symbol_length(rest).unwrap_or(1);
                continue;
            }
            self.push(start..start + length, in_all & HEX != 0, in_any & DIGIT != 0);
            start += length;
        }
    }

    fn push(&mut self, mut span: Range<usize>, is_hex: bool, has_digit: bool) {
        // A full stop ends a sentence, and is no part of its last word.
        span.end -= self.text[span.clone()].iter().rev().take_while(|&&byte| byte == b'.').count();
        let word = &self.text[span.clone()];
        let kind = match word {
            [] | b"-" | b"/" => return,
            // VHDL writes `x"3f"`.
            b"x" | b"X" if self.opens_string(&span) => return,
            // `Dec` and `Add` are all hex, but no simulator prints hex that way.
            [b'A'..=b'F', b'a'..=b'f', b'a'..=b'f'] => Kind::Word,
            _ if is_hex || Number::parse(word).is_some() => Kind::Number,
            [_, b's' | b'S'] if self.is_unit_of_last(&span) => {
                span.start = self.tokens.pop().map_or(span.start, |amount| amount.span.start);
                Kind::Time
            }
            [b'?', ..] => Kind::Garbled,
            [b'n' | b'N' | b'i' | b'I' | b't' | b'T', ..]
                if is_among(word, NO_VALUE) && !self.may_be_label(&span) =>
            {
                Kind::Garbled
            }
            _ if !has_digit => Kind::Word,
            _ if is_time(word) => Kind::Time,
            // Vivado numbers its messages: `[XSIM 43-3225]`.
            _ if self.text[span.end..].starts_with(b"]") && pieces(word).all(is_decimal) => {
                Kind::Word
            }
            _ if is_scientific(word) => Kind::Garbled,
            _ if pieces(word).all(|piece| Number::parse(piece).is_some()) => {
                let mut start = span.start;
                for piece in pieces(word) {
                    self.tokens
                        .push(Token { span: start..start + piece.len(), kind: Kind::Number });
                    start += piece.len() + 1;
                }
                return;
            }
            _ if is_damaged(word) => Kind::Garbled,
            _ => Kind::Word,
        };
        self.tokens.push(Token { span, kind });
    }

    fn may_be_label(&self, span: &Range<usize>) -> bool {
        self.tokens.is_empty()
            || matches!(self.text[span.end..].trim_ascii_start(), [b'=' | b':', ..])
    }

    fn opens_string(&self, span: &Range<usize>) -> bool {
        self.text[span.end..].starts_with(b"\"") && !self.text[..span.start].ends_with(b"\"")
    }

    /// Whether `span` is the `ns` of `40 ns`.
    fn is_unit_of_last(&self, span: &Range<usize>) -> bool {
        let Some(last) = self.tokens.last() else { return false };
        TIME_UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(&self.text[span.clone()]))
            && is_amount(&self.text[last.span.clone()])
            && self.text[last.span.end..span.start].trim_ascii().is_empty()
            && !self.text[span.end..].starts_with(b"=")
    }
}

pub(super) fn is_among(word: &[u8], words: &str) -> bool {
    words.as_bytes().split(|&byte| byte == b' ').any(|known| known.eq_ignore_ascii_case(word))
}

/// The length of the token that `text` begins with, the classes that all its bytes have, and those
/// that any has.
fn measure(text: &[u8]) -> (usize, u8, u8) {
    let (mut length, mut in_all, mut in_any) = (0, u8::MAX, 0);
    while let Some(&byte) = text.get(length) {
        let class = CLASSES[usize::from(byte)];
        length += match class {
            0 => match inner_punctuation(&text[..length], &text[length..]) {
                0 => break,
                more => more,
            },
            _ => 1,
        };
        in_all &= class;
        in_any |= class;
    }
    (length, in_all, in_any)
}

/// How many bytes of punctuation at the start of `rest` belong to the token that began with `word`.
fn inner_punctuation(word: &[u8], rest: &[u8]) -> usize {
    let after = &rest[1..];
    let next = || &after[..after.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()];
    let belongs = match rest[0] {
        b'\'' => (word.is_empty() || is_decimal(word)) && is_literal(after, !word.is_empty()),
        b':' => is_hour(word) && next().len() == 2 && is_decimal(next()),
        // A bus's range, or an index, is part of its name.
        b'[' if word.first().is_some_and(u8::is_ascii_alphabetic) => {
            let inside = after.iter().take_while(|byte| b"0123456789:".contains(byte)).count();
            return if after.get(inside) == Some(&b']') { inside + 2 } else { 0 };
        }
        b'-' => !matches!(after, [b'>', ..] | [b'-', b'>', ..]),
        b'/' => !after.starts_with(b"/"),
        // `3e+40=42` is a sum.
        b'+' => {
            let is_sum = after[next().len()..].trim_ascii_start().starts_with(b"=");
            !is_sum && is_scientific(&[word, b"+", next()].concat())
        }
        // No log parts its numbers with these, so between two digits they are damage.
        b'`' | b'^' | b'~' | b'\\' | b'&' | 0x01..=0x08 | 0x0e..=0x1f | 0x7f => {
            word.last().is_some_and(u8::is_ascii_hexdigit)
                && after.first().is_some_and(u8::is_ascii_hexdigit)
        }
        0x80.. => symbol_length(rest).is_none(),
        _ => false,
    };
    usize::from(belongs)
}

fn symbol_length(text: &[u8]) -> Option<usize> {
    SYMBOLS.iter().find(|symbol| text.starts_with(symbol.as_bytes())).map(|symbol| symbol.len())
}

/// Whether `text`, which follows a `'`, is the rest of a Verilog literal and no quoted word.
fn is_literal(text: &[u8], has_size: bool) -> bool {
    let length =
        text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    length > 1
        && b"hdobs".contains(&text[0].to_ascii_lowercase())
        && (has_size || text.get(length) != Some(&b'\''))
}

/// Whether `text` is the start of a time of day.
fn is_hour(text: &[u8]) -> bool {
    let hour = text.split(|&byte| byte == b':').next().unwrap_or(text);
    text.len() <= 5 && matches!(hour, [b'0'..=b'9'] | [b'0'..=b'2', b'0'..=b'9'])
}

fn is_amount(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
        && text.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
}

fn is_time(word: &[u8]) -> bool {
    let mut units = TIME_UNITS.into_iter().chain([&b"s"[..]]);
    let has_unit = units.any(|unit| word.strip_suffix(unit).is_some_and(is_amount));
    let is_clock = word[0].is_ascii_digit() && word.contains(&b':');
    let is_date = matches!(word, [b'1' | b'2', _, _, _, b'-' | b'/', _, _, b'-' | b'/', ..])
        || matches!(word, [_, _, b'/', _, _, b'/', b'2', b'0', _, _]);
    let is_years = matches!(word, [b'1' | b'2', _, _, _, b'-', b'2', b'0', _, _]);
    let is_fraction = word.contains(&b'/') && pieces(word).map(is_decimal_literal).eq([true; 2]);
    has_unit || is_clock || is_date || is_years || is_fraction
}

fn pieces(word: &[u8]) -> impl Iterator<Item = &[u8]> {
    word.split(|byte| b"-/".contains(byte))
}

/// Whether `word` is a number with a stray byte, or with a banner run into it.
fn is_damaged(word: &[u8]) -> bool {
    let digits = word.strip_prefix(b"0x").unwrap_or(word);
    let strays = digits.iter().filter(|&&byte| !byte.is_ascii_hexdigit() && byte != b'_').count();
    // `t0` and `e4m3` are names.
    let is_name = matches!(word, [b'e' | b'E', _, b'm' | b'M', _])
        || (word.len() < 6 && matches!(word[0].to_ascii_lowercase(), b'g' | b'i'..=b'z'));
    let ends_in_number = word
        .last_chunk::<8>()
        .is_some_and(|end| has_digit(end) && end.iter().all(u8::is_ascii_hexdigit));
    (strays == 1 && !is_name) || ends_in_number
}
