//! Finds a number that a stray byte has split in two, as noise on a serial line can.
//!
//! In `x=3#880000`, x would be bound to `3`, and the rest ignored as a tag. The verdict would then
//! be on a vector that the design never saw.

use super::{
    claims::{Claim, Claims, Sample, Use},
    leftover,
    number::{Fit, Number},
    token::{Kind, LIST_SEPARATORS, Line},
};
use crate::error::quoted;

/// These part the fields of `3+5=8`.
const OPERATORS: &[u8] = b"+-*=";

/// Fails if one of the `judged` numbers lacks digits, and the number beside it has just those.
/// `follows_vectors` if an earlier format held a vector.
pub(super) fn check(
    claims: &Claims,
    judged: &[Claim],
    follows_vectors: bool,
) -> Result<(), String> {
    let (line, form) = (claims.line, claims.form);
    for &claim in judged {
        let Some(digits) = digits_if_short(claims, claim) else { continue };
        for other in claim.token.checked_sub(1).into_iter().chain([claim.token + 1]) {
            let first = claim.token.min(other);
            if may_be_rest(claims, judged, claim.token, other)
                && make_one_number(line, first, digits)
                && is_no_chance(claims.sample, first, digits, follows_vectors)
            {
                return Err(format!(
                    "{} could be {} with a stray character in it; if it is two numbers, add \
                     --pattern {}",
                    quoted(line.stretch(first..first + 2)),
                    form.name(claim.name.field),
                    leftover::for_shell(&leftover::pattern(line, 0..line.len(), judged, form)),
                ));
            }
        }
    }
    Ok(())
}

/// How many digits the field of `claim` has, if the number has fewer and no `--pattern` binds it.
fn digits_if_short(claims: &Claims, claim: Claim) -> Option<usize> {
    let is_from_pattern = claims.sample.first.holes.iter().any(|&(hole, _)| hole == claim.token);
    // The length of a decimal says nothing of its field.
    let is_short = claim.part.is_none()
        && !claims.is_decimal(claim.token)
        && claims.fit(claim.token, claim.name) == Fit::Short;
    let digits = claims.form.width_of(claim.name.field, claim.name.lane).digits;
    digits.filter(|_| is_short && !is_from_pattern)
}

/// Whether `other` may be the rest of the number `token`, by the one byte that parts them.
fn may_be_rest(claims: &Claims, judged: &[Claim], token: usize, other: usize) -> bool {
    let (line, slots) = (claims.line, &claims.slots);
    if !line.is(other, Kind::Number) || slots[other].purpose == Use::Waived {
        return false;
    }
    let is_spare = judged.iter().all(|claim| claim.token != other);
    match line.before(token.max(other)) {
        // In a list, a short number may well stand beside a count or a time.
        [byte] if LIST_SEPARATORS.contains(byte) => {
            is_spare && slots[token].is_signed && other > token && slots[other].label.is_empty()
        }
        [byte] if OPERATORS.contains(byte) => is_spare,
        // If both halves were taken for fields, then a true field was left over.
        [_] => is_spare || slots.iter().any(|slot| slot.purpose == Use::Loose),
        _ => false,
    }
}

/// Whether the token `first` and the next have `digits` together. The byte between them may have
/// been added, or have taken a digit's place.
fn make_one_number(line: &Line, first: usize, digits: usize) -> bool {
    let (Some(high), Some(low)) =
        (Number::parse(line.word(first)), Number::parse(line.word(first + 1)))
    else {
        return false;
    };
    let together = high.digits + low.digits;
    high.radix == 16 && low.prefix == 0 && (together == digits || together + 1 == digits)
}

/// Whether the rest of the log bears out a split. Damage makes a format that stands out from the
/// others. A sound one, such as `y=3@0`, may be the only one, and its numbers change their lengths.
fn is_no_chance(sample: &Sample, first: usize, digits: usize, follows_vectors: bool) -> bool {
    let stands_out = follows_vectors || sample.searched > sample.later.len();
    sample.lines().all(|line| make_one_number(line, first, digits)) && stands_out
}
