//! Binds a format: gathers the claims of its numbers into vectors, and says what is left over.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use sr_spec::Role;

use super::{
    claims::{Claim, Claims, Sample, Use},
    failure, labels,
    leftover::{self, Suspicion},
    mask::Rules,
    names::{Meaning, Name, Rank},
    number::{
        Base, Fit, as_binary, has_digit, is_decimal, is_decimal_literal, looks_like_bits,
        may_be_hex, no_number,
    },
    order, split,
    table::Table,
    token::{Kind, Line, is_among},
    watch::{self, Watched},
};
use crate::{
    Reason,
    read::form::{Form, Width},
};

/// What the lines before a format have established.
pub(super) struct Context {
    pub rules: Rules,
    /// The latest row of headings.
    pub table: Option<Table>,
    /// What each place in a run of numbers holds.
    pub order: Vec<Option<Name>>,
    /// Whether a vector has stood as one memory word.
    pub has_words: bool,
    pub has_vectors: bool,
    /// Whether a vector has had its inputs in binary.
    pub has_binary: bool,
}

/// What the lines of a format hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Vectors,
    /// Some fields of a vector that spans lines.
    Part,
    /// `r=16`, `result: 0`, `q=3f`: a part if a vector is open, and else no more than a remark.
    Remark,
    /// `Expected:`, which says whose the next results are.
    SideHeading,
    Nothing,
}

/// Where a field, or one lane of it, is read.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cell {
    pub claim: Claim,
    pub base: Base,
    pub width: Width,
}

/// The numbers of a line that belong to one vector.
#[derive(Debug, Default)]
pub(super) struct Record {
    /// The numbers that are judged, field by field.
    pub cells: Vec<Cell>,
    /// Other numbers that have as good a claim to an output, and so must be equal to it.
    pub twins: Vec<Cell>,
    /// The first field that it needs and lacks.
    pub missing: Option<usize>,
    pub has_expected_result: bool,
    pub first_token: usize,
}

impl Record {
    pub fn cell(&self, field: usize) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.claim.name.field == field)
    }
}

#[derive(Debug)]
pub(super) struct Binding {
    /// A digest of the format and the headings above it.
    pub id: u64,
    pub holds: Holds,
    pub records: Vec<Record>,
    /// The names of all claims, judged or not.
    pub names: Vec<Name>,
    /// A digest of the words before the first claim, which lines of one print statement share even
    /// if they are cut short. 0 if there are none.
    pub lead: u64,
    /// What each token is for.
    pub uses: Vec<Use>,
    /// The loose numbers that must not turn out to be results.
    pub watched: Vec<Watched>,
    /// The other numbers that are not judged: the text of each on the first line, and the reason.
    pub ignored: Vec<(String, Reason)>,
    pub suspicion: Option<Suspicion>,
    /// Whether its labels are only the fields' own names.
    pub is_plain: bool,
    /// Whether the binding holds for any numbers. That a line is no vector may turn on them.
    pub is_settled: bool,
    pub may_report_failure: bool,
    /// The tokens of an observed result and of another, which the testbench may have found unequal.
    pub compared: Vec<(usize, usize)>,
}

impl Binding {
    pub fn new(context: &Context, sample: &Sample) -> Result<Self, String> {
        let mut claims = claim(context, sample)?;
        let (form, line) = (claims.form, claims.line);
        let mut records = records(&mut claims);
        for record in &mut records {
            settle_bases(&claims, record, context.has_binary);
        }
        let mut holds = holds(&claims, &records);
        if holds != Holds::Vectors && is_agreement(&claims) {
            holds = Holds::Remark;
            for slot in claims.slots.iter_mut().filter(|slot| slot.purpose == Use::Claimed) {
                slot.purpose = Use::Count;
            }
        }
        if claims.has(0)
            && let Some((field, text)) = labels::unreadable_result(&claims)
        {
            return Err(no_number(form, field, text));
        }
        let is_bound = matches!(holds, Holds::Vectors | Holds::Part);
        if is_bound {
            split::check(&claims, &judged(&records), context.has_vectors)?;
        }
        if context.rules.options.strict {
            leftover::check_strictly(&claims, is_bound)?;
        }
        let heading = context.table.as_ref().map(|table| &table.text);
        let id = FxBuildHasher.hash_one((&sample.first.format, heading));
        let (watched, ignored) = account(&claims, &records, id, is_bound, context.has_vectors);
        let has_open_question = (0..line.len()).any(|token| {
            line.is_value(token)
                && !matches!(claims.slots[token].purpose, Use::Bookkeeping | Use::Waived)
        });
        Ok(Self {
            id,
            holds,
            names: claims.claims.iter().map(|claim| claim.name).collect(),
            lead: lead(&claims),
            uses: claims.slots.iter().map(|slot| slot.purpose).collect(),
            suspicion: if is_bound && (holds == Holds::Vectors || claims.has(0)) {
                None
            } else {
                leftover::suspect(&claims, context.has_words)
            },
            is_plain: is_plain(&claims) && watched.is_empty() && ignored.is_empty(),
            is_settled: (is_bound && (claims.has(0) || watched.is_empty()))
                || !(has_open_question || leftover::has_long_word(line, form)),
            may_report_failure: failure::may_report(line),
            compared: compared(&claims),
            watched,
            ignored,
            records,
        })
    }

