//! Formats that are not bound. To skip one that holds a vector could turn a failure into a pass, so
//! one whose numbers could be a vector stops the run.

use std::ops::Range;

use sr_lists::Order;
use sr_spec::Role;

use super::{
    claims::{Claim, Claims, Use},
    labels::is_memory_word,
    names::{Meaning, Name, Rank},
    number::{
        Base, Fit, Number, fits_hex_or_decimal, has_digit, is_decimal, is_decimal_literal,
        looks_like_bits, split_word,
    },
    order::is_announcing,
    token::{Kind, Line, is_among},
};
use crate::{error::quoted, read::form::Form};

/// All decimal numbers in a run after these are counts, or a date.
const SUMMARIES: &str = "total totals summary jan feb mar apr may jun jul aug sep oct nov dec";

/// An unbound line whose numbers could be a vector.
#[derive(Debug)]
pub(super) struct Suspicion {
    /// What is wrong, and what to type.
    pub cause: String,
    /// Whether its numbers are so short that only a log with such short inputs could have it.
    pub needs_short_inputs: bool,
}

/// Whether the numbers of an unbound line could be a vector. `has_words` if the log's vectors stand
/// as memory words.
pub(super) fn suspect(claims: &Claims, has_words: bool) -> Option<Suspicion> {
    let (line, form) = (claims.line, claims.form);
    let is_spoilt = |&token: &usize| {
        claims.slots[token].purpose != Use::Waived
            && (line.is(token, Kind::Word) || line.is(token, Kind::Garbled))
            && holds_vector(line.word(token), form)
    };
    if let Some(token) = (0..line.len()).find(is_spoilt) {
        let cause = format!(
            "{} could be a vector, but it is not hex, or its separators are not known; {}",
            quoted(line.word(token)),
            waiver(claims, token..token + 1)
        );
        return Some(Suspicion { cause, needs_short_inputs: false });
    }
    if let Some(token) = (0..line.len()).find(|&token| could_be_word(claims, token, has_words)) {
        let part = |field| Claim { name: Name::new(field, Rank::Own), token, part: Some(field) };
        return Some(suspicion(claims, form.fields().map(part).collect(), false));
    }

    let candidates: Vec<_> = (0..line.len()).filter(|&token| is_candidate(claims, token)).collect();
    let is_exact = |token, field| has_width(claims, token, field);
    // Letters alone are numbers only side by side or under labels, unless they have all their digits.
    let runs = claims.runs();
    let are_numbers = |fields: &Vec<Claim>| {
        let is_numeral = |claim: &Claim| {
            has_digit(line.word(claim.token)) || claims.slots[claim.token].is_signed
        };
        fields.iter().any(is_numeral)
            || runs.iter().any(|run| fields.iter().all(|claim| run.contains(&claim.token)))
    };
    let letters =
        (0..line.len()).filter(|&token| line.is(token, Kind::Word) && line.word(token).len() == 1);
    // `S i m u l a t i o n` has no numbers.
    let is_spaced_out = letters.count() > 5;
    let exact = assign(claims, &candidates, is_exact);
    if let Some(fields) = exact.filter(|fields| !is_spaced_out || are_numbers(fields)) {
        return Some(suspicion(claims, fields, false));
    }
    // Numbers that lack digits are suspect only as a program lists them, and not in a sentence.
    let could_be = |token: usize, field: usize| {
        let slot = claims.slots[token];
        let is_seed =
            slot.meaning == Meaning::Aside && form.signature[field].role() == Role::Random;
        let is_listed =
            slot.is_signed || is_in_run(claims, token) || looks_like_bits(line.word(token));
        let fits = fits_hex_or_decimal(line.word(token), form.width(field));
        is_exact(token, field)
            || (fits
                && is_listed
                && (slot.purpose != Use::Count || is_seed)
                && line.is(token, Kind::Number))
    };
    let fields = assign(claims, &candidates, could_be).filter(are_numbers)?;
    let has_bits = fields.iter().any(|claim| looks_like_bits(line.word(claim.token)));
    let lane_digits =
        form.width(0).digits.map_or(8, |_| form.signature[0].lane_bits().div_ceil(4) as usize);
    let is_long = line.word(fields[0].token).len() + 1 >= lane_digits;
    let fills_run =
        form.fields().len() > 3 && runs.iter().any(|run| run.len() == form.fields().len());
    Some(suspicion(claims, fields, !(has_bits || is_long || fills_run)))
}

fn is_in_run(claims: &Claims, token: usize) -> bool {
    let line = claims.line;
    let is_open =
        |token: usize| line.is_value(token) && claims.slots[token].purpose != Use::Bookkeeping;
    is_open(token + 1) || (token > 0 && is_open(token - 1))
}

