//! The formats of a log, each with its binding.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    binding::{Binding, Context, Holds},
    claims::Sample,
    joiner::text_of,
    mask::{Masked, Rules},
    table::Table,
    token::Line,
};
use crate::read::buffer::Buffer;

/// How many lines are searched for more of a new format.
const LINES_AHEAD: usize = 256;
/// A log with more doubtful formats than this has a format to a line, and looking ahead finds nothing.
const MAX_SAMPLES: usize = 512;
/// The time to bind a line grows with the square of its numbers.
const MAX_NUMBERS: usize = 8192;
/// When the known formats take more room than this, they are forgotten, and bound again if they recur.
const MAX_BYTES: usize = 4 << 20;

/// What a line turns out to be.
pub(super) enum Found {
    Headings,
    Format(Arc<Binding>),
}

pub(super) struct Formats {
    pub context: Context,
    known: FxHashMap<Vec<u8>, Arc<Binding>>,
    bytes: usize,
    samples: usize,
    /// Whether a format was skipped for its short numbers, and later held a vector.
    pub has_late_binding: bool,
}

impl Formats {
    pub fn new(rules: Rules) -> Self {
        let context = Context {
            order: rules.names.usual_order(),
            rules,
            table: None,
            has_words: false,
            has_vectors: false,
            has_binary: false,
        };
        Self { context, known: FxHashMap::default(), bytes: 0, samples: 0, has_late_binding: false }
    }

    /// Takes a line of the log. The lines after it are in `ahead`.
    pub fn find(&mut self, masked: &Masked, ahead: &mut Buffer) -> Result<Found, String> {
        // Files that were joined repeat their headings.
        if self.context.table.as_ref().is_some_and(|table| table.text == masked.line.text) {
            return Ok(Found::Headings);
        }
        if let Some(binding) = self.settled(masked) {
            return Ok(Found::Format(binding));
        }
        if self.take_headings(masked, ahead)? {
            return Ok(Found::Headings);
        }
        self.bind(masked, Some(ahead)).map(Found::Format)
    }

    /// The binding of a vector whose lines have been joined.
    pub fn find_joined(&mut self, masked: &Masked) -> Result<Arc<Binding>, String> {
        self.settled(masked).map_or_else(|| self.bind(masked, None), Ok)
    }

    fn settled(&self, masked: &Masked) -> Option<Arc<Binding>> {
        self.known.get(&masked.format).filter(|binding| binding.is_settled).cloned()
    }

    fn take_headings(&mut self, masked: &Masked, ahead: &mut Buffer) -> Result<bool, String> {
        let is_waived = self.context.rules.waivers.iter().any(|waiver| {
            !waiver.is_word()
                && waiver.find(&masked.line.text, 0, &self.context.rules.form).is_some()
        });
        if is_waived || !masked.holes.is_empty() {
            return Ok(false);
        }
        let table = match Table::parse(&masked.line, &self.context.rules, self.context.has_vectors)
        {
            // A `--pattern` overrules the headings.
            Err(_) if !self.context.rules.options.patterns.is_empty() => None,
            table => table?,
        };
        let Some(table) = table else { return Ok(false) };
        if table.is_guess {
            let lines = ahead.lines_ahead(4, true);
            let mut rows =
                lines.iter().map(|whole| Line::new(&text_of(whole))).filter(|row| row.len() > 0);
            if !rows.next().is_some_and(|row| table.fits(&row)) {
                return Ok(false);
            }
        }
        self.context.order = table.order(&self.context.rules);
        self.context.table = Some(table);
        self.forget();
        Ok(true)
    }

    fn bind(
        &mut self,
        masked: &Masked,
        ahead: Option<&mut Buffer>,
    ) -> Result<Arc<Binding>, String> {
        if (0..masked.line.len()).filter(|&token| masked.line.is_value(token)).count() > MAX_NUMBERS
        {
            return Err(format!(
                "it has more than {MAX_NUMBERS} numbers; print each vector on its own line"
            ));
        }
        let earlier = self.known.get(&masked.format);
        let mut sample = Sample::new(masked);
        let mut binding = Binding::new(&self.context, &sample);
        let is_worth_it = earlier.is_none() && self.samples < MAX_SAMPLES;
        if let Some(ahead) = ahead.filter(|_| sample.was_consulted.get() && is_worth_it) {
            self.samples += 1;
            // A program that sends inputs may be waiting for our answer.
            let lines = ahead.lines_ahead(LINES_AHEAD, self.context.rules.form.needs_results);
            sample.searched = lines.len();
            let mut later = Masked::default();
            for whole in lines {
                self.context.rules.mask(&text_of(whole), &mut later);
                if later.format == masked.format && later.line.len() == masked.line.len() {
                    sample.later.push(later.line.clone());
                }
            }
            binding = Binding::new(&self.context, &sample);
        }
        let binding = Arc::new(binding?);
        if binding.holds == Holds::Vectors {
            self.context.has_vectors = true;
            self.context.has_binary |=
                binding.records[0].cells.first().is_some_and(|cell| cell.base.prefers_binary);
            self.context.has_words |=
                binding.records[0].cells.iter().any(|cell| cell.claim.part.is_some());
            self.has_late_binding |= earlier.is_some_and(|earlier| earlier.suspicion.is_some());
        }
        // An earlier suspicion is kept, in case the format is bound after all.
        if earlier.is_none() || binding.is_settled || binding.suspicion.is_some() {
            self.bytes += 512 + 16 * masked.format.len();
            if self.bytes > MAX_BYTES {
                self.forget();
            }
            self.known.insert(masked.format.clone(), Arc::clone(&binding));
        }
        Ok(binding)
    }

    fn forget(&mut self) {
        self.known.clear();
        self.bytes = 0;
    }
}
