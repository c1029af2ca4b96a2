//! Takes a log's lines, and reads each through the binding of its format.

use std::{mem, sync::Arc};

use rustc_hash::FxHashSet;

use super::{
    binding::{Binding, Holds, Record, leaves_brace_open},
    claims::{Claim, Use},
    decoder::Decoder,
    failure::{self, Failure},
    formats::{Formats, Found},
    ledger::Ledger,
    leftover::{for_shell, pattern},
    mask::{Masked, Rules},
    names::{Name, Rank},
    number::{fits_hex_or_decimal, has_digit, is_decimal, no_number},
    pairing::{Expectations, OpenVector},
    token::{Kind, Line},
    watch::{Beside, Watches},
};
use crate::{
    Error, LogSummary, Logged, Reason,
    error::{self, quoted},
    read::{
        buffer::Buffer,
        form::Form,
        options::ReadOptions,
        regular::{Digits, Place},
    },
};

const MAX_LEADS: usize = 4096;
const UNCLOSED: &str = "it is cut short: its brace is not closed";

/// What a line was.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Taken {
    Headings,
    Skipped,
    /// Vectors, a part of one, or nothing but punctuation.
    Read,
}

pub(super) struct Parser {
    form: Form,
    allows_errors: bool,
    pub formats: Formats,
    pub decoder: Decoder,
    pub ledger: Ledger,
    watches: Watches,
    open: OpenVector,
    expectations: Expectations,
    /// The leads under which whole vectors have stood.
    leads: FxHashSet<u64>,
    /// Whether inputs have been left without a result, as those in a pipeline are.
    has_unpaired_inputs: bool,
    /// The first line that could be a vector if the log's inputs are ever as short as its numbers.
    short_suspect: Option<Error>,
    /// The first line that reports the worst kind of failure.
    pub failure: Option<(Failure, Error)>,
    /// The latest line, and its binding if it held one vector and reported nothing.
    latest: (Masked, Option<Arc<Binding>>),
    /// Room for the lines of an open vector.
    joined: Masked,
}

impl Parser {
    pub fn new(form: &Form, options: &ReadOptions) -> Result<Self, Error> {
        Ok(Self {
            form: form.clone(),
            allows_errors: options.allow_errors || !form.needs_results,
            formats: Formats::new(Rules::new(form, options)?),
            decoder: Decoder::new(form),
            ledger: Ledger::default(),
            watches: Watches::default(),
            open: OpenVector::default(),
            expectations: Expectations::default(),
            leads: FxHashSet::default(),
            has_unpaired_inputs: false,
            short_suspect: None,
            failure: None,
            latest: Default::default(),
            joined: Masked::default(),
        })
    }

    /// Whether a vector would mean the same on the next line as on the last.
    pub fn is_idle(&self) -> bool {
        self.open.is_empty() && self.open.heading.is_empty() && !self.expectations.are_in_use
    }

    pub fn latest_text(&self) -> &[u8] {
        &self.latest.0.line.text
    }

    /// Takes line `number`, which is no comment. The lines after it are in `ahead`.
    pub fn take(
        &mut self,
        number: u64,
        text: &[u8],
        ahead: &mut Buffer,
        logged: &mut Logged,
    ) -> Result<Taken, Error> {
        let (mut masked, _) = mem::take(&mut self.latest);
        self.formats.context.rules.mask(text, &mut masked);
        let taken = self.take_masked(number, &masked, ahead, logged);
        self.latest.0 = masked;
        taken
    }

    fn take_masked(
        &mut self,
        number: u64,
        masked: &Masked,
        ahead: &mut Buffer,
        logged: &mut Logged,
    ) -> Result<Taken, Error> {
        let line = &masked.line;
        if line.len() == 0 && line.text.iter().all(|byte| b" \t,;|\"[]{}".contains(byte)) {
            if line.text.contains(&b'}') {
                self.open.heading.clear();
                self.open.is_continued = false;
                if !self.open.is_empty() && !self.open.text.ends_with(b"}") {
                    self.open.add_text(b"}");
                }
            }
            return Ok(Taken::Read);
        }
        let binding =
            match self.formats.find(masked, ahead).map_err(|cause| fault(line, number, &cause))? {
                Found::Headings => return Ok(Taken::Headings),
                Found::Format(binding) => binding,
            };
        let reports = binding.may_report_failure && self.note_failure(number, line, &binding);
        if let Some(suspicion) = &binding.suspicion {
            let error = fault(line, number, &suspicion.cause);
            if !suspicion.needs_short_inputs {
                return Err(error);
            }
            self.short_suspect.get_or_insert(error);
        }

        let has_fields = matches!(binding.holds, Holds::Vectors | Holds::Part | Holds::Remark);
        if has_fields
            && !self.open.is_empty()
            && (binding.holds == Holds::Vectors || self.open.ends_before(&binding, &self.form))
        {
            self.flush(logged)?;
        }
        let is_part = match binding.holds {
            Holds::Vectors => !self.open.heading.is_empty(),
            Holds::Part => true,
            Holds::Remark => {
                !self.open.is_empty()
                    && (!binding.names.is_empty() || self.open.is_under_way(&self.form))
            }
            Holds::SideHeading | Holds::Nothing => false,
        };
        if is_part {
            let is_continued = leaves_brace_open(line);
            if is_continued && !matches!(line.text.last(), Some(b',' | b'{' | b'[')) {
                return Err(fault(line, number, UNCLOSED));
            }
            self.open.add(number, &line.text, &binding);
            self.open.is_continued = is_continued;
            if binding.holds == Holds::Vectors {
                self.flush(logged)?;
            }
        } else if binding.holds == Holds::Vectors {
            self.read(&binding, line, number, logged)?;
            self.latest.1 = (binding.records.len() == 1 && !reports).then_some(binding);
        } else {
            if binding.holds == Holds::SideHeading {
                self.open.heading.clone_from(&line.text);
            }
            self.account_for_skipped(&binding, line, number);
            return Ok(Taken::Skipped);
        }
        Ok(Taken::Read)
    }

