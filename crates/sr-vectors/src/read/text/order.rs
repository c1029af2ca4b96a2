//! Binds numbers that have no labels, by their order: `3f880000 8000 39 01`.
//!
//! Two things are open. A run of numbers may begin with a time or an index, so each start is scored
//! by how well the format's lines fit the fields from there on. And a sentence has runs of numbers
//! too, so a run that follows words needs some evidence that it is a vector.

use std::ops::Range;

use sr_lists::Order as _;
use sr_spec::{Flags, Role};

use super::{
    claims::{Claim, Claims, Use},
    labels::is_memory_word,
    names::{Meaning, Name, Rank, words},
    number::{
        Base, Fit, Number, has_digit, is_decimal, is_scientific, looks_like_bits, no_number,
        split_word,
    },
    token::{Kind, Line, is_among},
};
use crate::read::form::Width;

/// These words say that a vector follows.
const ANNOUNCING: &str = "match mismatch miscompare diff pass ok fail error wrong bad vec vector \
    result check add sub mul fma cvt fadd fsub fmul fmadd fcvt";
/// A number this long is no count, size or year.
const LONG: usize = 7;
/// So many lines of one format are no coincidence.
const REPEATED: usize = 3;

/// What each place of a run holds.
type Order = [Option<Name>];

/// One way to lay the fields over a run.
#[derive(Clone)]
struct Placement<'a> {
    run: Range<usize>,
    /// The token in the first place.
    start: usize,
    order: &'a Order,
}

impl Placement<'_> {
    fn places(&self) -> impl Iterator<Item = (Name, usize)> + Clone {
        let places = self.order.iter().zip(self.start..self.run.end);
        places.filter_map(|(name, token)| Some(((*name)?, token)))
    }

    /// The text of each field on a line of the format.
    fn texts<'l>(&self, line: &'l Line) -> impl Iterator<Item = &'l [u8]> {
        self.places().map(|(_, token)| line.word(token))
    }

    fn end(&self) -> usize {
        self.run.end.min(self.start + self.order.len())
    }
}

/// Claims the vectors, or the inputs alone, that stand in the line without labels.
pub(super) fn claim(claims: &mut Claims, order: &Order) -> Result<(), String> {
    let form = claims.form;
    if claims.has_judged(0) || claim_words(claims, true)? || claim_lists(claims) {
        return Ok(());
    }
    let is_labelled = |name: &Name| form.is_input(name.field) && claims.has_judged(name.field);
    let is_random = |name: &Name| form.signature[name.field].role() == Role::Random;
    let without = |order: &Order, is_gone: &dyn Fn(&Name) -> bool| -> Vec<_> {
        order.iter().filter(|name| !name.as_ref().is_some_and(is_gone)).copied().collect()
    };
    let mut orders = vec![without(order, &is_labelled)];
    if !form.needs_random && orders[0].iter().flatten().any(is_random) {
        orders.push(without(&orders[0], &is_random));
    }

    let mut vectors = Vec::new();
    for run in claims.runs() {
        check_spreadsheet(claims, &run)?;
        let placed = place(claims, &run, &orders)?;
        vectors.extend(placed.filter(|placed| is_vector(claims, placed)));
    }
    // Short numbers in a prefix are no vector beside a better one.
    let score = |placed: &Placement| score_line(claims, placed, claims.line);
    let Some(best) = vectors.iter().map(score).max() else {
        if !claim_words(claims, false)? {
            claim_beginning(claims, &orders[0]);
        }
        return Ok(());
    };
    vectors.retain(|placed| {
        score(placed) == best
            || is_exact(claims, placed, claims.line)
            || claims.line.has_before(placed.run.start, b"[(")
    });
    vectors.iter().try_for_each(|placed| claim_vectors(claims, placed))
}

/// How many places a vector must fill, besides the fields that have labels.
fn least(claims: &Claims, order: &Order) -> usize {
    let is_due = |name: &Option<Name>| {
        name.is_some_and(|name| claims.form.needs(name.field) && !claims.has(name.field))
    };
    order.iter().rposition(is_due).map_or(1, |last| last + 1)
}

