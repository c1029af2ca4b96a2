//! Keeps count of what was bound and what was skipped, in bounded room.

use rustc_hash::FxHashMap;
use sr_lists::Order;

use super::{binding::Binding, token::Line};
use crate::{BoundFormat, Ignored, LogSummary, Reason, error::quoted, read::form::Form};

const MAX_ENTRIES: usize = 64;
const MAX_CHARACTERS: usize = 200;

#[derive(Default)]
pub(super) struct Ledger {
    formats: FxHashMap<u64, BoundFormat>,
    numbers: Vec<Ignored>,
    /// By reason and format, so that banners cannot crowd out what deserves a look.
    lines: FxHashMap<(Reason, u64), Ignored>,
    line_counts: FxHashMap<Reason, usize>,
    is_abridged: bool,
    pub skipped: u64,
    first_skipped: Option<(u64, String)>,
}

impl Ledger {
    /// Counts one vector of line `number`.
    pub fn add_vector(&mut self, binding: &Binding, line: &Line, number: u64, form: &Form) {
        if !self.formats.contains_key(&binding.id) {
            if self.formats.len() < MAX_ENTRIES {
                let pattern = shortened(&binding.pattern(line, form));
                let format =
                    BoundFormat { pattern, line: number, vectors: 0, is_plain: binding.is_plain };
                self.formats.insert(binding.id, format);
            } else {
                self.is_abridged = true;
            }
            for (text, reason) in &binding.ignored {
                self.add_number(Ignored { text: shortened(text), line: number, reason: *reason });
            }
        }
        self.add_vectors(binding.id, 1);
    }

    pub fn add_vectors(&mut self, id: u64, count: usize) {
        if let Some(format) = self.formats.get_mut(&id) {
            format.vectors += count as u64;
        }
    }

    fn add_number(&mut self, number: Ignored) {
        let label = |text: &'_ str| text.rsplit_once(['=', ' ']).map(|(label, _)| label.to_owned());
        let is_same = |other: &Ignored| {
            other.text == number.text
                || (label(&other.text) == label(&number.text) && label(&number.text).is_some())
        };
        if self.numbers.len() == MAX_ENTRIES {
            self.is_abridged = true;
        } else if !self.numbers.iter().any(is_same) {
            self.numbers.push(number);
        }
    }

    /// Counts a line that holds no vector.
    pub fn skip(&mut self, number: u64, text: &[u8]) {
        self.skipped += 1;
        if self.first_skipped.as_ref().is_none_or(|first| number < first.0) {
            self.first_skipped = Some((number, quoted(text.trim_ascii())));
        }
    }

    /// Names a skipped line in the summary, if it is the first of its format.
    pub fn name_skipped(&mut self, id: u64, line: &Line, number: u64, reason: Reason) {
        if self.lines.contains_key(&(reason, id)) {
            return;
        }
        let count = self.line_counts.entry(reason).or_default();
        if *count == MAX_ENTRIES {
            self.is_abridged = true;
            return;
        }
        *count += 1;
        let text = shortened(&String::from_utf8_lossy(&line.text));
        self.lines.insert((reason, id), Ignored { text, line: number, reason });
    }

    pub fn skipped_note(&self) -> Option<String> {
        let (line, text) = self.first_skipped.as_ref()?;
        Some(match self.skipped {
            1 => format!("skipped 1 line that is not a vector (line {line}: {text})"),
            n => {
                format!("skipped {n} lines that are not vectors (the first is line {line}: {text})")
            }
        })
    }

    /// `watched` are the numbers that turned out harmless.
    pub fn summary(&self, watched: impl Iterator<Item = Ignored>) -> LogSummary {
        let mut all: Vec<_> = watched.chain(self.numbers.iter().cloned()).collect();
        all.order_by(|one, other| {
            (one.reason, one.line, &one.text).cmp(&(other.reason, other.line, &other.text))
        });
        let mut numbers = Self::default();
        all.into_iter().for_each(|number| {
            numbers.add_number(Ignored { text: shortened(&number.text), ..number })
        });
        let mut formats: Vec<_> = self.formats.values().cloned().collect();
        formats.order_by_key(|format| format.line);
        let mut lines: Vec<_> = self.lines.values().cloned().collect();
        lines.order_by_key(|ignored| (ignored.reason, ignored.line));
        let is_abridged = self.is_abridged || numbers.is_abridged;
        LogSummary { formats, ignored_numbers: numbers.numbers, ignored_lines: lines, is_abridged }
    }
}

fn shortened(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
