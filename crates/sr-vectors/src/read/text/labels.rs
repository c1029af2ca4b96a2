//! Binds numbers by their labels: `x=3f880000`, `"y": [1, 2]`, `got 38 01`, `cycle=7`.

use std::ops::Range;

use sr_lists::Order;

use super::{
    claims::{Claims, Use},
    failure::reports_success,
    names::{Meaning, Name, Rank},
    number::{Fit, is_decimal, split_word},
    token::{Kind, Line},
};

/// Marks the tokens that stand with others in one pair of double quotes.
pub(super) fn find_notes(claims: &mut Claims) {
    let (line, mut opening) = (claims.line, None);
    for index in 0..=line.len() {
        let before = line.before(index);
        let is_quote = |&at: &usize| before[at] == b'"' && !before[..at].ends_with(b"\\");
        for _ in (0..before.len()).filter(is_quote) {
            let Some(first) = opening.take() else {
                opening = Some(index);
                continue;
            };
            // Our own files say in words what each vector is for.
            let is_purpose = first > 0 && line.word(first - 1) == b"purpose";
            for slot in claims.slots[first..index].iter_mut().filter(|_| index - first > 1) {
                slot.is_in_note = true;
                if is_purpose && slot.purpose != Use::Text {
                    slot.purpose = Use::Waived;
                }
            }
        }
    }
}

/// Gives each number its label, and finds those that are bookkeeping.
pub(super) fn find_labels(claims: &mut Claims) {
    let (line, names) = (claims.line, &claims.rules.names);
    let mut is_prefix = true;
    for token in 0..line.len() {
        if claims.slots[token].purpose == Use::Text {
            continue;
        }
        if let Some(label) = label_of(line, token) {
            let slot = &mut claims.slots[token];
            slot.label = line.word(label);
            slot.meaning = names.meaning(slot.label);
            slot.is_signed = line.sign(label).is_some() || line.is_among(label + 1, "integral");
            if slot.meaning == Meaning::Waived && slot.purpose != Use::Claimed {
                slot.purpose = Use::Waived;
            }
        }
        if claims.is_free(token) {
            claims.slots[token].purpose = purpose_of(claims, token, is_prefix);
        }
        is_prefix &= !matches!(claims.slots[token].purpose, Use::Loose | Use::Claimed);
    }
    let mut meanings: Vec<_> = claims.slots.iter_mut().map(|slot| &mut slot.meaning).collect();
    Claims::number_operands(claims.form, &mut meanings);
}

fn label_of(line: &Line, token: usize) -> Option<usize> {
    // UVM's table has a type and a size between a name and its value.
    if token > 2 && line.is_among(token - 2, "integral") {
        return Some(token - 3);
    }
    let word = token.checked_sub(1).filter(|&word| line.is(word, Kind::Word))?;
    if line.has_before(token, b",;@#\n") {
        return None;
    }
    // Python wraps a value in its type, as in `y=LogicArray('01')`.
    let outer = word.checked_sub(1).filter(|&outer| line.is(outer, Kind::Word));
    let is_wrapped = line.before(token).starts_with(b"(")
        && outer.is_some_and(|outer| line.sign(outer).is_some())
        && !line.has_before(word, b" \n");
    if is_wrapped || line.is_among(word, "is was") { outer } else { Some(word) }
}

/// What the marks and words around a free number make of it. `is_prefix` if nothing before it in
/// the line may be a field.
fn purpose_of(claims: &Claims, token: usize, is_prefix: bool) -> Use {
    let (line, slot) = (claims.line, claims.slots[token]);
    let (before, after) = (line.before(token), line.before(token + 1));
    let last = if token > 0 { line.word(token - 1) } else { &[] };
    let has_equals = slot.is_signed && before.contains(&b'=');
    if is_count(claims, token, is_prefix) {
        return Use::Bookkeeping;
    }
    if slot.meaning.name().is_some() {
        return Use::Loose;
    }
    let follows_number = token > 0 && line.is(token - 1, Kind::Number);
    let is_time = match before {
        b"@" | b"#" if follows_number => false,
        [.., b'#'] => is_decimal(line.word(token)),
        _ => before.trim_ascii_end().ends_with(b"@"),
    };
    let is_millisecond = before == b"," && last.contains(&b':');
    // `tb.sv(42)` and `tb.vhd:40:9`.
    let follows_place = last.contains(&b'.') || (follows_number && line.before(token - 1) == b":");
    let is_place = is_prefix && follows_place && matches!(before, b":" | b"(" | b",");
    let is_stamp = is_prefix && before.trim_ascii_end().ends_with(b"[") && after.starts_with(b"]");
    let is_bracketed_list = is_stamp && after.ends_with(b"[") && line.is(token + 1, Kind::Number);
    let is_size = slot.label.eq_ignore_ascii_case(b"integral");
    match slot.meaning {
        _ if is_time || is_millisecond || is_size => Use::Bookkeeping,
        _ if is_bracketed_list => Use::Count,
        _ if (is_place || is_stamp) && is_decimal(line.word(token)) => Use::Bookkeeping,
        Meaning::Bookkeeping if has_equals => Use::Bookkeeping,
        Meaning::Bookkeeping | Meaning::Aside => Use::Count,
        _ => Use::Loose,
    }
}