/// The placement that fits `run` best, if the run is long enough for a vector.
fn place<'a>(
    claims: &Claims,
    run: &Range<usize>,
    orders: &'a [Vec<Option<Name>>],
) -> Result<Option<Placement<'a>>, String> {
    let [before_result, result] =
        [1, 0].map(|back| claims.form.width(claims.form.result().saturating_sub(back)));
    // A signed result has a fixed width, but two digits do not tell it from the flags.
    let is_like_flags = result.is_signed && result.digits == Some(2);
    let mut placements = Vec::new();
    for start in run.clone().take(3) {
        for (index, order) in orders.iter().enumerate() {
            let (count, least) = (run.end - start, least(claims, order));
            // Fields of any width cannot tell `x r y` from `x y flags`. The first is meant.
            let is_barred = index > 0
                && (result.is_open() || (is_like_flags && before_result.is_open()))
                && (count > least || (start > run.start && !is_marked(claims, run.start)));
            if count >= least && !is_barred {
                placements.push(Placement { run: run.clone(), start, order });
            }
        }
    }
    let mut exact = placements.iter().filter(|placed| is_exact(claims, placed, claims.line));
    let only_exact = exact.next().filter(|_| exact.next().is_none()).cloned();
    let plain =
        only_exact.as_ref().filter(|placed| placed.start == run.start && placed.end() == run.end);
    if plain.is_some() || placements.len() < 2 {
        return Ok(plain.or(placements.first()).cloned());
    }
    // The error for a number that is too wide then advises `--decimal`.
    if only_exact.is_none() && is_in_decimal(claims, &placements[0]) {
        return Ok(placements.first().cloned());
    }

    // With no sign of a time, the usual order stands if it can.
    let usual = &placements[0];
    let is_possible = |line| worst_fit(claims, usual, line) > Fit::TooWide;
    if only_exact.is_none()
        && usual.end() == run.end
        && score_lead(claims, run.start) <= 0
        && claims.sample.lines().all(is_possible)
    {
        placements.retain(|placed| placed.start == run.start);
    }
    let mut scored: Vec<_> =
        placements.iter().map(|placed| (score(claims, placed), placed)).collect();
    scored.order_by_key(|(score, placed)| (-score, placed.end() != run.end, placed.start));
    let (best_score, best) = scored[0];
    let is_rival = |&(score, other): &(i64, &Placement)| {
        is_as_likely(claims, best, other, score == best_score)
    };
    if scored[1..].iter().any(is_rival) && is_vector(claims, best) {
        return Err(format!(
            "its numbers fit the fields in two ways, as if it had too many fields or too few; put \
             headings above the vectors, or give a --pattern with the fields of {}",
            claims.form.text()
        ));
    }
    Ok(Some(best.clone()))
}

/// Whether nothing tells the placement `other` from the `best`, so that to choose would be a guess.
fn is_as_likely(claims: &Claims, best: &Placement, other: &Placement, is_tie: bool) -> bool {
    let (line, run) = (claims.line, &best.run);
    if !claims.sample.lines().all(|line| worst_fit(claims, other, line) >= Fit::Short) {
        return false;
    }
    // `x y scale flags` and `x r y scale`, where the widths agree.
    if other.start == best.start {
        return is_tie;
    }
    if best.start > run.start {
        return false;
    }
    // `10 38 38 00 00` has a time before the vector, or a second result after it.
    if best.end() < run.end {
        let is_shifted_by_one = other.start == run.start + 1 && other.end() == run.end;
        return is_shifted_by_one
            && other.places().count() == best.places().count()
            && is_decimal(line.word(run.start))
            && is_exact(claims, other, line);
    }
    // `1 2 3 0` and `2 2 4 0` begin with an index, or with an unpadded input.
    let is_index = claims.sample.later.len() + 1 >= REPEATED && is_counter(claims, run.start);
    is_tie && is_index && !is_exact(claims, best, line)
}

fn fit(claims: &Claims, name: Name, token: usize, line: &Line) -> Fit {
    let width = claims.form.width_of(name.field, name.lane);
    match Base::decimal_if(claims.is_decimal(token)).fit(line.word(token), width) {
        Fit::Short if width.is_open() && name.field > 0 => Fit::Exact,
        fit => fit,
    }
}

