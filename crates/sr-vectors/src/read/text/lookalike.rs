//! What looks like a vector, but could not be read as one. To skip it could turn a failure into a
//! pass, so it stops the run.

use super::{
    number::{Number, is_damaged, is_decimal, is_scientific},
    run::Run,
    token::{Kind, Line},
};
use crate::{error::quoted, read::form::Form};

pub(super) fn not_hex(form: &Form, field: usize, text: &[u8]) -> String {
    match text {
        [] => format!("it is cut short: it has no {}; expected {}", form.name(field), form.text()),
        _ if is_scientific(text) => spoilt(text),
        _ => format!("{} is {}, which is not hex", form.name(field), quoted(text)),
    }
}

fn spoilt(number: &[u8]) -> String {
    format!(
        "a spreadsheet has turned a hex field into the number {}, and its digits are lost; import \
         the columns as text, or write the fields with 0x",
        quoted(number)
    )
}

/// Fails for a row of numbers, one of which a spreadsheet has rewritten.
pub(super) fn check_spreadsheet(line: Line<'_>, form: &Form) -> Result<(), String> {
    let start = 0..form.needed().count().max(2).min(line.len());
    let is_spoilt =
        |&index: &usize| line.word(index).contains(&b'+') && is_scientific(line.word(index));
    match start.clone().find(|index| line.number(*index).is_none() && is_spoilt(index)) {
        Some(at) if start.clone().all(|it| line.number(it).is_some() || is_spoilt(&it)) => {
            Err(spoilt(line.word(at)))
        }
        _ => Ok(()),
    }
}

/// Fails if `run` is a vector but for its first field, as when a banner has run into that.
pub(super) fn check_first_field(run: &Run<'_>) -> Result<(), String> {
    let (line, count) = (run.line, run.tokens.len());
    let (Some(before), Some(Some(name))) = (run.tokens.start.checked_sub(1), run.order.first())
    else {
        return Ok(());
    };
    let word = line.word(before);
    let digits = word.iter().filter(|byte| byte.is_ascii_digit()).count();
    let is_rest = (run.least().max(2) - 1..run.order.len()).contains(&count)
        && line.kind(before) == Some(Kind::Word)
        && !line.gap_has(run.tokens.start, b"=:([@");
    // Short padded fields also stand in sentences.
    let is_sound = || {
        let is_garbled = digits > 0 && word.len() >= run.form.signature[name.field].digits().min(8);
        let is_column = before == 0 && count > 1 && run.tokens.end == line.len();
        run.are_padded(run.tokens.start, 1..count + 1)
            && !run.are_padded(run.tokens.start, 0..run.least())
            && (is_column || (is_garbled && (count > 1 || is_damaged(word))))
    };
    match is_rest
        && ((before == 0 && is_damaged(word) && run.tokens.end == line.len() && count > 1)
            || is_sound())
    {
        true => Err(not_hex(run.form, name.field, word)),
        false => Ok(()),
    }
}

/// Fails if the `unread` words hold, in order, numbers with just the digits of a vector's fields.
pub(super) fn check_unread<'a>(
    unread: impl Iterator<Item = &'a [u8]>,
    form: &Form,
) -> Result<(), String> {
    let widths = form.needed().filter_map(|field| form.digits(field));
    let Some(first) =
        form.digits(0).filter(|_| widths.clone().sum::<usize>() > 8 && form.needs_results)
    else {
        return Ok(());
    };
    // An assembler's mark of the base may stand at either end: `3Fh`, `h3f`.
    let has_width = |piece: &[u8], width| {
        let unmarked = match piece {
            [b'h' | b'H', rest @ ..] | [rest @ .., b'h' | b'H'] => rest,
            _ => piece,
        };
        Number::parse(unmarked).is_some_and(|it| it.hex_digits() == width)
    };
    let pieces =
        unread.flat_map(|word| word.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'\''));
    let (mut due, mut is_hex) = (widths.enumerate().peekable(), false);
    for piece in pieces {
        let is_due = |&(place, width): &(usize, usize)| {
            has_width(piece, width)
                || (place == 0 && first >= 8 && piece.len() == first && is_damaged(piece))
        };
        if due.next_if(is_due).is_some() {
            is_hex |= !is_decimal(piece) || piece.starts_with(b"00") || piece.ends_with(b"0000");
        }
    }
    match due.next() {
        None if is_hex => Err(format!(
            "it looks like a vector, but a field is not hex, or its labels or separators are not \
             known; expected {}, or name each label, as in --column {}=NAME",
            form.text(),
            form.name(form.result())
        )),
        _ => Ok(()),
    }
}