/// Whether nothing says what the number is.
fn is_candidate(claims: &Claims, token: usize) -> bool {
    let (line, slot) = (claims.line, claims.slots[token]);
    let is_count = is_decimal(line.word(token));
    let first = (0..=token).rev().take_while(|&at| line.is_value(at)).last().unwrap_or(token);
    let mut run = (first..).take_while(|&at| line.is_value(at));
    if run.all(|at| is_decimal(line.word(at))) && is_among(claims.slots[first].label, SUMMARIES) {
        return false;
    }
    // `a` and `bad` are words of a sentence too.
    let is_numeral = claims.is_numeral(token) || !line.is_among(token, "a add bad be face");
    match slot.purpose {
        Use::Loose | Use::Claimed => is_numeral,
        Use::Count => !is_count || slot.meaning == Meaning::Aside || line.is_value(token + 1),
        Use::Text | Use::Waived | Use::Bookkeeping => false,
    }
}

/// Whether the token has just the digits of `field`, perhaps with an assembler's mark: `3Fh`, `h3f`.
fn has_width(claims: &Claims, token: usize, field: usize) -> bool {
    let text = match claims.line.word(token) {
        [b'h' | b'H', rest @ ..] | [rest @ .., b'h' | b'H'] => rest,
        text => text,
    };
    let width = claims.form.width(field);
    (field == 0 || !width.is_open())
        && !text.iter().any(|byte| b".%".contains(byte))
        && Base::default().fit(text, width) == Fit::Exact
}

/// A token for each field that a vector needs, in any order. The narrowest fields choose first.
fn assign(
    claims: &Claims,
    candidates: &[usize],
    could_be: impl Fn(usize, usize) -> bool,
) -> Option<Vec<Claim>> {
    let (line, form) = (claims.line, claims.form);
    let could_be = |token: usize, field: usize| {
        let is_taken = |claim: &Claim| claim.token == token && claim.name.field != field;
        could_be(token, field) && !claims.claims.iter().any(is_taken)
    };
    // Where only inputs are wanted, it takes a whole vector, or a list of just those.
    let mut fields: Vec<_> =
        form.fields().filter(|&field| form.needs(field) || form.is_result(field)).collect();
    let is_listed = |&token: &usize| claims.slots[token].is_signed || is_in_run(claims, token);
    let are_inputs = candidates.len() == form.needed().count() && candidates.iter().all(is_listed);
    if !form.needs_results && candidates.len() > 1 && are_inputs {
        fields.retain(|&field| form.needs(field));
    }
    let claim = |(&field, &token)| Claim { name: Name::new(field, Rank::Own), token, part: None };
    let last = &candidates[candidates.len().checked_sub(fields.len())?..];
    if fields.iter().zip(last).all(|(&field, &token)| could_be(token, field)) {
        return Some(fields.iter().zip(last).map(claim).collect());
    }
    fields.order_by_key(|&field| form.width(field).bits);
    let mut assigned: Vec<Claim> = Vec::new();
    for field in fields {
        let is_free = |token: &usize| {
            assigned.iter().all(|claim| claim.token != *token) && could_be(*token, field)
        };
        let digits = form.width(field).digits.unwrap_or(usize::MAX);
        let token = candidates
            .iter()
            .copied()
            .filter(is_free)
            .rev()
            .max_by_key(|&token| line.word(token).len().min(digits))?;
        assigned.push(Claim { name: Name::new(field, Rank::Own), token, part: None });
    }
    assigned.order_by_key(|claim| claim.name.field);
    Some(assigned)
}

/// Whether the token has the digits of a whole vector, with flags that can be.
fn could_be_word(claims: &Claims, token: usize, has_words: bool) -> bool {
    let (line, form) = (claims.line, claims.form);
    let text = line.word(token);
    if !claims.is_free(token) || !is_memory_word(claims, token) {
        return false;
    }
    let Ok((parts, radix)) = split_word(text, form) else { return false };
    let fits = |(field, part): (usize, &Range<usize>)| {
        let digits = &text[part.clone()];
        Number::bare(digits, radix).read(digits, form.width(field).bits, &mut Vec::new()).is_some()
    };
    let is_announced = (0..token).any(|word| is_announcing(line.word(word)));
    let is_loose = claims.slots[token].purpose == Use::Loose;
    parts.iter().enumerate().all(fits)
        && (is_announcing(claims.slots[token].label)
            || (is_loose
                && (is_announced || has_words || text.len() >= 8 || !is_decimal_literal(text))))
}

/// Whether `text` has, in a row, pieces with just the digits of a vector's fields.
pub(super) fn holds_vector(text: &[u8], form: &Form) -> bool {
    let Some(digits) =
        form.needed().map(|field| form.width(field).digits).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    if digits.len() < 2 || digits.iter().sum::<usize>() < 6 {
        return false;
    }
    let pieces: Vec<_> = text
        .split(|byte| !byte.is_ascii_alphanumeric())
        .filter(|piece| !piece.is_empty())
        .collect();
    // Short fields also stand in versions and in real numbers.
    let may_be_chance = pieces.len() > form.fields().len() || text.contains(&b'.');
    if may_be_chance && digits.iter().sum::<usize>() <= 8 {
        return false;
    }
    pieces.windows(digits.len()).any(|pieces| {
        let strays =
            pieces.iter().copied().flatten().filter(|byte| !byte.is_ascii_hexdigit()).count();
        strays <= 1 && pieces.iter().map(|piece| piece.len()).eq(digits.iter().copied())
    })
}

