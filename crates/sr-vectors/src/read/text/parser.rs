//! Takes a log's lines, and gives its vectors.

use std::ops::Range;

use super::{
    assemble::{Assembler, UNCLOSED},
    claim::{Claim, Said, Unsure},
    decode::Decoder,
    failure::{self, Failure},
    names::{Names, Rank},
    scan::{Memory, Scan},
    table::Table,
    token::{Kind, Line, Token},
};
use crate::{
    Error, Logged,
    error::{self, quoted},
    read::{form::Form, options::ReadOptions},
};

const MOST_HELD: usize = 1024;
/// So many lines of one shape, before any other vector, are vectors.
const ENOUGH_ALIKE: usize = 16;

pub(super) struct Parser {
    form: Form,
    allows_errors: bool,
    memory: Memory,
    pub table: Option<Table>,
    /// A row of names that may be a title, until the next line tells.
    guess: Option<(Table, u64, Vec<u8>)>,
    pub assembler: Assembler,
    pub decoder: Decoder,
    /// Lines with a few short numbers, which are vectors if later lines of their shape are.
    held: Vec<(Unsure, u64, Vec<u8>)>,
    /// The first line that reports the worst kind of failure.
    pub failure: Option<(Failure, Error)>,
    /// Kept from line to line, so that no line allocates.
    scratch: (Vec<Token>, Vec<Range<usize>>, Said),
}