    /// Ends the vector that spans the latest lines, if one does.
    pub fn flush(&mut self, logged: &mut Logged) -> Result<(), Error> {
        if self.open.is_empty() {
            return Ok(());
        }
        let (mut joined, number, is_split) =
            (mem::take(&mut self.joined), self.open.line, self.open.parts > 1);
        self.formats.context.rules.mask(&self.open.text, &mut joined);
        self.open.clear();
        let line = &joined.line;
        let binding =
            self.formats.find_joined(&joined).map_err(|cause| fault(line, number, &cause))?;
        if is_split && self.has_unpaired_inputs && binding.holds == Holds::Vectors {
            let cause = "its result stands on a later line, but so may that of the inputs before it; print each vector on one line";
            return Err(fault(line, number, cause));
        }
        self.read(&binding, line, number, logged)?;
        self.joined = joined;
        Ok(())
    }

    fn read(
        &mut self,
        binding: &Binding,
        line: &Line,
        number: u64,
        logged: &mut Logged,
    ) -> Result<(), Error> {
        for (index, record) in binding.records.iter().enumerate() {
            if let Some(missing) = record.missing {
                self.take_incomplete(binding, record, missing, line, number)?;
                continue;
            }
            self.decoder.read(record, line).map_err(|cause| Error::new(cause).at_line(number))?;
            self.decoder.push(number, logged)?;
            self.expectations.answer(&self.decoder.values[..self.form.result()]);
            self.ledger.add_vector(binding, line, number, &self.form);
            for watched in binding.watched.iter().filter(|watched| watched.record == Some(index)) {
                let written =
                    self.decoder.written.iter().find(|written| written.field == watched.field);
                let value = &self.decoder.values[watched.field];
                let result = written.map(|written| Beside { value, length: written.length });
                self.watches.take(watched, line, number, result, &self.form);
            }
            self.has_unpaired_inputs = false;
            if binding.lead != 0 && self.leads.len() < MAX_LEADS {
                self.leads.insert(binding.lead);
            }
        }
        Ok(())
    }

    /// Takes a vector that lacks the field `missing`: an expectation, a report of inputs, or an error.
    fn take_incomplete(
        &mut self,
        binding: &Binding,
        record: &Record,
        missing: usize,
        line: &Line,
        number: u64,
    ) -> Result<(), Error> {
        let form = &self.form;
        let has_inputs = !form.is_input(missing);
        let has_result =
            form.needs_results && form.results().any(|field| record.cell(field).is_some());
        let reason = if has_inputs && !has_result && record.has_expected_result {
            self.decoder.read(record, line).map_err(|cause| Error::new(cause).at_line(number))?;
            self.expectations.add(&self.decoder.values[..form.result()], number, form)?;
            Reason::Expected
        } else {
            // Whole vectors stand under this lead, or it has none, so the line has lost its end.
            let is_cut = record.cell(0).is_some()
                && (binding.lead == 0 || self.leads.contains(&binding.lead));
            if let Some(advice) = unknown_label(binding, record, missing, line, form) {
                return Err(fault(line, number, &advice));
            }
            if is_cut || has_result {
                return Err(fault(line, number, &no_number(form, missing, b"")));
            }
            self.has_unpaired_inputs |= has_inputs;
            if has_inputs { Reason::NoResult } else { Reason::NoVector }
        };
        self.ledger.skip(number, &line.text);
        self.ledger.name_skipped(binding.id, line, number, reason);
        Ok(())
    }

    fn account_for_skipped(&mut self, binding: &Binding, line: &Line, number: u64) {
        for watched in &binding.watched {
            self.watches.take(watched, line, number, None, &self.form);
        }
        let has = |purpose| {
            (0..line.len()).any(|token| {
                binding.uses[token] == purpose
                    && (purpose == Use::Waived || has_digit(line.word(token)))
            })
        };
        let loose = binding.uses.iter().filter(|purpose| **purpose == Use::Loose);
        let reason = match binding.suspicion {
            Some(_) => Reason::TooShort,
            None if has(Use::Waived) => Reason::Waived,
            None if has(Use::Loose) || has(Use::Claimed) || loose.count() > 1 => Reason::NoVector,
            None => return,
        };
        self.ledger.name_skipped(binding.id, line, number, reason);
    }