fn worst_fit(claims: &Claims, placed: &Placement, line: &Line) -> Fit {
    let fits = placed.places().map(|(name, token)| fit(claims, name, token, line));
    fits.min().unwrap_or(Fit::TooWide)
}

fn is_exact(claims: &Claims, placed: &Placement, line: &Line) -> bool {
    worst_fit(claims, placed, line) == Fit::Exact
}

/// Whether the numbers are too wide in hex, but would fit in decimal.
fn is_in_decimal(claims: &Claims, placed: &Placement) -> bool {
    let fits = |(name, token): (Name, usize), line: &Line| {
        is_decimal(line.word(token))
            && Base::decimal_if(true).fit(line.word(token), claims.form.width(name.field))
                > Fit::TooWide
    };
    worst_fit(claims, placed, claims.line) == Fit::TooWide
        && placed.end() == placed.run.end
        && !is_marked(claims, placed.start)
        && claims.sample.lines().all(|line| placed.places().all(|place| fits(place, line)))
}

/// How well all lines of the sample fit, with the numbers before the start as times or indices.
fn score(claims: &Claims, placed: &Placement) -> i64 {
    let lead: i64 = (placed.run.start..placed.start).map(|token| score_lead(claims, token)).sum();
    claims.sample.lines().map(|line| lead + score_line(claims, placed, line)).sum()
}

fn score_line(claims: &Claims, placed: &Placement, line: &Line) -> i64 {
    let form = claims.form;
    let score = |(name, token): (Name, usize)| {
        let is_flags = !form.is_input(name.field) && !form.is_result(name.field);
        match fit(claims, name, token, line) {
            Fit::TooWide => -4,
            _ if is_flags && !are_usual_flags(line.word(token)) => -1,
            // With a labelled result, a number in its place is more likely an input.
            _ if !is_flags && claims.has(name.field) => 0,
            Fit::Excess => 0,
            Fit::Short => 1,
            Fit::Exact => 2,
        }
    };
    let count = stride(claims, placed).unwrap_or(placed.order.len());
    placed.places().take(count).map(score).sum()
}

/// No unit divides by zero, and overflow and underflow come with inexact.
fn are_usual_flags(text: &[u8]) -> bool {
    let mut value = Vec::new();
    let number = Base::default().number(text, Width::of(Flags::WIDTH));
    let is_read = number.and_then(|number| number.read(text, Flags::WIDTH, &mut value)).is_some();
    !is_read || matches!(value[0] & 0xf, 0 | 1 | 3 | 5 | 7)
}

/// How much the token looks like something that stands before a vector.
fn score_lead(claims: &Claims, token: usize) -> i64 {
    let (slot, first) = (claims.slots[token], claims.line.word(token));
    let mut column = claims.sample.column(token);
    // `fadd` and `bf16` are hex too.
    let is_mnemonic = (3..=6).contains(&first.len())
        && first[0].is_ascii_alphabetic()
        && first[1].is_ascii_alphabetic();
    if is_mnemonic && column.clone().all(|text| text == first) {
        return 1;
    }
    let input_digits = claims.form.width(0).digits.unwrap_or(8);
    let is_short = column.clone().all(|text| text.len() < input_digits);
    if !column.all(|text| is_decimal(text) || claims.line.is(token, Kind::Garbled) && is_short) {
        return if is_short { 0 } else { -4 };
    }
    let is_labelled = slot.purpose == Use::Count && !is_announcing(slot.label);
    match (is_labelled, is_counter(claims, token)) {
        _ if is_marked(claims, token) => 3,
        (true, true) => 3,
        (true, false) => 2,
        (false, true) => 1,
        (false, false) if is_short => 0,
        (false, false) => -2,
    }
}

/// Whether the token is the `40` of `40: …` or of `t=40 …`.
fn is_marked(claims: &Claims, token: usize) -> bool {
    let line = claims.line;
    let has_label = claims.slots[token].is_signed && line.before(token).trim_ascii() == b"=";
    is_decimal(line.word(token))
        && (has_label || matches!(line.before(token + 1), [b':' | b'.', _, ..]))
}

