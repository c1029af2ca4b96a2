//! Walks along a line, and says which number is which field: by its label, or by its place.
//!
//! ```text
//! [40] MISMATCH 3f880000 8000   exp=39   got 38 01   cycle=7
//!      prefix   x        r      y        y   flags
//!               by place        expected observed    bookkeeping
//! ```

use std::{cell::OnceCell, ops::Range};

use super::{
    claim::{Claim, Said, Setting},
    failure::reported,
    lookalike::{check_spreadsheet, check_unread},
    names::{Meaning, Name, Names, Rank},
    number::Number,
    run::{LONG, Starts},
    token::{Kind, Line},
};
use crate::read::form::Form;

/// No prefix has more words.
const PREFIX_TOKENS: usize = 24;

/// What a scan keeps from line to line.
pub(super) struct Memory {
    pub names: Names,
    /// What each place in a run of numbers holds.
    pub order: Vec<Option<Name>>,
    pub starts: Starts,
    /// Whose results follow, after a line such as `Expected:` or `"dut": {`.
    pub side: Option<Rank>,
    pub is_decimal: bool,
}

pub(super) struct Scan<'a> {
    pub line: Line<'a>,
    pub form: &'a Form,
    pub memory: &'a mut Memory,
    pub said: &'a mut Said,
    /// A digest of the words so far.
    pub prefix: u64,
    /// The rank that a plain `y` gets here, and that plain flags get.
    pub side: [Option<Rank>; 2],
    /// The tokens that are neither read nor explained.
    pub unread: Vec<usize>,
    /// Whether the brackets here hold decimal numbers.
    pub in_list: bool,
    has_failure: OnceCell<bool>,
}

impl<'a> Scan<'a> {
    pub fn read(
        line: Line<'a>,
        form: &'a Form,
        memory: &'a mut Memory,
        said: &'a mut Said,
    ) -> Result<(), String> {
        check_spreadsheet(line, form)?;
        let side = [memory.side; 2];
        let mut scan = Self {
            line,
            form,
            memory,
            said,
            prefix: 0,
            side,
            unread: Vec::new(),
            in_list: false,
            has_failure: OnceCell::new(),
        };
        let mut at = 0;
        while at < line.len() {
            scan.pass_brackets(at);
            at = match line.kind(at) {
                Some(Kind::Time | Kind::Quote) => at + 1,
                Some(Kind::Number(_)) if !scan.is_label(at) => scan.numbers(at, false)?,
                _ => scan.word(at)?,
            };
        }
        scan.pass_brackets(at);
        if scan.said.claims.iter().any(|claim| form.is_result(claim.name.field))
            && scan.memory.side.is_some()
        {
            scan.memory.side = scan.memory.side.filter(|_| line.text.ends_with(b","));
        }
        check_unread(scan.unread.iter().map(|&token| line.word(token)), form)
    }

    pub(super) fn pass_brackets(&mut self, token: usize) {
        for pair in self.line.gap(token).windows(2) {
            self.in_list |= pair == b"'{";
        }
        if self.line.gap_has(token, b"}") {
            (self.side, self.memory.side) = ([None; 2], None);
        }
    }

    /// `a`, `b`, `c` and `x` are digits too.
    pub(super) fn is_label(&mut self, token: usize) -> bool {
        let (line, word) = (self.line, self.line.word(token));
        if word.len() > 4 || !word[0].is_ascii_alphabetic() {
            return false;
        }
        let is_name = self.memory.names.meaning(word).name().is_some();
        let is_value = token > 0 && line.sign(token - 1) == Some(b'=');
        if line.sign(token).is_some() && !line.gap_has(token + 1, b">") {
            return is_name || (!is_value && line.gap(token + 1).starts_with(b"="));
        }
        let mut is_field = |it| {
            line.kind(it) == Some(Kind::Word)
                && matches!(
                    self.memory.names.meaning(line.word(it)),
                    Meaning::Field(Name { rank: Rank::Own, .. })
                )
        };
        let has_value = line.number(token + 1).is_some()
            && !is_value
            && line.gap(token + 1).trim_ascii().len() < 2;
        is_name
            && (line.is_among(token + 1, "integral")
                || (has_value
                    && (token + 2..line.len().min(token + 16))
                        .any(|it| is_field(it) && line.sign(it).is_none())))
    }

    /// The end of the run of numbers that begins at `first`.
    pub(super) fn run_end(&mut self, first: usize) -> usize {
        let line = self.line;
        let ends = |it| line.number(it).is_none() || line.gap_has(it, b"([{}]#@!/");
        (first + 1..line.len()).find(|&it| ends(it) || self.is_label(it)).unwrap_or(line.len())
    }

    pub(super) fn setting(&self, token: usize, is_array: bool) -> Setting {
        let is_list = (self.in_list || is_array) && !self.line.is_quoted(token);
        if is_list { Setting::List } else { Setting::Plain }
    }

    pub(super) fn claim(
        &mut self,
        mut name: Name,
        span: Range<usize>,
        number: Option<Number>,
        setting: Setting,
    ) {
        if self.said.claims.iter().all(|claim| claim.number.is_none()) {
            self.said.prefix = self.prefix;
        }
        if !self.form.is_input(name.field) && matches!(name.rank, Rank::Alias | Rank::Own) {
            name.rank =
                self.side[usize::from(!self.form.is_result(name.field))].unwrap_or(name.rank);
        }
        self.said.claims.push(Claim { name, span, number, setting });
    }

    /// Whether a vector begins soon after the token `end`, so that short numbers before it are
    /// only its prefix.
    pub(super) fn precedes_vector(&mut self, end: usize) -> bool {
        let line = self.line;
        (end..line.len().min(end + PREFIX_TOKENS)).any(|it| {
            let is_long = line.word(it).len() >= LONG;
            match line.number(it) {
                Some(_) if is_long => {
                    line.number(it + 1).is_some() || line.word(it).contains(&b'_')
                }
                _ => {
                    let name = self.memory.names.meaning(line.word(it)).name();
                    name.is_some_and(|name| name.field == 0) && line.sign(it).is_some()
                }
            }
        })
    }

    /// Whether the words of the line say that a result stands in it.
    pub(super) fn is_announced(&self) -> bool {
        self.side[0].is_some()
            || *self.has_failure.get_or_init(|| reported(self.line, true).is_some())
    }
}