    /// Notes the failure that the line reports. True if only its numbers make it harmless.
    fn note_failure(&mut self, number: u64, line: &Line, binding: &Binding) -> bool {
        let has_vector = binding.names.iter().any(|name| name.field == 0);
        let Some(failure) = failure::reported(line, has_vector).filter(|_| !self.allows_errors)
        else {
            return false;
        };
        // Where the testbench shows the two results that it found unequal, the model decides.
        let is_explained = failure == Failure::Testbench
            && has_vector
            && binding.compared.iter().any(|&(one, other)| line.word(one) != line.word(other));
        if !is_explained && self.failure.as_ref().is_none_or(|worst| failure > worst.0) {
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
                format!("{}: {cause}; if that is meant, add --allow-errors", quoted(&line.text));
            self.failure = Some((failure, Error::of_kind(kind, cause).at_line(number)));
        }
        is_explained
    }

    /// The format of the latest line and the places of its digits, if a line that differs only in
    /// those can be read without being shown here.
    pub fn regular_places(&self) -> Option<(u64, Vec<Place>)> {
        let (line, binding) = (&self.latest.0.line, self.latest.1.as_ref()?);
        let written = &self.decoder.written;
        if !binding.records[0].twins.is_empty() || !written.iter().all(|field| field.is_plain_hex) {
            return None;
        }
        let mut may_differ = vec![!binding.may_report_failure; line.len()];
        for cell in &binding.records[0].cells {
            may_differ[cell.claim.token] = false;
        }
        for watched in &binding.watched {
            may_differ[watched.token] &= self.watches.may_skip(watched)?;
        }
        let mut places: Vec<_> = written
            .iter()
            .map(|field| (field.digits.clone(), Digits::Field(field.field)))
            .collect();
        for (index, token) in line.tokens.iter().enumerate().filter(|(index, _)| may_differ[*index])
        {
            let word = line.word(index);
            if token.kind == Kind::Number
                && word.iter().all(u8::is_ascii_alphanumeric)
                && !is_decimal(word)
            {
                places.push((token.span.clone(), Digits::Hex));
            } else if token.kind != Kind::Word || self.formats.context.rules.has_masked_digits(word)
            {
                let digits = token.span.clone().filter(|&at| line.text[at].is_ascii_digit());
                places.extend(digits.map(|at| (at..at + 1, Digits::Decimal)));
            }
        }
        Some((binding.id, places))
    }

    /// Ends the log.
    pub fn finish(&mut self, logged: &mut Logged) -> Result<(), Error> {
        if self.open.is_continued {
            return Err(Error::new(format!("{}: {UNCLOSED}", quoted(&self.open.text)))
                .at_line(self.open.line));
        }
        self.flush(logged)?;
        let could_be_short = self.decoder.has_short_inputs
            || self.formats.has_late_binding
            || !self.decoder.has_vectors();
        if let Some(error) = self.short_suspect.take().filter(|_| could_be_short) {
            return Err(error);
        }
        self.expectations.check(&self.form)?;
        self.watches.check()
    }

    pub fn summary(&self) -> LogSummary {
        self.ledger.summary(self.watches.ignored())
    }
}

/// What to type, if a vector has an unbound number that could be its `missing` field.
fn unknown_label(
    binding: &Binding,
    record: &Record,
    missing: usize,
    line: &Line,
    form: &Form,
) -> Option<String> {
    let has_result = form.results().any(|field| record.cell(field).is_some());
    if record.cell(0).is_none() && !has_result {
        return None;
    }
    let mut fields: Vec<_> = record.cells.iter().map(|cell| cell.claim).collect();
    for field in form.needed().filter(|&field| record.cell(field).is_none()) {
        let could_be = |&token: &usize| {
            let is_labelled = token > 0 && line.sign(token - 1).is_some();
            let is_loose = binding.uses[token] == Use::Loose
                || (binding.uses[token] == Use::Count && is_labelled && form.is_input(field));
            is_loose
                && line.is(token, Kind::Number)
                && (is_labelled || token > record.first_token)
                && fields.iter().all(|claim| claim.token != token)
                && fits_hex_or_decimal(line.word(token), form.width(field))
        };
        let token = (0..line.len()).find(could_be)?;
        fields.push(Claim { name: Name::new(field, Rank::Own), token, part: None });
    }
    let guess = fields[record.cells.len()].token;
    let tokens = fields.iter().map(|claim| claim.token);
    let tokens = tokens.clone().min()?.saturating_sub(1)..tokens.max()? + 1;
    Some(format!(
        "no number is known to be {}; if {} is, add --pattern {}; if the line is no vector, add --ignore {}",
        form.name(missing),
        quoted(line.word(guess)),
        for_shell(&pattern(line, tokens.clone(), &fields, form)),
        for_shell(&pattern(line, tokens, &[], form)),
    ))
}

fn fault(line: &Line, number: u64, cause: &str) -> Error {
    Error::new(format!("{}: {cause}", quoted(&line.text))).at_line(number)
}
