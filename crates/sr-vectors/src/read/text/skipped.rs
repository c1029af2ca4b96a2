//! The lines that hold no vector.

use crate::error::quoted;

#[derive(Debug, Default)]
pub(in crate::read) struct Skipped {
    pub count: u64,
    first: Option<(u64, String)>,
}

impl Skipped {
    pub(super) fn add(&mut self, line: u64, text: &[u8]) {
        self.count += 1;
        if self.first.as_ref().is_none_or(|first| line < first.0) {
            self.first = Some((line, quoted(text.trim_ascii())));
        }
    }

    /// Shows `line` with its margin, if it is the first that was skipped.
    pub(super) fn quote_whole(&mut self, line: u64, whole: &[u8]) {
        if let Some((_, text)) = self.first.as_mut().filter(|first| first.0 == line) {
            *text = quoted(whole.trim_ascii());
        }
    }

    pub fn note(&self) -> Option<String> {
        let (line, text) = self.first.as_ref()?;
        Some(match self.count {
            1 => format!("skipped 1 line that is not a vector (line {line}: {text})"),
            n => {
                format!("skipped {n} lines that are not vectors (the first is line {line}: {text})")
            }
        })
    }
}
