//! Splits a line into words, numbers and times. The punctuation between them stays in view.

use std::ops::Range;

use super::number::{Number, is_decimal};

const UNITS: [&[u8]; 5] = [b"fs", b"ps", b"ns", b"us", b"ms"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number(Number),
    /// `40ns`, `40 ns`, `12:00:01` or `2026-12-21`.
    Time,
    /// Several words in double quotes.
    Quote,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub span: Range<usize>,
    pub kind: Kind,
}

/// A line and its tokens, which are known by their index.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub tokens: &'a [Token],
}

impl<'a> Line<'a> {
    /// Splits `text`. Unless `opens_quotes`, several words in quotes are one token.
    pub fn new(text: &'a [u8], opens_quotes: bool, tokens: &'a mut Vec<Token>) -> Self {
        tokens.clear();
        let (mut at, mut has_escapes) = (0, false);
        while let Some(&byte) = text.get(at) {
            has_escapes |= byte == b'{';
            if byte == b'"' && !opens_quotes {
                let end = closing_quote(text, at + 1, has_escapes);
                if let Some(end) = end.filter(|&end| has_blank_inside(&text[at + 1..end])) {
                    tokens.push(Token { span: at + 1..end, kind: Kind::Quote });
                } else if let Some(end) = end {
                    split(text, at + 1..end, tokens);
                }
                at = end.unwrap_or(at) + 1;
            } else {
                let quote = memchr::memchr(b'"', &text[at + 1..]).filter(|_| !opens_quotes);
                let end = quote.map_or(text.len(), |quote| at + 1 + quote);
                split(text, at..end, tokens);
                at = end;
            }
        }
        Self { text, tokens }
    }

    pub fn len(self) -> usize {
        self.tokens.len()
    }

    /// Empty beyond the last token.
    pub fn word(self, index: usize) -> &'a [u8] {
        self.tokens.get(index).map_or(&[], |token| &self.text[token.span.clone()])
    }

    pub fn kind(self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    pub fn number(self, index: usize) -> Option<Number> {
        if let Kind::Number(number) = self.kind(index)? { Some(number) } else { None }
    }

    /// The punctuation before a token, or after the last.
    pub fn gap(self, index: usize) -> &'a [u8] {
        let before = index.checked_sub(1).map(|before| self.tokens.get(before));
        let start = before.map_or(0, |token| token.map_or(self.text.len(), |it| it.span.end));
        &self.text[start..self.tokens.get(index).map_or(self.text.len(), |it| it.span.start)]
    }

    pub fn gap_has(self, index: usize, bytes: &[u8]) -> bool {
        self.gap(index).iter().any(|byte| bytes.contains(byte))
    }

    /// The `=` or `:` that follows a token.
    pub fn sign(self, index: usize) -> Option<u8> {
        let sign = self.gap(index + 1).iter().find(|byte| !b" \t\"'".contains(byte));
        sign.copied().filter(|sign| b"=:".contains(sign))
    }

    pub fn is_quoted(self, index: usize) -> bool {
        matches!(self.gap(index + 1).trim_ascii_start().first(), Some(b'"' | b'\''))
            && matches!(self.gap(index).trim_ascii_end().last(), Some(b'"' | b'\''))
    }

    /// Whether a token is one of `words`, which are in small letters and parted by blanks.
    pub fn is_among(self, index: usize, words: &str) -> bool {
        is_among(self.word(index), words)
    }
}

pub(super) fn is_among(word: &[u8], words: &str) -> bool {
    word.len() <= words.len()
        && words
            .as_bytes()
            .split(|&byte| byte == b' ')
            .any(|known| known.eq_ignore_ascii_case(word))
}

fn has_blank_inside(text: &[u8]) -> bool {
    text.trim_ascii().iter().any(|byte| byte.is_ascii_whitespace() || b",=".contains(byte))
}

fn closing_quote(text: &[u8], mut at: usize, has_escapes: bool) -> Option<usize> {
    loop {
        match text.get(at)? {
            b'"' => return Some(at),
            b'\\' if has_escapes => at += 2,
            _ => at += 1,
        }
    }
}

fn split(text: &[u8], Range { start: mut at, end }: Range<usize>, tokens: &mut Vec<Token>) {
    while at < end {
        let length = token_length(&text[at..end]);
        let (span, word) = (at..at + length, &text[at..at + length]);
        at += length.max(1);
        // VHDL writes `x"3f"`.
        let is_base = matches!(word, b"x" | b"X") && text.get(at) == Some(&b'"') && {
            let before = span.start.checked_sub(1).map(|before| text[before]);
            before != Some(b'"')
        };
        if word.iter().all(|&byte| byte == b'*') || word == b"-" || word == b"/" || is_base {
            continue;
        }
        match tokens.last_mut() {
            Some(last) if UNITS.contains(&word) && is_amount(&text[last.span.clone()]) => {
                *last = Token { span: last.span.start..span.end, kind: Kind::Time };
            }
            _ => tokens.push(Token { span, kind: kind(word) }),
        }
    }
}

/// How many bytes at the start of `text` are one token.
fn token_length(text: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let digits = || after.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        at += match byte {
            b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => 1,
            b'\'' if (at == 0 || is_decimal(before)) && is_literal(after, at > 0) => 1,
            b':' if at <= 8
                && is_clock(before)
                && digits() <= 3
                && is_decimal(&after[..digits()]) =>
            {
                1
            }
            // A bus's range, or an index, is part of its name.
            b'[' if before.first().is_some_and(u8::is_ascii_alphabetic) => {
                let inside = after.iter().take_while(|byte| b"0123456789:".contains(byte)).count();
                if after.get(inside) == Some(&b']') { inside + 2 } else { break }
            }
            b'-' if matches!(after, [b'>', ..] | [b'-', b'>', ..]) => break,
            b'/' if after.starts_with(b"/") => break,
            // The bytes of the arrows `→` and `⇒`.
            0xe2 if matches!(after, [0x86 | 0x87, 0x92, ..]) => break,
            0x86 | 0x87 | 0x92 if at == 0 => break,
            _ if byte.is_ascii_whitespace() || b",;|=:()[]{}<>\"'!#@".contains(&byte) => break,
            _ => 1,
        };
    }
    at
}

/// Whether `text`, which follows a `'`, is the rest of a Verilog literal and no quoted word.
fn is_literal(text: &[u8], has_size: bool) -> bool {
    let length =
        text.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
    length > 1
        && b"hdobs".contains(&text[0].to_ascii_lowercase())
        && (has_size || text.get(length) != Some(&b'\''))
}

fn is_clock(text: &[u8]) -> bool {
    text.split(|&byte| byte == b':').all(|part| is_decimal(part) && part.len() <= 3)
}

fn is_amount(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
        && text.iter().all(|&byte| byte.is_ascii_digit() || byte == b'.')
}

fn kind(word: &[u8]) -> Kind {
    // `Dec` and `Add` are all hex, but no simulator prints hex that way.
    let is_capitalised = matches!(word, [b'A'..=b'F', b'a'..=b'f', b'a'..=b'f']);
    if let Some(number) = Number::parse(word).filter(|_| !is_capitalised) {
        return Kind::Number(number);
    }
    let has_unit = UNITS.iter().any(|unit| word.strip_suffix(*unit).is_some_and(is_amount));
    let is_date = matches!(word, [b'1' | b'2', _, _, _, b'-' | b'/', _, _, b'-' | b'/', ..]);
    let is_time = has_unit || is_date || (word[0].is_ascii_digit() && word.contains(&b':'));
    if is_time { Kind::Time } else { Kind::Word }
}