/// Whether the token is decimal, grows, and never falls.
fn is_counter(claims: &Claims, token: usize) -> bool {
    let value = |text: &[u8]| str::from_utf8(text).ok()?.parse::<u128>().ok();
    let values: Option<Vec<_>> = claims.sample.column(token).map(value).collect();
    values.is_some_and(|values| values.is_sorted() && values.first() < values.last())
}

/// How many numbers each vector has, if the run holds several that have all their digits.
fn stride(claims: &Claims, placed: &Placement) -> Option<usize> {
    let count = placed.run.end - placed.start;
    let repeats = |&stride: &usize| {
        let order = &placed.order[..stride];
        let is_exact =
            |start| is_exact(claims, &Placement { start, order, ..placed.clone() }, claims.line);
        // A number that can be the flags is the flags.
        let next = placed.order.get(stride).copied().flatten();
        let next_fits = || {
            next.is_some_and(|name| {
                fit(claims, name, placed.start + stride, claims.line) >= Fit::Short
            })
        };
        count > stride
            && count.is_multiple_of(stride)
            && (placed.start..placed.run.end).step_by(stride).all(is_exact)
            && !next_fits()
    };
    (least(claims, placed.order)..=placed.order.len()).rev().find(repeats)
}

pub(super) fn is_announcing(word: &[u8]) -> bool {
    words(word).any(|word| is_among(word, ANNOUNCING))
}

/// Whether the numbers of `placed` are a vector, and not part of a sentence.
fn is_vector(claims: &Claims, placed: &Placement) -> bool {
    let line = claims.line;
    if !placed.places().any(|(_, token)| line.is(token, Kind::Number)) {
        return false;
    }
    if placed.places().count() < claims.form.needed().count() {
        return leads_to_labels(claims, placed);
    }
    let is_bare = opens_line(claims, placed)
        && ((placed.run.end == line.len() && !is_formula(line))
            || placed.texts(line).any(has_digit));
    if is_bare || is_unmistakable(claims, placed, line) {
        return true;
    }
    worst_fit(claims, placed, line) >= Fit::Short
        && (is_announced(claims, placed) || recurs(claims, placed))
}

/// Whether the line is a title such as `a + b`.
fn is_formula(line: &Line) -> bool {
    line.len() == 2
        && !has_digit(&line.text)
        && line.has_before(1, b"+*-")
        && !line.has_before(1, b">")
}

/// Whether no word stands before the run, but for the label of a time.
fn opens_line(claims: &Claims, placed: &Placement) -> bool {
    let mut words = (0..placed.run.start).filter(|&token| claims.line.is(token, Kind::Word));
    words.all(|word| claims.slots[word + 1].purpose == Use::Bookkeeping)
}

/// Whether the run holds the fields before those that have labels: `3f880000 8000 got 39`.
fn leads_to_labels(claims: &Claims, placed: &Placement) -> bool {
    let is_next = claims.claims.iter().any(|claim| claim.token <= placed.run.end + 2);
    let is_time = (is_marked(claims, placed.start)
        || claims.slots[placed.start].purpose == Use::Count)
        && placed.texts(claims.line).all(is_decimal);
    match worst_fit(claims, placed, claims.line) {
        Fit::Exact => is_next,
        Fit::Short => is_next && !is_time && (opens_line(claims, placed) || placed.run.len() > 1),
        Fit::Excess | Fit::TooWide => false,
    }
}

/// Whether no sentence has such numbers: they are long, or are padded and plainly hex.
fn is_unmistakable(claims: &Claims, placed: &Placement, line: &Line) -> bool {
    let length: usize = placed.texts(line).map(<[u8]>::len).sum();
    let is_hex = placed.texts(line).any(|text| looks_like_bits(text) && !is_decimal(text));
    let has_long_input = placed.places().any(|(name, token)| {
        name.field == 0
            && line.word(token).len() >= LONG
            && fit(claims, name, token, line) >= Fit::Short
    });
    match worst_fit(claims, placed, line) {
        Fit::Exact => is_hex || length > 8,
        _ if has_long_input => is_hex || claims.is_decimal(placed.start),
        worst => is_hex && length > 10 && worst > Fit::TooWide,
    }
}