/// Whether the token is the `10` of `got 10 vectors` or of `10 passed`.
fn is_count(claims: &Claims, token: usize, is_prefix: bool) -> bool {
    let (line, slot, noun) = (claims.line, claims.slots[token], token + 1);
    let is_plural = line.word(noun).last().is_some_and(|last| last.eq_ignore_ascii_case(&b's'));
    let is_outcome = line.is_among(noun, "passed failed skipped") && !slot.is_signed;
    let follows_number = token > 0
        && !line.has_before(token, b",;")
        && line.is_value(token - 1)
        && line.word(token - 1).iter().any(u8::is_ascii_digit);
    is_decimal(line.word(token))
        && (is_plural || is_outcome)
        && line.before(noun) == b" "
        && line.sign(noun).is_none()
        && claims.rules.names.meaning(line.word(noun)) == Meaning::Bookkeeping
        && !follows_number
        && (is_prefix || slot.meaning.name().is_none())
}

/// Claims each run of numbers whose label names a field.
pub(super) fn claim(claims: &mut Claims) {
    let mut unlabelled = 0;
    for run in claims.runs() {
        let slot = claims.slots[run.start];
        match slot.meaning.name() {
            Some(name) if !is_mere_word(claims, &run, name, unlabelled) => {
                claim_run(claims, run, name)
            }
            _ => unlabelled = unlabelled.max(run.len()),
        }
    }
}

/// Whether the name before `run` is no label of its first number. `unlabelled` is the length of the
/// longest run before it that has no label.
fn is_mere_word(claims: &Claims, run: &Range<usize>, name: Name, unlabelled: usize) -> bool {
    let (form, line, slot) = (claims.form, claims.line, claims.slots[run.start]);
    let fit = claims.fit(run.start, name);
    if run.len() > 1
        && run.len() == form.signature[name.field].lanes()
        && is_list(claims, run, name)
    {
        return false;
    }
    let is_word = |token| line.word(token).contains(&b'_') && is_memory_word(claims, token);
    if run.clone().any(is_word) {
        return true;
    }
    if form.is_input(name.field) {
        let is_prose = !slot.is_signed && name.rank == Rank::Alias && fit != Fit::Exact;
        if is_prose || line.is(run.start, Kind::Garbled) {
            return true;
        }
    }
    if name.field == 0 || claims.has(0) {
        return false;
    }
    // `got: 3f880000 8000 38` is a whole vector.
    let has_equals = line.has_before(run.start, b"=");
    let is_too_long = !has_equals && run.len() > form.fields().len() - name.field;
    let is_too_wide = run.len() > 1 && fit <= Fit::Excess;
    let follows_inputs = unlabelled >= form.result() && unlabelled != run.len();
    if (is_too_long || is_too_wide) && !follows_inputs {
        return true;
    }
    // `DUT 0:` is a tag, and `got 10 items` a count.
    let is_tag = !slot.is_signed && line.sign(run.start).is_some();
    let noun = line.word(run.end);
    let is_counted = line.before(run.end) == b" "
        && line.is(run.end, Kind::Word)
        && line.sign(run.end).is_none()
        && claims.rules.names.meaning(noun).name().is_none()
        && (fit != Fit::Exact || (noun.len() > 3 && noun.ends_with(b"s")));
    unlabelled < form.result()
        && is_decimal(line.word(run.start))
        && name.rank != Rank::Own
        && (is_tag || is_counted)
}

pub(super) fn is_memory_word(claims: &Claims, token: usize) -> bool {
    let Ok((parts, _)) = split_word(claims.line.word(token), claims.form) else { return false };
    let opens_well = !claims.form.width(0).is_open() || parts[0].len().is_multiple_of(8);
    parts.len() >= claims.form.needed().count().max(2) && opens_well
}

/// Whether `run` holds the lanes of the field `name`, and not that field and the next ones.
fn is_list(claims: &Claims, run: &Range<usize>, name: Name) -> bool {
    let lane = Name { lane: Some(0), ..name };
    let is_bracketed = claims.line.has_before(run.start, b"[{");
    let first_fits = is_bracketed || claims.fit(run.start, name) != Fit::Exact;
    name.lane.is_none() && first_fits && claims.fit(run.start, lane) > Fit::TooWide
}