    /// Whether it has every input that a vector needs.
    pub fn has_inputs(&self, form: &Form) -> bool {
        self.records
            .first()
            .is_some_and(|record| record.missing.is_none_or(|field| !form.is_input(field)))
    }

    /// The binding as `--pattern` would give it, with `line` as an example of the format.
    pub fn pattern(&self, line: &Line, form: &Form) -> String {
        leftover::pattern(line, 0..line.len(), &judged(&self.records), form)
    }
}

fn judged(records: &[Record]) -> Vec<Claim> {
    records.iter().flat_map(|record| &record.cells).map(|cell| cell.claim).collect()
}

/// Says which number claims to be which field.
fn claim<'a>(context: &'a Context, sample: &'a Sample<'a>) -> Result<Claims<'a>, String> {
    let rules = &context.rules;
    let start = |has_notes: bool| {
        let mut claims = Claims::new(rules, sample);
        if has_notes {
            labels::find_notes(&mut claims);
        }
        labels::find_labels(&mut claims);
        claims
    };
    let finish = |claims: &mut Claims| {
        labels::claim(claims);
        order::claim(claims, &context.order)?;
        labels::rank_by_sides(claims);
        Ok::<_, String>(())
    };
    let mut claims = start(true);
    if is_waived(&claims) {
        claims.claims.clear();
        for slot in claims.slots.iter_mut().filter(|slot| slot.purpose != Use::Text) {
            slot.purpose = Use::Waived;
        }
        return Ok(claims);
    }
    if let Some(table) = context.table.as_ref().filter(|_| claims.claims.is_empty())
        && table.claim(&mut claims)?
    {
        return Ok(claims);
    }
    finish(&mut claims)?;
    // A vector may stand within quotes, as in `{"message": "x=… y=…"}`.
    if claims.claims.is_empty() && claims.slots.iter().any(|slot| slot.is_in_note) {
        claims = start(false);
        finish(&mut claims)?;
    }
    Ok(claims)
}

/// Whether `--ignore` names the whole format, and not just a label in it.
fn is_waived(claims: &Claims) -> bool {
    let line = claims.line;
    let is_label = |token: usize| {
        let is_alone = claims.slots[token].is_signed && line.has_before(token, b"=[{");
        claims.slots[token].meaning == Meaning::Waived && (is_alone || !line.is_value(token + 1))
    };
    claims.rules.waivers.iter().any(|waiver| {
        let Some(found) = waiver.find(&line.text, 0, claims.form) else { return false };
        let next = line.tokens.iter().position(|token| token.span.start >= found.span.end);
        !(waiver.is_word() && next.is_some_and(is_label))
    })
}

/// Whether a claim belongs to another vector than the `earlier` ones. A vector ends where an input
/// comes again, or the label that it began with.
pub(super) fn begins_another(form: &Form, earlier: &[Name], name: Name) -> bool {
    if form.is_input(name.field) {
        name.rank != Rank::Expected && earlier.contains(&name)
    } else {
        earlier.first() == Some(&name) && earlier.iter().any(|other| form.is_input(other.field))
    }
}

fn records(claims: &mut Claims) -> Vec<Record> {
    let all = claims.claims.clone();
    let names: Vec<_> = all.iter().map(|claim| claim.name).collect();
    let (mut records, mut start) = (Vec::new(), 0);
    for end in 1..=all.len() {
        if end == all.len() || begins_another(claims.form, &names[start..end], names[end]) {
            records.push(record(claims, &all[start..end]));
            start = end;
        }
    }
    records
}