/// Whether the run is an equation, or follows a word such as `MISMATCH` or `got`.
fn is_announced(claims: &Claims, placed: &Placement) -> bool {
    let line = claims.line;
    if (placed.start + 1..placed.end()).any(|token| line.has_before(token, b"=>\xe2")) {
        return true;
    }
    let announces = |token: usize| {
        let is_side = matches!(claims.rules.names.meaning(line.word(token)), Meaning::Side(_));
        line.is(token, Kind::Word) && (is_side || is_announcing(line.word(token)))
    };
    (0..placed.run.start).any(announces)
        && (is_exact(claims, placed, line) || placed.texts(line).any(looks_like_bits))
}

/// Whether later lines of the format show that it holds vectors.
fn recurs(claims: &Claims, placed: &Placement) -> bool {
    let lines = || claims.sample.lines();
    if lines().any(|line| is_unmistakable(claims, placed, line)) {
        return true;
    }
    let all_fit = lines().all(|line| worst_fit(claims, placed, line) >= Fit::Short);
    let varies = lines().any(|line| !placed.texts(line).eq(placed.texts(claims.line)));
    let has_letters = lines().any(|line| !placed.texts(line).all(is_decimal));
    // A report of progress is decimal too, but it is one line among many.
    let fills_log = 3 * lines().count() > claims.sample.searched;
    lines().count() >= REPEATED && all_fit && varies && (has_letters || fills_log)
}

fn claim_vectors(claims: &mut Claims, placed: &Placement) -> Result<(), String> {
    let (line, form) = (claims.line, claims.form);
    let is_separator = |byte: &&u8| b",;".contains(byte);
    if (placed.start + 1..placed.end())
        .any(|token| line.before(token).iter().filter(is_separator).count() > 1)
    {
        return Err("a field is empty".to_owned());
    }
    for lead in placed.run.start..placed.start {
        if score_lead(claims, lead) > 0 {
            claims.slots[lead].purpose = Use::Count;
        }
    }
    let outputs =
        placed.order.iter().skip_while(|name| name.is_none_or(|name| form.is_input(name.field)));
    let names: Vec<_> = match stride(claims, placed) {
        Some(stride) => placed.order[..stride].iter().cycle().take(placed.run.len()).collect(),
        // Numbers that are left over are a second result, which must agree with the first.
        None => placed.order.iter().chain(outputs.cycle()).take(placed.run.len()).collect(),
    };
    let is_last_a_time = stride(claims, placed).is_none()
        && placed.end() + 1 == placed.run.end
        && claims.sample.lines().count() >= REPEATED
        && is_counter(claims, placed.end())
        && claims
            .sample
            .column(placed.end())
            .any(|text| Some(text.len()) != form.width(form.result()).digits);
    for (name, token) in names.into_iter().zip(placed.start..placed.run.end) {
        let is_extra = token >= placed.end() && (is_last_a_time || line.is(token, Kind::Garbled));
        match name {
            Some(name) if !is_extra => claims.claim(*name, token),
            _ => claims.slots[token].purpose = Use::Count,
        }
    }
    Ok(())
}

/// Claims a run that is too short for a vector, if it begins one.
fn claim_beginning(claims: &mut Claims, order: &Order) {
    let line = claims.line;
    for mut run in claims.runs() {
        run.start += usize::from(run.len() > 1 && is_marked(claims, run.start));
        let placed = Placement { run: run.clone(), start: run.start, order };
        let is_whole_line = run.len() == line.len()
            && run.clone().all(|token| line.is(token, Kind::Number))
            && !is_formula(line);
        let is_exact =
            is_exact(claims, &placed, line) && run.clone().any(|token| has_digit(line.word(token)));
        let has_inputs = run.len() == claims.form.result().max(2)
            && claims.slots[run.start].purpose == Use::Loose;
        let opens_line =
            run.start == 0 && line.word(0).len() >= LONG && looks_like_bits(line.word(0));
        if run.len() < least(claims, order)
            && (is_whole_line || (is_exact && (has_inputs || opens_line)))
        {
            for (name, token) in placed.places() {
                claims.claim(name, token);
            }
            return;
        }
    }
}

