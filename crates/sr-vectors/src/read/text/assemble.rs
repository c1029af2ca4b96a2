//! Gathers claims into vectors. A line may hold several, and a vector may take several lines.

use std::{collections::HashSet, ops::Range};

use super::{
    claim::{Claim, Draft, Said},
    expectations::Expectations,
    lookalike::not_hex,
    names::Rank,
    skipped::Skipped,
};
use crate::{Error, read::form::Form};

pub(super) const UNCLOSED: &str = "it is cut short: its brace is not closed";
const MOST_CLAIMS: usize = 4096;
const MOST_PREFIXES: usize = 4096;

/// What takes each whole vector.
pub(super) type Sink<'a> = dyn FnMut(&Draft) -> Result<(), Error> + 'a;

pub(super) struct Assembler {
    form: Form,
    draft: Draft,
    /// Whether the last line left a brace open.
    is_continued: bool,
    /// The prefixes under which whole vectors have stood.
    prefixes: HashSet<u64>,
    /// Whether inputs have been left without a result, as those in a pipeline are.
    has_unpaired: bool,
    pub expectations: Expectations,
    pub skipped: Skipped,
}

impl Assembler {
    pub fn new(form: &Form) -> Self {
        let (draft, prefixes, skipped) = Default::default();
        let (is_continued, has_unpaired) = (false, false);
        Self {
            form: form.clone(),
            draft,
            is_continued,
            prefixes,
            has_unpaired,
            expectations: Expectations::default(),
            skipped,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.draft.claims.is_empty()
    }

    /// Takes what line `number` says. `continues` if it leaves a brace open.
    pub fn take(
        &mut self,
        number: u64,
        text: &[u8],
        said: &Said,
        continues: bool,
        sink: &mut Sink,
    ) -> Result<(), Error> {
        let has = |field| said.claims.iter().any(|claim| claim.is_value_of(field));
        let has_inputs = self.form.needed().filter(|&field| self.form.is_input(field)).all(has);
        let is_weak = !said.is_clear && !has_inputs;
        let is_prose = |claim: &Claim| claim.number.is_none() && claim.name.rank != Rank::Own;
        if is_weak && (self.is_idle() || said.claims.iter().all(is_prose)) {
            self.skipped.add(number, text);
            return Ok(());
        }
        if has_inputs && !self.is_continued {
            self.close(sink)?;
        }
        let mut others = said.others.iter().peekable();
        for (index, claim) in said.claims.iter().enumerate() {
            if self.begins_another(claim) {
                self.close(sink)?;
            }
            if self.draft.claims.len() + self.draft.others.len() > MOST_CLAIMS {
                return Err(self.draft.error("it has too many fields"));
            }
            self.draft.add(number, text, said.prefix, claim);
            let end = said.claims.get(index + 1).map_or(text.len(), |next| next.span.start);
            while let Some((label, span)) =
                others.next_if(|(_, span): &&(_, Range<_>)| span.start < end)
            {
                self.draft.add_other(*label, &text[span.clone()]);
            }
        }
        self.is_continued = continues;
        // More of a vector that spans lines may follow, such as its flags.
        if self.draft.line == number && !continues && self.missing().is_none() {
            self.close(sink)?;
        }
        Ok(())
    }

    /// A vector ends where an input comes again, or the label that it began with.
    fn begins_another(&self, claim: &Claim) -> bool {
        let (mut earlier, form) = (self.draft.claims.iter().map(|it| &it.0), &self.form);
        let is_like = |other: &Claim| other.name == claim.name;
        match form.is_input(claim.name.field) {
            true => claim.name.rank != Rank::Expected && earlier.any(is_like),
            false => {
                earlier.next().is_some_and(is_like)
                    && earlier.any(|it| form.is_input(it.name.field))
            }
        }
    }

    /// The first field that the draft needs and lacks.
    fn missing(&self) -> Option<usize> {
        self.form.needed().find(|&field| self.draft.best(field).is_none())
    }

    /// Ends the vector in hand: it is whole, or it has no result to judge, or it is an error.
    fn close(&mut self, sink: &mut Sink) -> Result<(), Error> {
        if self.is_idle() {
            return Ok(());
        }
        let (draft, form) = (&self.draft, &self.form);
        let results = || draft.claims.iter().filter(|it| form.is_result(it.0.name.field));
        let expected = results().find(|it| it.0.name.rank <= Rank::Rival);
        let Some(missing) = self.missing() else {
            if draft.is_split && self.has_unpaired {
                return Err(draft.error(
                    "its result stands on a later line, but so may that of the inputs before it; \
                     print each vector on one line",
                ));
            }
            sink(draft)?;
            self.expectations.answer(draft, form);
            self.has_unpaired &= draft.is_split;
            if draft.prefix != 0 && self.prefixes.len() < MOST_PREFIXES {
                self.prefixes.insert(draft.prefix);
            }
            self.draft.clear();
            return Ok(());
        };
        let has_inputs = !form.is_input(missing);
        let has_result = results().any(|it| it.0.name.rank > Rank::Rival) && form.needs_results;
        // `expected 10, got 10` hides nothing.
        let is_agreed = expected
            .is_some_and(|one| results().all(|it| draft.bytes(&it.1) == draft.bytes(&one.1)));
        let is_cut =
            draft.best(0).is_some() && (draft.prefix == 0 || self.prefixes.contains(&draft.prefix));
        if has_inputs && !has_result && expected.is_some() {
            self.expectations.add(draft, form)?;
        } else if is_cut || (has_result && (has_inputs || !is_agreed)) {
            return Err(draft.error(&not_hex(form, missing, b"")));
        } else {
            self.has_unpaired |= has_inputs;
        }
        self.skipped.add(draft.line, &draft.quote);
        self.draft.clear();
        Ok(())
    }

    /// Ends the vector in hand, where the log or its shard ends.
    pub fn finish(&mut self, sink: &mut Sink) -> Result<(), Error> {
        match self.is_continued && !self.is_idle() {
            true => Err(self.draft.error(UNCLOSED)),
            false => self.close(sink),
        }
    }
}