/// Chooses, for each field, the claim that is judged: one of the highest rank, or one for each lane.
fn record(claims: &mut Claims, group: &[Claim]) -> Record {
    let (form, line) = (claims.form, claims.line);
    let mut record = Record { first_token: group[0].token, ..Record::default() };
    for field in form.fields() {
        let of_field = || group.iter().filter(move |claim| claim.name.field == field);
        record.has_expected_result |=
            form.is_result(field) && of_field().any(|claim| claim.name.rank == Rank::Expected);
        let lanes_of = |rank| -> Option<Vec<Claim>> {
            let lane = |lane| {
                of_field()
                    .find(|claim| claim.name == Name { field, lane: Some(lane), rank })
                    .copied()
            };
            (0..form.signature[field].lanes()).map(lane).collect()
        };
        let is_usable = |claim: &&Claim| {
            let is_word = claim.name.rank == Rank::Alias
                && !form.needs(field)
                && line.is(claim.token, Kind::Garbled);
            claim.name.rank > Rank::Expected
                && !is_word
                && (claim.name.lane.is_none() || lanes_of(claim.name.rank).is_some())
        };
        let usable = of_field().rev().filter(is_usable);
        let Some(&best) =
            usable.max_by_key(|claim| (claim.name.rank, line.is(claim.token, Kind::Number)))
        else {
            record.missing = record.missing.or(form.needs(field).then_some(field));
            continue;
        };
        let chosen =
            best.name.lane.and_then(|_| lanes_of(best.name.rank)).unwrap_or_else(|| vec![best]);
        record.cells.extend(chosen.iter().map(|&claim| cell(claims, claim)));

        let others = of_field().filter(|claim| {
            claim.part.is_none() && chosen.iter().all(|other| other.token != claim.token)
        });
        for &other in others.filter(|_| !form.is_input(field) && form.needs_results) {
            // `dut=0` before `y=39` may be an instance.
            let may_be_instance = (best.name.rank, other.name.rank) == (Rank::Observed, Rank::Own)
                && best.token < other.token
                && line.word(best.token).len() == 1
                && line.word(other.token).len() > 1;
            // `y=1.125` beside `y=39` shows the value.
            let is_value =
                line.is(other.token, Kind::Garbled) && claims.slots[other.token].is_signed;
            if (other.name.rank == best.name.rank || may_be_instance) && !is_value {
                record.twins.push(cell(claims, other));
            } else if other.name.rank == Rank::Alias && best.name.rank == Rank::Own {
                // `result=1` beside `y=39` may be a verdict or a second result.
                claims.slots[other.token].purpose = Use::Loose;
                claims.slots[other.token].meaning = Meaning::Resembles(field);
            }
        }
    }
    record
}

fn cell(claims: &Claims, claim: Claim) -> Cell {
    let width = claims.form.width_of(claim.name.field, claim.name.lane);
    Cell {
        claim,
        width,
        base: Base::decimal_if(claim.part.is_none() && claims.is_decimal(claim.token)),
    }
}

/// Tells the bases, where the digits of one line leave them open.
fn settle_bases(claims: &Claims, record: &mut Record, has_binary: bool) {
    let (line, sample) = (claims.line, claims.sample);
    // Beside `%p` lists, a scale may come from `%d` or from `%h`.
    let has_decimal_lanes =
        record.cells.iter().any(|cell| cell.claim.name.lane.is_some() && cell.base.is_decimal);
    let column = |cell: &Cell| sample.column(cell.claim.token);
    let others = || record.cells.iter().filter(|cell| !cell.base.is_decimal);
    if has_decimal_lanes
        && others().all(|cell| column(cell).all(is_decimal_literal))
        && others()
            .any(|cell| column(cell).any(|text| cell.base.fit(text, cell.width) == Fit::TooWide))
    {
        record.cells.iter_mut().for_each(|cell| cell.base.is_decimal = true);
    }

    let is_all_binary = |cell: &Cell| {
        let is_binary = |text| as_binary(text, cell.width).is_some();
        cell.claim.part.is_none()
            && is_binary(line.word(cell.claim.token))
            && sample.column(cell.claim.token).all(is_binary)
    };
    let is_surely_binary = |cell: &Cell| {
        is_all_binary(cell)
            && sample.column(cell.claim.token).any(|text| !may_be_hex(text, cell.width))
    };
    let inputs = || record.cells.iter().filter(|cell| claims.form.is_input(cell.claim.name.field));
    let has_binary_input =
        inputs().all(is_all_binary) && (has_binary || record.cells.iter().any(is_surely_binary));
    for cell in record.cells.iter_mut().chain(&mut record.twins) {
        let text = line.word(cell.claim.token);
        cell.base.prefers_binary =
            is_surely_binary(cell) || (has_binary_input && is_all_binary(cell));

        if as_binary(text, cell.width).is_none() && cell.width.bits as usize == text.len() {
            cell.base.hex_length = text.len();
        }
    }
}