fn claim_run(claims: &mut Claims, run: Range<usize>, mut name: Name) {
    let form = claims.form;
    if run.len() > 1
        && run.len() == form.signature[name.field].lanes()
        && is_list(claims, &run, name)
    {
        return claims.claim_lanes(name, run);
    }
    // The index of `x[2]=` counts vectors if the number is the whole field.
    let whole = Name { lane: None, ..name };
    if claims.fit(run.start, whole) == Fit::Exact && claims.fit(run.start, name) != Fit::Exact {
        name = whole;
    }
    claims.claim(name, run.start);

    // `got 38 01`, `in: 3f880000 8000` and `r=8000 -> 39` go on to the next fields.
    let is_side = matches!(claims.slots[run.start].meaning, Meaning::Side(_));
    let reaches_result = form.is_input(name.field) && name.field + run.len() > form.result();
    if name.lane.is_none() && (reaches_result || is_side || name.rank == Rank::Alias) {
        for (field, token) in form.fields().skip(name.field + 1).zip(run.skip(1)) {
            let is_no_field = claims.line.is(token, Kind::Garbled) && !form.needs(field);
            // In `in=3f880000 0007 rnd=8123`, a label says more about r than a place does.
            if is_no_field || (form.is_input(field) && has_signed_label(claims, field)) {
                break;
            }
            let next = Name::new(field, if is_side { name.rank } else { Rank::Own });
            claims.claim(claims.rules.names.unless_overruled(next), token);
        }
    }
}

/// Whether some number has a label with `=` or `:` that names `field`, and not as an expectation.
fn has_signed_label(claims: &Claims, field: usize) -> bool {
    let names = claims.slots.iter().filter(|slot| slot.is_signed).map(|slot| slot.meaning.name());
    names.flatten().any(|name| name.field == field && name.rank > Rank::Expected)
}

/// Ranks each plain output by the `expected` or `got` that stands before it.
pub(super) fn rank_by_sides(claims: &mut Claims) {
    let (line, form) = (claims.line, claims.form);
    claims.claims.order_by_key(|claim| claim.token);
    let (mut of_results, mut of_flags) = (None, None);
    // The index of the next claim, and of the first after the latest side.
    let (mut next, mut side_start) = (0_usize, 0);
    for token in 0..line.len() {
        // A side ends with its braces, or with the line that has its last result.
        let last = next.checked_sub(1).map(|last| claims.claims[last].name.field);
        let ends_line = line.has_before(token, b"\n") && !line.has_before(token, b",{");
        let is_done = side_start < next && last >= form.results().last();
        if line.has_before(token, b"}") || (ends_line && is_done) {
            (of_results, of_flags) = (None, None);
        }
        while let Some(claim) = claims.claims.get_mut(next).filter(|claim| claim.token == token) {
            let side = if form.is_result(claim.name.field) { of_results } else { of_flags };
            if !form.is_input(claim.name.field)
                && matches!(claim.name.rank, Rank::Alias | Rank::Own)
            {
                claim.name.rank = side.unwrap_or(claim.name.rank);
            }
            next += 1;
        }
        let is_word = line.is(token, Kind::Word) && !claims.slots[token].is_in_note;
        let Meaning::Side(side) = claims.rules.names.meaning(line.word(token)) else { continue };
        let own = claims.claims.get(next).filter(|claim| {
            claims.slots[claim.token].label == line.word(token) && claim.name.field == side.field
        });
        let has_own = own.is_some_and(|claim| claim.token <= token + 2);
        side_start = next;
        (of_results, of_flags) = match (side.rank, has_own) {
            _ if !is_word => continue,
            (Rank::Observed, true) => (None, Some(Rank::AfterObserved)),
            (Rank::Observed, false) => (Some(Rank::AfterObserved), Some(Rank::AfterObserved)),
            (_, true) => (None, Some(Rank::AfterExpected)),
            // `PASS, as expected: x=… y=…` shows the design's result.
            (_, false) if next == 0 && reports_success(line) => (None, None),
            (_, false) => (Some(Rank::Expected), Some(Rank::Expected)),
        };
    }
}

/// Whether the line only says whose results follow: `Expected:` or `"dut": {`.
pub(super) fn is_side_heading(claims: &Claims) -> bool {
    let (line, Some(last)) = (claims.line, claims.line.len().checked_sub(1)) else { return false };
    matches!(claims.rules.names.meaning(line.word(last)), Meaning::Side(_))
        && line.sign(last).is_some()
        && (last == 0 || line.has_before(last, b":]{,"))
}

/// The label of a result that has a word or nothing for its value, as in `y=oops`, and that value.
pub(super) fn unreadable_result<'a>(claims: &Claims<'a>) -> Option<(usize, &'a [u8])> {
    let line = claims.line;
    (0..line.len()).filter(|&label| line.is(label, Kind::Word)).find_map(|label| {
        let name = claims.rules.names.meaning(line.word(label)).name()?;
        let is_empty = label + 1 == line.len() && line.before(label + 1).trim_ascii() == b"=";
        let is_word = line.sign(label).is_some()
            && line.is(label + 1, Kind::Word)
            && !claims.has_judged(name.field)
            && name.rank == Rank::Own;
        let is_judged = claims.form.is_result(name.field) && name.rank > Rank::Expected;
        (is_judged && (is_empty || is_word)).then(|| (name.field, line.word(label + 1)))
    })
}