/// Claims the memory words that have underscores, or those that have none. False if there is none.
fn claim_words(claims: &mut Claims, with_underscores: bool) -> Result<bool, String> {
    let (line, form, before) = (claims.line, claims.form, claims.claims.len());
    for token in 0..line.len() {
        let text = line.word(token);
        let is_free = claims.is_free(token) && !claims.slots[token].is_in_note;
        if !is_free || !line.is(token, Kind::Number) || text.contains(&b'_') != with_underscores {
            continue;
        }
        // The underscore of `3f88_0000` only groups digits.
        let is_one_field =
            Number::parse(text).is_some_and(|number| Some(number.digits) <= form.width(0).digits);
        let is_alone = line.len() == 1 && with_underscores && !is_one_field;
        if !is_alone
            && !(is_memory_word(claims, token)
                && (with_underscores || is_joined_word(claims, token)))
        {
            continue;
        }
        if with_underscores
            && line.is(token + 1, Kind::Number)
            && claims.is_free(token + 1)
            && !is_memory_word(claims, token + 1)
        {
            return Err(format!("it has too many fields; expected {}", form.text()));
        }
        let (parts, _) = split_word(text, form)?;
        let lacks_random = !form.needs_random && parts.len() == form.result();
        let fields = form
            .fields()
            .filter(|&field| !lacks_random || form.signature[field].role() != Role::Random);
        for (field, part) in fields.zip(0..parts.len()) {
            claims.claims.push(Claim {
                name: claims.rules.names.by_place(field),
                token,
                part: Some(part),
            });
        }
        claims.slots[token].purpose = Use::Claimed;
    }
    Ok(claims.claims.len() > before)
}

/// Whether a number that has the digits of a whole vector is one, and no hash or date.
fn is_joined_word(claims: &Claims, token: usize) -> bool {
    let line = claims.line;
    let is_like = |line: &Line| split_word(line.word(token), claims.form).is_ok();
    let mut words = (0..line.len()).filter(|&token| line.is(token, Kind::Word));
    let is_alone = words.clone().next().is_none() && token + 1 == line.len();
    let is_announced = words.any(|word| word < token && is_announcing(line.word(word)));
    let is_repeated = || {
        claims.sample.lines().all(is_like)
            && claims.sample.later.len() + 1 >= REPEATED
            && claims.sample.column(token).any(|text| text != line.word(token))
            && !is_counter(claims, token)
    };
    let is_count =
        claims.slots[token].purpose == Use::Count && !is_announcing(claims.slots[token].label);
    is_alone
        || (!is_count && token + 1 == line.len() && is_announced && !is_decimal(line.word(token)))
        || (!is_count && is_repeated())
}

/// Claims a vector whose fields stand in order, with the lanes of the first in brackets.
fn claim_lists(claims: &mut Claims) -> bool {
    let (form, runs) = (claims.form, claims.runs());
    let is_list_of = |run: &Range<usize>, field: usize| {
        let lane = Name { field, lane: Some(0), rank: Rank::Own };
        run.len() > 1
            && run.len() == form.signature[field].lanes()
            && claims.line.has_before(run.start, b"[{")
            && run.clone().all(|token| claims.fit(token, lane) >= Fit::Short)
    };
    let Some(first) = runs.iter().position(|run| is_list_of(run, 0)) else { return false };
    let mut values = Vec::new();
    for run in &runs[first..] {
        if values.len() < form.fields().len() && is_list_of(run, values.len()) {
            values.push(run.clone());
        } else {
            values.extend(run.clone().map(|token| token..token + 1));
        }
    }
    if !(form.needed().count().max(2)..=form.fields().len()).contains(&values.len()) {
        return false;
    }
    for (field, tokens) in values.into_iter().enumerate() {
        let name = claims.rules.names.by_place(field);
        match tokens.len() {
            1 => claims.claim(name, tokens.start),
            _ => claims.claim_lanes(name, tokens),
        }
    }
    true
}

/// Fails for a row of numbers, one of which a spreadsheet has rewritten.
fn check_spreadsheet(claims: &Claims, run: &Range<usize>) -> Result<(), String> {
    let fields = run.clone().take(claims.form.needed().count().max(2));
    let mut texts = fields.filter(|_| run.start == 0).map(|token| claims.line.word(token));
    match texts.find(|text| text.contains(&b'+') && is_scientific(text)) {
        Some(text) => Err(no_number(claims.form, 0, text)),
        None => Ok(()),
    }
}