fn holds(claims: &Claims, records: &[Record]) -> Holds {
    let line = claims.line;
    let is_attribute =
        line.len() == 2 && claims.slots[1].is_signed && claims.slots[1].purpose == Use::Loose;
    match records.last() {
        None if labels::is_side_heading(claims) => Holds::SideHeading,
        None if is_attribute => Holds::Remark,
        None => Holds::Nothing,
        Some(record) if record.missing.is_none() && !leaves_brace_open(line) => Holds::Vectors,
        Some(_) if claims.claims.iter().any(|claim| is_surely_field(claims, claim)) => Holds::Part,
        Some(_) => Holds::Remark,
    }
}

/// Whether the line has no inputs, and only says that two numbers are equal: `expected 3f, got 3f`
/// or `sent 10 received 10`. That hides nothing.
fn is_agreement(claims: &Claims) -> bool {
    let line = claims.line;
    let is_input = |claim: &Claim| {
        claims.form.is_input(claim.name.field)
            && (claims.slots[claim.token].is_signed || claim.name.rank != Rank::Alias)
    };
    let is_repeated = |claim: &Claim| {
        let is_same =
            |token: &usize| *token != claim.token && line.word(*token) == line.word(claim.token);
        (0..line.len()).filter(is_same).any(|token| claims.slots[token].meaning != Meaning::Unknown)
    };
    let mut results =
        claims.claims.iter().filter(|claim| claims.form.is_result(claim.name.field)).peekable();
    results.peek().is_some() && results.all(is_repeated) && !claims.claims.iter().any(is_input)
}

pub(super) fn leaves_brace_open(line: &Line) -> bool {
    line.text.contains(&b'{') && !line.text.contains(&b'}')
}

/// Whether a claim is no mere remark, such as `r=16` or `received 100`.
fn is_surely_field(claims: &Claims, claim: &Claim) -> bool {
    let (slot, text) = (claims.slots[claim.token], claims.line.word(claim.token));
    let fit = claims.fit(claim.token, claim.name);
    let role = claims.form.signature[claim.name.field].role();
    let is_named = match claim.name.rank {
        Rank::Own => slot.is_signed && claims.form.is_result(claim.name.field),
        Rank::Observed | Rank::AfterObserved => !is_among(slot.label, "received seen measured"),
        _ => false,
    };
    claims.line.is(claim.token, Kind::Number)
        && (role == Role::Operand
            || claim.name.rank == Rank::Chosen
            || claims.is_keyed(claim.token)
            || fit == Fit::Exact
            || (fit > Fit::TooWide && (is_named || looks_like_bits(text))))
}