/// Whether a word with other digits could hold a vector.
pub(super) fn has_long_word(line: &Line, form: &Form) -> bool {
    let least: usize = form.needed().filter_map(|field| form.width(field).digits).sum();
    let hex_digits =
        |token| line.word(token).iter().filter(|byte| byte.is_ascii_hexdigit()).count();
    (0..line.len()).any(|token| has_digit(line.word(token)) && hex_digits(token) >= least.max(6))
}

fn suspicion(claims: &Claims, mut fields: Vec<Claim>, needs_short_inputs: bool) -> Suspicion {
    fields.order_by_key(|claim| claim.token);
    let tokens = with_label(claims.line, fields[0].token..fields[fields.len() - 1].token + 1);
    let cause = format!(
        "its numbers could be a vector, but nothing says so; if they are one, add --pattern {}; {}",
        for_shell(&pattern(claims.line, tokens.clone(), &fields, claims.form)),
        waiver(claims, tokens),
    );
    Suspicion { cause, needs_short_inputs }
}

fn with_label(line: &Line, tokens: Range<usize>) -> Range<usize> {
    let start = (0..=tokens.start).rev().find(|&token| line.is(token, Kind::Word));
    start.unwrap_or(tokens.start)..tokens.end
}

fn waiver(claims: &Claims, tokens: Range<usize>) -> String {
    let tokens = with_label(claims.line, tokens);
    format!("if not, add --ignore {}", for_shell(&pattern(claims.line, tokens, &[], claims.form)))
}

/// Fails for any number that is neither bound nor waived, as `--strict` asks.
pub(super) fn check_strictly(claims: &Claims, is_bound: bool) -> Result<(), String> {
    let line = claims.line;
    let is_unbound = |&token: &usize| {
        let slot = claims.slots[token];
        (has_digit(line.word(token)) || slot.is_signed)
            && !matches!(slot.purpose, Use::Text | Use::Waived)
            && !(is_bound && slot.purpose == Use::Claimed)
    };
    let Some(token) = (0..line.len()).find(is_unbound) else { return Ok(()) };
    let advice = if is_bound {
        let judged: Vec<_> = claims
            .claims
            .iter()
            .filter(|claim| claim.name.rank > Rank::Expected)
            .copied()
            .collect();
        format!("--pattern {}", for_shell(&pattern(line, 0..line.len(), &judged, claims.form)))
    } else {
        format!("--ignore {}", for_shell(&pattern(line, 0..line.len(), &[], claims.form)))
    };
    let text = quoted(labelled_text(claims, token));
    Err(format!(
        "{text} is bound to no field, which --strict forbids; if it is harmless, add {advice}"
    ))
}

/// Some tokens of `line` as a pattern: `{y}` for each of `fields`, and `{_}` for any other number.
/// Only the parts of one memory word need to be in order.
pub(super) fn pattern(line: &Line, tokens: Range<usize>, fields: &[Claim], form: &Form) -> String {
    let mut text = Vec::new();
    for token in tokens.clone() {
        if token > tokens.start || tokens.len() == line.len() {
            text.extend_from_slice(line.before(token));
        }
        let word = line.word(token);
        let mut names = fields
            .iter()
            .filter(|claim| claim.token == token)
            .map(|claim| {
                let lane = claim.name.lane.map(|lane| lane.to_string()).unwrap_or_default();
                format!("{{{}{lane}}}", form.name(claim.name.field))
            })
            .peekable();
        if names.peek().is_some() {
            text.extend(
                names.collect::<Vec<_>>().join(if word.contains(&b'_') { "_" } else { "" }).bytes(),
            );
        } else if line.is(token, Kind::Word) || (!has_digit(word) && word.len() > 2) {
            text.extend_from_slice(word);
        } else {
            text.extend_from_slice(b"{_}");
        }
    }
    if tokens.len() == line.len() {
        text.extend_from_slice(line.before(line.len()));
    }
    String::from_utf8_lossy(&text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(char::is_control, " ")
}

/// A number with its label, such as `tag=c5`.
pub(super) fn labelled_text(claims: &Claims, token: usize) -> String {
    let slot = claims.slots[token];
    let sign: &[u8] = if slot.label.is_empty() {
        b""
    } else if slot.is_signed {
        b"="
    } else {
        b" "
    };
    String::from_utf8_lossy(&[slot.label, sign, claims.line.word(token)].concat()).into_owned()
}

pub(super) fn for_shell(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
