//! Fields as the parts of one `$readmemh` word: `3f880000_8000_39_01`.

use std::ops::Range;

use sr_spec::Role;

use super::{
    claim::{Setting, Unsure},
    number::{Number, is_decimal},
    run::Run,
    scan::Scan,
    token::Line,
};
use crate::read::form::Form;

impl Scan<'_> {
    /// Takes the `$readmemh` words of a run. False if it has none.
    pub(super) fn words(&mut self, run: &Run<'_>) -> Result<bool, String> {
        let (line, form, mut has_word) = (self.line, self.form, false);
        for token in run.tokens.clone() {
            let is_first = token == run.tokens.start;
            let Some(parts) =
                split_word(line, token, form, line.len() == 1 && !line.gap_has(0, b"@"))?
            else {
                if has_word
                    || (!is_first
                        && run.tokens.len() >= run.least()
                        && token > run.tokens.start + 1)
                {
                    return if has_word {
                        Err(format!("it has too many fields; expected {}", form.text()))
                    } else {
                        Ok(false)
                    };
                }
                continue;
            };
            // Without underscores, it may be a hash or a date; or a field, in binary.
            if !line.word(token).contains(&b'_') {
                if run.tokens.len() >= run.least().max(2)
                    && !has_word
                    && split_word(line, run.tokens.end - 1, form, false)?.is_none()
                {
                    return Ok(false);
                }
                if self.prefix != 0 && !self.is_announced() {
                    let fits = line.word(token).len() < 2
                        || line.word(token)[line.word(token).len() - 2] <= b'1';
                    let is_likely = fits && !is_decimal(line.word(token));
                    self.said.unsure =
                        Some(Unsure { shape: (self.prefix, 0), start: 0, is_likely });
                    if self.memory.starts.get((self.prefix, 0)).is_none() {
                        return Ok(false);
                    }
                    self.said.unsure = None;
                }
            }
            let lacks_random = !form.needs_random && parts.len() == form.result();
            let fields = form
                .fields()
                .filter(|&it| !lacks_random || form.signature[it].role() != Role::Random);
            for (field, span) in fields.zip(parts) {
                let (name, number) =
                    (self.memory.names.by_place(field), Number::parse(&line.text[span.clone()]));
                self.claim(name, span, number, Setting::Plain);
            }
            (has_word, self.said.is_clear) = (true, true);
        }
        Ok(has_word)
    }
}

/// The fields of a `$readmemh` word, if the token is one. `is_alone` if the line has nothing else.
fn split_word(
    line: Line<'_>,
    token: usize,
    form: &Form,
    is_alone: bool,
) -> Result<Option<Vec<Range<usize>>>, String> {
    let Some(number) = line.number(token).filter(|number| number.radix == 16) else {
        return Ok(None);
    };
    let widths = form.fields().map(|field| form.signature[field].digits());
    // The underscore of `32'h3f88_0000` only groups digits.
    if number.digits <= form.signature[0].digits()
        && (number.prefix > 0 || form.digits(0).is_some() && !is_alone)
    {
        return Ok(None);
    }
    let (word, mut at) =
        (&line.word(token)[number.prefix..], line.tokens[token].span.start + number.prefix);
    let mut next = |length: usize, gap: usize| {
        at += length + gap;
        at - length - gap..at - gap
    };
    if !word.contains(&b'_') {
        // `$writememh` writes no underscores.
        let is_word = word.len() == widths.clone().sum::<usize>();
        return Ok(is_word.then(|| widths.map(|width| next(width, 0)).collect()));
    }
    let parts = word.split(|&byte| byte == b'_').take(form.fields().len() + 1);
    let parts: Vec<_> = parts.map(|part| next(part.len(), 1)).collect();
    let fault = form.fields().zip(&parts).find_map(|(field, part)| {
        let digits = form.digits(field).filter(|&digits| digits != part.len())?;
        let fault = if part.len() < digits { "cut short" } else { "too wide" };
        Some((
            field,
            format!("{} is {fault}: this spec gives it {digits} digits", form.name(field)),
        ))
    });
    match fault {
        Some((..2, _)) if !is_alone => Ok(None),
        None if !is_alone && form.digits(0).is_none() && !parts[0].len().is_multiple_of(8) => {
            Ok(None)
        }
        Some((_, fault)) => Err(fault),
        None if parts.len() > form.fields().len() => {
            Err(format!("it has too many fields; expected {}", form.text()))
        }
        None => Ok(Some(parts)),
    }
}