/// Sorts the numbers that are not judged into those to watch and those that are harmless as they are.
fn account(
    claims: &Claims,
    records: &[Record],
    id: u64,
    is_bound: bool,
    follows_vectors: bool,
) -> (Vec<Watched>, Vec<(String, Reason)>) {
    let (line, mut watched, mut ignored) = (claims.line, Vec::new(), Vec::new());
    for (token, slot) in claims.slots.iter().enumerate() {
        let index = records.iter().rposition(|record| record.first_token <= token).unwrap_or(0);
        let record = records.get(index).filter(|_| is_bound);
        let is_read = |record: &Record| {
            record.cells.iter().chain(&record.twins).any(|cell| cell.claim.token == token)
        };
        let rank = record
            .and_then(|record| record.cell(claims.form.result()))
            .map(|cell| cell.claim.name.rank);
        // The first line's `ab` may be a word, but not if the next line has `3f` there.
        let is_numeral =
            || claims.is_numeral(token) || (is_bound && claims.sample.column(token).any(has_digit));
        let reason = match slot.purpose {
            Use::Text => continue,
            Use::Claimed if record.is_some_and(is_read) => continue,
            Use::Claimed if is_bound && is_second_input(claims, token) => Reason::SecondInput,
            Use::Claimed if is_bound => Reason::Expected,
            Use::Bookkeeping | Use::Count if slot.label.is_empty() => continue,
            Use::Bookkeeping | Use::Count => Reason::Bookkeeping,
            Use::Waived if slot.meaning == Meaning::Waived => Reason::Waived,
            Use::Waived => continue,
            Use::Loose | Use::Claimed if !claims.form.needs_results || !is_numeral() => {
                continue;
            }
            Use::Loose | Use::Claimed if line.is(token, Kind::Garbled) => Reason::OtherWidth,
            Use::Loose | Use::Claimed => {
                let is_named = matches!(slot.meaning, Meaning::Designs | Meaning::Resembles(_));
                if rank == Some(Rank::Chosen) || (rank >= Some(Rank::AfterObserved) && !is_named) {
                    Reason::NotTheDesigns
                } else {
                    let follows_field = record.is_some_and(|record| record.first_token < token);
                    let by_lanes = record.is_some_and(|record| {
                        record.cells.iter().any(|cell| cell.claim.name.lane.is_some())
                    });
                    let setting = watch::Setting {
                        id,
                        record: record.map(|_| index),
                        follows_field,
                        follows_vectors,
                        by_lanes,
                        rank,
                    };
                    watched.extend(watch::watches_of(claims, token, setting));
                    continue;
                }
            }
        };
        if is_bound {
            ignored.push((leftover::labelled_text(claims, token), reason));
        }
    }
    (watched, ignored)
}

/// Whether a token that is not read has a name of an input, as `rnd=` has beside `r=`.
fn is_second_input(claims: &Claims, token: usize) -> bool {
    let mut names =
        claims.claims.iter().filter(|claim| claim.token == token).map(|claim| claim.name);
    names.any(|name| claims.form.is_input(name.field) && name.rank > Rank::Expected)
}

fn lead(claims: &Claims) -> u64 {
    let line = claims.line;
    let first = claims.claims.first().map_or(0, |claim| claim.token);
    let is_lead = |&token: &usize| {
        line.is(token, Kind::Word) && claims.rules.names.meaning(line.word(token)).name().is_none()
    };
    let letters = (0..first)
        .filter(is_lead)
        .flat_map(|token| line.word(token))
        .filter(|byte| byte.is_ascii_alphabetic());
    let letters: Vec<_> = letters.collect();
    if letters.is_empty() { 0 } else { FxBuildHasher.hash_one(letters) | 1 }
}

fn is_plain(claims: &Claims) -> bool {
    let (line, form) = (claims.line, claims.form);
    let is_own = |claim: &Claim| {
        let label = claims.slots[claim.token].label;
        claim.name.rank == Rank::Own
            && claim.name.lane.is_none()
            && (label.is_empty() || is_among(label, form.name(claim.name.field)))
    };
    let unlabelled =
        claims.claims.iter().filter(|claim| claims.slots[claim.token].label.is_empty());
    let is_in_order = unlabelled.map(|claim| claim.name.field).is_sorted();
    let is_read = |token: usize| {
        let slot = claims.slots[token];
        slot.purpose == Use::Claimed
            || slot.purpose == Use::Waived
            || slot.is_in_note && !is_decimal(line.word(token))
            || line.is(token, Kind::Word)
                && (form.fields().any(|field| line.is_among(token, form.name(field)))
                    || line.is_among(token, "purpose"))
    };
    is_in_order && claims.claims.iter().all(is_own) && (0..line.len()).all(is_read)
}

fn compared(claims: &Claims) -> Vec<(usize, usize)> {
    let results = || claims.claims.iter().filter(|claim| claims.form.is_result(claim.name.field));
    let mut pairs = Vec::new();
    for observed in results().filter(|claim| claim.name.rank > Rank::Own) {
        let is_alike = |other: &&Claim| {
            (other.name.field, other.name.lane) == (observed.name.field, observed.name.lane)
        };
        pairs.extend(results().filter(is_alike).map(|other| (observed.token, other.token)).take(4));
    }
    pairs
}