impl Parser {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        let names = Names::new(form, options)?;
        let (order, starts) = (names.usual_order(), Default::default());
        Ok(Self {
            form: form.clone(),
            allows_errors: options.allow_errors || !form.needs_results,
            memory: Memory { names, order, starts, side: None, is_decimal: options.decimal },
            table: None,
            guess: None,
            assembler: Assembler::new(form),
            decoder: Decoder::new(form, options.decimal),
            held: Vec::new(),
            failure: None,
            scratch: Default::default(),
        })
    }

    /// Whether the next line means what it would have meant as the last.
    pub fn is_idle(&self) -> bool {
        self.assembler.is_idle()
            && !self.assembler.expectations.are_in_use
            && self.guess.is_none()
            && self.memory.side.is_none()
    }

    /// Takes line `number`, which is no comment. True if it is a row of names.
    pub fn take(&mut self, number: u64, text: &[u8], logged: &mut Logged) -> Result<bool, Error> {
        let mut scratch = std::mem::take(&mut self.scratch);
        let result = self.take_with(number, text, &mut scratch, logged);
        self.scratch = scratch;
        result
    }

    fn take_with(
        &mut self,
        number: u64,
        text: &[u8],
        (tokens, cells, said): &mut (Vec<Token>, Vec<Range<usize>>, Said),
        logged: &mut Logged,
    ) -> Result<bool, Error> {
        let at_line =
            |cause: String| Error::new(format!("{}: {cause}", quoted(text))).at_line(number);
        let mut line = Line::new(text, false, tokens);
        said.clear();
        if line.len() == 0 && text.iter().all(|byte| b" \t,;|\"[]{}".contains(byte)) {
            self.memory.side = self.memory.side.filter(|_| !text.contains(&b'}'));
            return Ok(false);
        }
        if may_be_names(line) && self.take_names(number, text).map_err(at_line)? {
            return Ok(true);
        }
        if !self.read_row(text, cells, said).map_err(at_line)? {
            Scan::read(line, &self.form, &mut self.memory, said).map_err(at_line)?;
            if !said.is_clear && line.tokens.iter().any(|token| token.kind == Kind::Quote) {
                line = Line::new(text, true, tokens);
                said.clear();
                Scan::read(line, &self.form, &mut self.memory, said).map_err(at_line)?;
            }
        }
        self.note_failure(number, line, said);
        if let Some(unsure) = said.unsure.filter(|it| it.is_likely || !said.is_clear) {
            return self.hold(unsure, number, line, said, logged).map(|()| false);
        }
        self.release(logged)?;
        let depth =
            |brace| (0..=line.len()).flat_map(|it| line.gap(it)).filter(|it| **it == brace).count();
        let is_open = said.is_clear && text.contains(&b'{') && depth(b'{') > depth(b'}');
        if is_open && !matches!(text.last(), Some(b',' | b'{' | b'[')) && depth(b'}') == 0 {
            return Err(at_line(UNCLOSED.to_owned()));
        }
        let continues = is_open && depth(b'}') == 0;
        let decoder = &mut self.decoder;
        self.assembler
            .take(number, text, said, continues, &mut |draft| decoder.take(draft, logged))?;
        Ok(false)
    }

    fn take_names(&mut self, number: u64, text: &[u8]) -> Result<bool, String> {
        let Some(table) = Table::parse(text, &self.form, &mut self.memory.names)? else {
            return Ok(false);
        };
        self.drop_guess();
        match table.is_guess {
            true => self.guess = Some((table, number, text.to_vec())),
            false => self.set_table(table),
        }
        Ok(true)
    }

    fn set_table(&mut self, mut table: Table) {
        self.memory.order = table.order(&self.form);
        self.memory.starts.forget();
        table.is_guess = false;
        self.table = Some(table);
    }

    fn drop_guess(&mut self) {
        if let Some((_, number, text)) = self.guess.take() {
            let mut tokens = Vec::new();
            self.note_failure(number, Line::new(&text, false, &mut tokens), &Said::default());
            self.assembler.skipped.add(number, &text);
        }
    }

    /// Reads `text` by the columns of a row of names. False if there is none that it fits.
    fn read_row(
        &mut self,
        text: &[u8],
        cells: &mut Vec<Range<usize>>,
        said: &mut Said,
    ) -> Result<bool, String> {
        let mut read = |table: Option<&Table>| {
            table.map_or(Ok(false), |it| it.read(text, &self.form, cells, said))
        };
        let fits_guess = read(self.guess.as_ref().map(|guess| &guess.0))?;
        let is_row = fits_guess || read(self.table.as_ref())?;
        if let Some((table, ..)) = self.guess.take_if(|_| fits_guess) {
            self.set_table(table);
        }
        self.drop_guess();
        Ok(is_row)
    }

    fn note_failure(&mut self, number: u64, line: Line<'_>, said: &Said) {
        if self.allows_errors {
            return;
        }
        let has_vector = said.claims.iter().any(|claim| claim.is_value_of(0));
        // Where the testbench shows the two results that it found unequal, the model decides.
        let results = || said.claims.iter().filter(|it| self.form.is_result(it.name.field));
        let text = |claim: &Claim| &line.text[claim.span.clone()];
        let is_explained = || {
            has_vector
                && results().filter(|it| it.name.rank > Rank::Own).any(|got| {
                    results().any(|it| it.name.field == got.name.field && text(it) != text(got))
                })
        };
        let found = failure::reported(line, has_vector)
            .filter(|&it| it == Failure::Simulator || !is_explained());
        if let Some(failure) =
            found.filter(|&it| self.failure.as_ref().is_none_or(|worst| it > worst.0))
        {
            let (kind, cause) = match failure {
                Failure::Simulator => {
                    (error::Kind::SimulatorError, "the simulator reports an error")
                }
                Failure::Testbench => (
                    error::Kind::Doubt,
                    "the testbench reports a failure that the vectors do not show",
                ),
            };
            let cause =
                format!("{}: {cause}; if that is meant, add --allow-errors", quoted(line.text));
            self.failure = Some((failure, Error::of_kind(kind, cause).at_line(number)));
        }
    }

    fn hold(
        &mut self,
        unsure: Unsure,
        number: u64,
        line: Line<'_>,
        said: &Said,
        logged: &mut Logged,
    ) -> Result<(), Error> {
        if said.is_clear || self.held.len() == MOST_HELD {
            return Err(undecided(number, line.text));
        }
        self.held.push((unsure, number, line.text.to_vec()));
        let alike = self.held.iter().filter(|held| held.0.shape == unsure.shape).count();
        if alike == ENOUGH_ALIKE && self.decoder.most_digits[0] == 0 {
            self.memory.starts.set(unsure.shape, unsure.start);
            self.release(logged)?;
        }
        Ok(())
    }

    /// Takes the held lines whose shape has turned out to be a vector's.
    fn release(&mut self, logged: &mut Logged) -> Result<(), Error> {
        let starts = &self.memory.starts;
        let known: Vec<_> =
            self.held.extract_if(.., |it| starts.get(it.0.shape).is_some()).collect();
        known.iter().try_for_each(|(_, number, text)| self.take(*number, text, logged).map(drop))
    }

    /// Ends the vector in hand.
    pub fn flush(&mut self, logged: &mut Logged) -> Result<(), Error> {
        self.assembler.finish(&mut |draft| self.decoder.take(draft, logged))
    }

    /// Ends the log. Short numbers in a sentence are skipped only if the log's
    /// vectors are all padded.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.drop_guess();
        for (unsure, number, text) in self.held.drain(..) {
            if unsure.is_likely || (!self.decoder.is_padded && unsure.shape.1 > 2) {
                return Err(undecided(number, &text));
            }
            self.assembler.skipped.add(number, &text);
        }
        self.assembler.expectations.check()?;
        self.decoder.second_results.check()
    }
}

/// A row of names has no number with a digit in it, but in a prefix.
fn may_be_names(line: Line<'_>) -> bool {
    let is_value = |it| line.number(it).is_some() && line.word(it).iter().any(u8::is_ascii_digit);
    let last = (0..line.len()).rev().find(|&it| is_value(it));
    let is_prefix = |last| (last + 1..line.len()).any(|it| line.gap_has(it, b":]"));
    line.len() > 0 && last.is_none_or(is_prefix) && !line.text.iter().any(|it| b"={".contains(it))
}

fn undecided(number: u64, text: &[u8]) -> Error {
    let cause = "it may or may not be a vector; print vectors with labels or with all their digits";
    Error::new(format!("{}: {cause}", quoted(text))).at_line(number)
}
