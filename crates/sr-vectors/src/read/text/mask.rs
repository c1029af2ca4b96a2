//! Masks a line's numbers, which leaves its format.

use std::{hash::BuildHasher, ops::Range};

use super::{
    names::{Meaning, Names},
    number::{has_digit, has_minus},
    pattern::{Hole, Pattern},
    token::{Kind, Line, Token},
};
use crate::{
    Error,
    read::{form::Form, options::ReadOptions},
};

/// Begins each mask in a format. No line has this byte.
const MASK: u8 = 0;

/// A line with its format.
#[derive(Debug, Clone, Default)]
pub(super) struct Masked {
    pub line: Line,
    /// Lines of one format have the same words and punctuation, and so the same count of tokens.
    pub format: Vec<u8>,
    /// The tokens that fill the holes of a `--pattern`.
    pub holes: Vec<(usize, Hole)>,
}

/// What the spec and the user's flags say of a log.
pub(super) struct Rules {
    pub form: Form,
    pub options: ReadOptions,
    pub names: Names,
    pub waivers: Vec<Pattern>,
    patterns: Vec<Pattern>,
    has_signed_numbers: bool,
}

impl Rules {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        let patterns = options.patterns.iter().map(|text| Pattern::binding(text, form));
        let waivers = options.ignored.iter().map(|text| Pattern::waiver(text, form));
        Ok(Self {
            form: form.clone(),
            has_signed_numbers: form.has_signed_numbers(),
            options: options.clone(),
            names: Names::new(form, options)?,
            waivers: waivers.collect::<Result<_, _>>()?,
            patterns: patterns.collect::<Result<_, _>>()?,
        })
    }

    /// Fills `masked` from `text`. It reuses the room, so that no line allocates.
    pub fn mask(&self, text: &[u8], masked: &mut Masked) {
        text.clone_into(&mut masked.line.text);
        masked.line.tokens.clear();
        masked.holes.clear();
        let rest = self.split_by_patterns(masked);
        masked.line.split(rest..text.len());
        if self.has_signed_numbers {
            let Line { text, tokens } = &mut masked.line;
            for token in tokens.iter_mut().filter(|token| has_minus(&text[token.span.clone()])) {
                token.kind = Kind::Number;
            }
        }
        self.find_labels(masked);
        self.write_format(masked);
    }

    /// Splits the line up to the end of the last match of a `--pattern`, and gives that end.
    fn split_by_patterns(&self, Masked { line, holes, .. }: &mut Masked) -> usize {
        let mut at = 0;
        loop {
            let matches =
                self.patterns.iter().filter_map(|one| one.find(&line.text, at, &self.form));
            let Some(found) = matches.min_by_key(|found| found.span.start) else { return at };
            line.split(at..found.span.start);
            at = found.span.start;
            for (span, hole) in found.holes {
                split_into_words(line, at..span.start);
                at = span.end;
                holes.push((line.len(), hole));
                line.tokens.push(Token { span, kind: Kind::Number });
            }
            split_into_words(line, at..found.span.end);
            at = found.span.end;
        }
    }

    /// `a`, `b`, `c` and `x` are digits too. This makes words of those that are labels.
    fn find_labels(&self, Masked { line, holes, .. }: &mut Masked) {
        let mut has_sought_unsigned = false;
        for index in 0..line.len() {
            let word = line.word(index);
            let may_be_label = line.is(index, Kind::Number)
                && word[0].is_ascii_alphabetic()
                && word.len() <= 4
                && !holes.iter().any(|hole| hole.0 == index);
            if !may_be_label {
                continue;
            }
            if self.is_signed_label(line, index) || line.is_among(index + 1, "integral") {
                line.tokens[index].kind = Kind::Word;
            } else if !has_sought_unsigned
                && word.eq_ignore_ascii_case(self.form.name(0).as_bytes())
            {
                has_sought_unsigned = true;
                self.find_unsigned_labels(line, index);
            }
        }
    }

    /// Whether the token is the `a` of `a=38`, and not the `b` of `a + b = c` or of `y=b: ok`.
    fn is_signed_label(&self, line: &Line, index: usize) -> bool {
        if line.sign(index).is_none() || line.has_before(index + 1, b">") {
            return false;
        }
        if let Some(last) = index.checked_sub(1) {
            let is_labelled = line.is(last, Kind::Word)
                && (line.sign(last) == Some(b'=')
                    || matches!(self.names.meaning(line.word(last)), Meaning::Field(_)))
                && !line.has_before(index, b"({[,;\n")
                && !line.is_value(index + 1);
            let is_operand = line.is(last, Kind::Number)
                && line.has_before(index, b"+*-\xc3")
                && !line.has_before(last, b"=");
            if is_labelled || is_operand {
                return false;
            }
        }
        let is_attached = line.before(index + 1).starts_with(b"=");
        is_attached || self.names.meaning(line.word(index)).name().is_some()
    }

    /// Finds the labels of `a 38 b 38 y 40`: each operand's name with a number after it, from the
    /// token `first` on, in a line where another word names a field.
    fn find_unsigned_labels(&self, line: &mut Line, first: usize) {
        let form = &self.form;
        let labels = (first..).step_by(2).zip(0..form.operands());
        let labels = labels.take_while(|&(index, _)| line.is(index, Kind::Number));
        let is_label = |&(index, field): &(usize, usize)| {
            line.is_among(index, form.name(field)) && line.is(index + 1, Kind::Number)
        };
        // Among fields of one digit, `a 3 b 01 got 4` is data.
        let names_field = |index| match self.names.meaning(line.word(index)) {
            Meaning::Field(_) => line.is(index, Kind::Word),
            Meaning::Side(_) => form.width(0).digits != Some(1),
            _ => false,
        };
        if labels.clone().all(|label| is_label(&label)) && (0..line.len()).any(names_field) {
            let labels: Vec<_> = labels.collect();
            let is_complete = labels.len() == form.operands() || form.name(0) == "x";
            for (index, _) in labels.into_iter().filter(|_| is_complete) {
                line.tokens[index].kind = Kind::Word;
            }
        }
    }

    fn write_format(&self, Masked { line, format, holes }: &mut Masked) {
        format.clear();
        let mut end = 0;
        for token in &line.tokens {
            write_punctuation(&line.text[end..token.span.start], format);
            end = token.span.end;
            let word = &line.text[token.span.clone()];
            if token.kind != Kind::Word {
                format.extend([MASK, token.kind as u8]);
            } else if self.has_masked_digits(word) {
                for piece in
                    word.chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit())
                {
                    format.extend_from_slice(if has_digit(piece) { &[MASK, 0] } else { piece });
                }
            } else {
                format.extend_from_slice(word);
            }
        }
        write_punctuation(&line.text[end..], format);
        for (index, hole) in holes.iter() {
            format.push(MASK);
            format.extend(rustc_hash::FxBuildHasher.hash_one((index, hole)).to_le_bytes());
        }
    }

    /// Whether `word` has digits that only count something, as those of `txn12` do.
    pub fn has_masked_digits(&self, word: &[u8]) -> bool {
        has_digit(word) && !self.names.depends_on_digits(word)
    }
}

/// The text of a pattern is words, even where it looks like a number.
fn split_into_words(line: &mut Line, part: Range<usize>) {
    let first = line.len();
    line.split(part);
    for token in &mut line.tokens[first..] {
        token.kind = Kind::Word;
    }
}

/// Several blanks count as one, since `%d` and `%t` pad with them.
fn write_punctuation(text: &[u8], format: &mut Vec<u8>) {
    for &byte in text {
        if byte != b' ' || format.last() != Some(&b' ') {
            format.push(byte);
        }
    }
}
