//! Walks along a line, and says which number is which field: by its label, or by its place.
//!
//! ```text
//! [40] MISMATCH 3f880000 8000   exp=39   got 38 01   cycle=7
//!      prefix   x        r      y        y   flags
//!               by place        expected observed    bookkeeping
//! ```

use std::ops::Range;

use sr_spec::Role;

use super::{
    claim::{Claim, Said, Setting, Unsure, digest},
    failure::{reported, reports_success},
    lookalike::{check_first_field, check_spreadsheet, check_unread, not_hex},
    names::{Meaning, Name, Names, Rank},
    number::{Number, is_damaged, is_decimal},
    run::{LONG, Run, Starts, is_padded, split_word},
    token::{Kind, Line},
};
use crate::read::form::Form;

/// What a scan keeps from line to line.
pub(super) struct Memory {
    pub names: Names,
    /// What each place in a run of numbers holds.
    pub order: Vec<Option<Name>>,
    pub starts: Starts,
    /// Whose results follow, after a line such as `Expected:` or `"dut": {`.
    pub side: Option<Rank>,
    pub is_decimal: bool,
}

pub(super) struct Scan<'a> {
    line: Line<'a>,
    form: &'a Form,
    memory: &'a mut Memory,
    said: &'a mut Said,
    /// A digest of the words so far.
    prefix: u64,
    /// The rank that a plain `y` gets here, and that plain flags get.
    side: [Option<Rank>; 2],
    /// The tokens that are neither read nor explained.
    unread: Vec<usize>,
    /// Whether the brackets here hold decimal numbers.
    in_list: bool,
}

impl<'a> Scan<'a> {
    pub fn read(
        line: Line<'a>,
        form: &'a Form,
        memory: &'a mut Memory,
        said: &'a mut Said,
    ) -> Result<(), String> {
        check_spreadsheet(line, form)?;
        let side = [memory.side; 2];
        let mut scan =
            Self { line, form, memory, said, prefix: 0, side, unread: Vec::new(), in_list: false };
        let mut at = 0;
        while at < line.len() {
            scan.pass_brackets(at);
            at = match line.kind(at) {
                Some(Kind::Time | Kind::Quote) => at + 1,
                Some(Kind::Number(_)) if !scan.is_label(at) => scan.numbers(at, false)?,
                _ => scan.word(at)?,
            };
        }
        scan.pass_brackets(at);
        if scan.said.claims.iter().any(|claim| form.is_result(claim.name.field))
            && scan.memory.side.is_some()
        {
            scan.memory.side = scan.memory.side.filter(|_| line.text.ends_with(b","));
        }
        check_unread(scan.unread.iter().map(|&token| line.word(token)), form)
    }

    fn pass_brackets(&mut self, token: usize) {
        for pair in self.line.gap(token).windows(2) {
            self.in_list |= pair == b"'{";
        }
        if self.line.gap_has(token, b"}") {
            (self.side, self.memory.side) = ([None; 2], None);
        }
    }

    /// `a`, `b`, `c` and `x` are digits too.
    fn is_label(&mut self, token: usize) -> bool {
        let (line, word) = (self.line, self.line.word(token));
        if word.len() > 4 || !word[0].is_ascii_alphabetic() {
            return false;
        }
        let is_name = self.memory.names.meaning(word).name().is_some();
        let is_value = token > 0 && line.sign(token - 1) == Some(b'=');
        if line.sign(token).is_some() && !line.gap_has(token + 1, b">") {
            return is_name || (!is_value && line.gap(token + 1).starts_with(b"="));
        }
        let mut is_field = |it| {
            line.kind(it) == Some(Kind::Word)
                && matches!(
                    self.memory.names.meaning(line.word(it)),
                    Meaning::Field(Name { rank: Rank::Own, .. })
                )
        };
        let has_value = line.number(token + 1).is_some()
            && !is_value
            && line.gap(token + 1).trim_ascii().len() < 2;
        is_name
            && (line.is_among(token + 1, "integral")
                || (has_value
                    && (token + 2..line.len().min(token + 16))
                        .any(|it| is_field(it) && line.sign(it).is_none())))
    }

    /// The end of the run of numbers that begins at `first`.
    fn run_end(&mut self, first: usize) -> usize {
        let line = self.line;
        let ends = |it| line.number(it).is_none() || line.gap_has(it, b"([{}]#@!/");
        (first + 1..line.len()).find(|&it| ends(it) || self.is_label(it)).unwrap_or(line.len())
    }

    /// Takes the word at `token`, and the numbers that it labels. Gives the next token.
    fn word(&mut self, token: usize) -> Result<usize, String> {
        let (line, form) = (self.line, self.form);
        let meaning = self.memory.names.meaning(line.word(token));
        // UVM's table has a type and a size before the value, and Python wraps values in a type.
        let is_wrapped = line.sign(token).is_some()
            && line.gap(token + 2).starts_with(b"(")
            && line.kind(token + 1) == Some(Kind::Word);
        let value = token
            + if line.is_among(token + 1, "integral") { 3 } else { 1 + usize::from(is_wrapped) };
        let has_value = line.number(value).is_some()
            && !self.is_label(value)
            && !line.gap_has(token + 1, b",;@#");
        if let Some(name) = meaning.name().filter(|_| has_value)
            && let Some(next) =
                self.labelled(token, value, name, matches!(meaning, Meaning::Side(_)))
        {
            return Ok(next);
        }
        if let Some(name) = meaning.name().filter(|name| !form.is_input(name.field)) {
            self.note_unreadable(token, name, matches!(meaning, Meaning::Side(_)));
        }
        if let Meaning::Side(name) = meaning {
            self.set_side(token, name.rank);
        } else if self.said.claims.is_empty() || meaning.name().is_none() {
            self.prefix = digest(self.prefix, line.word(token));
            self.unread.extend(line.number(token).is_none().then_some(token));
        }
        let is_marked = meaning == Meaning::Bookkeeping || line.sign(token) == Some(b'=');
        match has_value && value == token + 1 {
            true if meaning == Meaning::Bookkeeping
                && self.run_end(value) == value + 1
                && line.word(value).len() < 16 =>
            {
                Ok(value + 1)
            }
            true => self.numbers(value, is_marked),
            false => Ok(token + 1),
        }
    }

    fn set_side(&mut self, token: usize, rank: Rank) {
        let line = self.line;
        let rank = match rank {
            Rank::Observed => Some(Rank::AfterObserved),
            _ if reports_success(line) && self.said.claims.is_empty() => None,
            _ => Some(rank),
        };
        self.side = [rank; 2];
        let is_heading = token + 1 == line.len()
            && line.sign(token).is_some()
            && (token == 0 || line.gap_has(token, b":]{,"));
        self.memory.side = rank.filter(|_| is_heading);
    }

    /// `y=NaN` and `got=??` are results too.
    fn note_unreadable(&mut self, token: usize, name: Name, is_side: bool) {
        let (line, next) = (self.line, self.line.word(token + 1));
        let is_word = line.kind(token + 1) == Some(Kind::Word) && line.sign(token + 1).is_none();
        let is_like_value = !next.first().is_some_and(u8::is_ascii_alphabetic)
            || line.is_among(token + 1, "nan inf none null timeout");
        let is_empty = token + 1 == line.len() && line.gap(token + 1).trim_ascii() == b"=";
        let is_attached = line.sign(token).is_some() || (is_side && !self.said.claims.is_empty());
        if is_empty || (is_word && is_attached && (is_like_value || !is_side)) {
            let span = line.tokens.get(token + 1).map_or(0..0, |it| it.span.clone());
            self.claim(name, span, None, Setting::Plain);
        }
    }

    /// Takes the numbers from `value` on as the field `name` and those after it, unless the label
    /// is only a word of a sentence. Gives the next token.
    fn labelled(&mut self, label: usize, value: usize, name: Name, is_side: bool) -> Option<usize> {
        let (line, form, end) = (self.line, self.form, self.run_end(value));
        let (number, has_sign) =
            (line.number(value)?, line.sign(label).is_some() || value > label + 1);
        let is_full = number.prefix > 0 || is_padded(form, name.field, line.word(value), number);
        let is_own = matches!(name.rank, Rank::Own | Rank::Chosen)
            || (name.rank >= Rank::Observed && !is_side);
        let has_inputs = self.said.claims.iter().any(|claim| form.is_input(claim.name.field));
        let is_long =
            number.hex_digits() > form.signature[name.field].digits().max(LONG - 1) && !is_full;
        let outputs = form.fields().len() - form.result();
        // `got: 3f880000 8000 38` is a whole vector, `DUT 0:` a tag, and `got 10 vectors` a count.
        let is_vector = !form.is_input(name.field)
            && !has_inputs
            && (end - value > outputs || (end - value > 1 && is_long));
        let is_tag = !has_sign && !has_inputs && line.sign(value).is_some();
        let is_count = !is_own
            && !has_inputs
            && is_decimal(line.word(value))
            && line.kind(end) == Some(Kind::Word)
            && line.gap(end) == b" "
            && line.sign(end).is_none()
            && self.memory.names.meaning(line.word(end)).name().is_none();
        if is_vector
            || is_tag
            || is_count
            || !(has_sign
                || is_own
                || is_side
                || is_full
                || (has_inputs && form.is_result(name.field)))
        {
            return None;
        }
        let is_keyed = line.is_quoted(label) && !line.is_quoted(value);
        let setting = if is_keyed { Setting::Keyed } else { self.setting(value, false) };
        let is_clear = is_full
            || setting != Setting::Plain
            || (is_own && has_sign && form.signature[name.field].role() != Role::Random)
            || (name.field == 0 && has_sign);
        self.said.is_clear |= is_clear && name.rank != Rank::Rival;
        // `got 38 01`, `in: 3f880000 8000` and `r=8000 -> 39` go on to the next fields.
        let reaches_result =
            form.is_input(name.field) && name.field + (end - value) > form.result();
        let goes_on = reaches_result || is_side || name.rank == Rank::Alias;
        let count = if goes_on { (end - value).min(form.fields().len() - name.field) } else { 1 };
        for (field, token) in (name.field..).zip(value..value + count) {
            let rank = if field == name.field || is_side { name.rank } else { Rank::Own };
            let name = if field == name.field {
                name
            } else {
                self.memory.names.unchosen(Name { field, rank })
            };
            self.claim(name, line.tokens[token].span.clone(), line.number(token), setting);
        }
        if is_side {
            let is_observed = name.rank == Rank::Observed;
            self.side =
                [None, Some(if is_observed { Rank::AfterObserved } else { Rank::AfterExpected })];
        }
        Some(value + count)
    }

    fn setting(&self, token: usize, is_array: bool) -> Setting {
        let is_list = (self.in_list || is_array) && !self.line.is_quoted(token);
        if is_list { Setting::List } else { Setting::Plain }
    }

    fn claim(
        &mut self,
        mut name: Name,
        span: Range<usize>,
        number: Option<Number>,
        setting: Setting,
    ) {
        if self.said.claims.iter().all(|claim| claim.number.is_none()) {
            self.said.prefix = self.prefix;
        }
        if !self.form.is_input(name.field) && matches!(name.rank, Rank::Alias | Rank::Own) {
            name.rank =
                self.side[usize::from(!self.form.is_result(name.field))].unwrap_or(name.rank);
        }
        self.said.claims.push(Claim { name, span, number, setting });
    }

    /// Takes the run of numbers that begins at `first`, and has no known label. Gives the next
    /// token. `is_marked` if its first number has a label that is not a field's.
    fn numbers(&mut self, first: usize, is_marked: bool) -> Result<usize, String> {
        let (line, end) = (self.line, self.run_end(first));
        let is_marked = is_marked || line.sign(first) == Some(b':') || line.gap_has(first, b"@#");
        let order = std::mem::take(&mut self.memory.order);
        let lacks_random = !self.form.needs_random && end - first == 2;
        let is_kept = |it: &&Option<Name>| {
            it.is_none_or(|it| self.form.signature[it.field].role() != Role::Random)
        };
        let short: Vec<_> =
            if lacks_random { order.iter().filter(is_kept).copied().collect() } else { Vec::new() };
        let run = Run {
            line,
            tokens: first..end,
            form: self.form,
            order: if lacks_random { &short } else { &order },
        };
        let taken = self.words(&run).and_then(|taken| match taken {
            true => Ok(true),
            false if run.tokens.len() >= run.least() => self.whole(&run, is_marked),
            false => self.partial(&run, is_marked),
        });
        self.memory.order = order;
        if !taken? {
            self.unread.extend(first..end);
            let others =
                (first..end).filter(|&it| !line.gap_has(it, b"@") && !self.said.claims.is_empty());
            let others: Vec<_> = others
                .map(|it| (self.prefix ^ (it - first) as u64, line.tokens[it].span.clone()))
                .collect();
            self.said.others.extend(others);
        }
        Ok(end)
    }

    /// Takes the `$readmemh` words of a run. False if it has none.
    fn words(&mut self, run: &Run<'_>) -> Result<bool, String> {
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
            let lacks_random = !form.needs_random && parts.len() == 2;
            let fields = form
                .fields()
                .filter(|&it| !lacks_random || form.signature[it].role() != Role::Random);
            for (field, span) in fields.zip(parts) {
                let (name, number) = (
                    self.memory.names.unchosen(Name { field, rank: Rank::Own }),
                    Number::parse(&line.text[span.clone()]),
                );
                self.claim(name, span, number, Setting::Plain);
            }
            (has_word, self.said.is_clear) = (true, true);
        }
        Ok(has_word)
    }

    /// Whether the words of the line say that a result stands in it.
    fn is_announced(&self) -> bool {
        self.side[0].is_some() || reported(self.line, true).is_some()
    }

    /// Takes a run that is long enough for a vector. False if it is none.
    fn whole(&mut self, run: &Run<'_>, is_marked: bool) -> Result<bool, String> {
        let (line, shape) = (self.line, (self.prefix, run.tokens.len()));
        check_first_field(run)?;
        let before = self.memory.starts.get(shape);
        let is_array =
            line.gap_has(run.tokens.start, b"[") && line.gap_has(run.tokens.start + 1, b",");
        let is_plain =
            (self.prefix == 0 && (self.said.claims.is_empty() || is_array)) || before.is_some();
        let mut start = match run.start(is_marked, before) {
            Err(_) if !is_plain && run.tokens.clone().all(|it| line.word(it).len() < 4) => {
                return Ok(false);
            }
            start => start?,
        };
        let is_long = run.input_digits(start) >= LONG;
        let is_decimal = is_array || self.in_list || self.memory.is_decimal;
        let is_new = self.said.claims.is_empty() && run.is_possible(start);
        if !(is_plain
            || run.is_unmistakable(start)
            || (is_long && is_decimal)
            || ((is_new || is_long) && self.is_announced()))
        {
            if is_long || is_new {
                let is_likely =
                    is_long || (run.tokens.end - start == run.order.len() && run.order.len() > 3);
                self.said.unsure =
                    Some(Unsure { shape, start: start - run.tokens.start, is_likely });
            }
            return Ok(false);
        }
        if before != Some(start - run.tokens.start) {
            self.memory.starts.set(shape, start - run.tokens.start);
        }
        self.said.is_clear = true;
        let outputs =
            run.order.iter().position(|it| it.is_some_and(|it| !self.form.is_input(it.field)));
        let mut place = 0;
        while start < run.tokens.end {
            let starts_another = place >= run.least() && run.are_padded(start, 0..run.least());
            place = match outputs.filter(|_| place == run.order.len()) {
                _ if starts_another => 0,
                // Numbers that are left over are a second result.
                Some(outputs) => outputs,
                None if place == run.order.len() => {
                    return Err("it has more fields than there are names".to_owned());
                }
                None => place,
            };
            if start > run.tokens.start
                && line.gap(start).iter().filter(|it| b",;".contains(it)).count() > 1
                && place > 0
            {
                return Err("a field is empty".to_owned());
            }
            if let Some(name) = run.order[place] {
                self.claim(
                    name,
                    line.tokens[start].span.clone(),
                    line.number(start),
                    self.setting(start, is_array),
                );
            }
            (start, place) = (start + 1, place + 1);
        }
        match run.order.get(place) {
            Some(Some(name))
                if is_damaged(line.word(start))
                    && line.kind(start) == Some(Kind::Word)
                    && line.sign(start).is_none()
                    && !line.gap_has(start, b"([#/") =>
            {
                Err(not_hex(self.form, name.field, line.word(start)))
            }
            _ => Ok(true),
        }
    }

    /// Takes a run that is too short for a vector, if it begins one.
    fn partial(&mut self, run: &Run<'_>, is_marked: bool) -> Result<bool, String> {
        let (line, form, Range { start, end }) = (self.line, self.form, run.tokens.clone());
        check_first_field(run)?;
        let Some(Some(first)) = run.order.first() else { return Ok(false) };
        if !(self.said.claims.is_empty()
            || (end - start > 1 && run.are_padded(start, 0..end - start)))
        {
            return Ok(false);
        }
        let opens_line = start == 0 && !line.gap_has(0, b"[@(") && line.sign(0).is_none();
        let is_numeric = |it| line.number(it).is_some() || is_damaged(line.word(it));
        let is_all = opens_line
            && (end == line.len()
                || (line.len() >= run.least() && (end..line.len()).all(is_numeric)));
        let next = self.memory.names.meaning(line.word(end));
        let leads_to_result =
            next.name().is_some_and(|it| it.field == end - start && line.number(end + 1).is_some());
        let is_sound = line.number(start).is_some_and(|it| {
            it.prefix > 0 || it.digits >= form.signature[first.field].digits().min(8)
        });
        let is_count = is_decimal(line.word(start))
            && !line.word(start).starts_with(b"0")
            && end == start + 1
            && line.number(end + 1).is_none();
        let is_start = match opens_line {
            true => is_sound && !is_count,
            false => {
                end - start == form.result().max(2)
                    && run.are_padded(start, 0..end - start)
                    && (!is_marked || !is_decimal(line.word(start)))
                    && run.input_digits(start) >= 4
            }
        };
        if !(is_all || is_start || (leads_to_result && (opens_line || is_sound || end - start > 1)))
        {
            return Ok(false);
        }
        let is_in_place = line.kind(end) == Some(Kind::Word)
            && next == Meaning::Unknown
            && line.sign(end).is_none();
        if let Some(Some(name)) = run
            .order
            .get(end - start)
            .filter(|_| is_in_place && (is_numeric(end) || line.number(end + 1).is_some()))
        {
            return Err(not_hex(form, name.field, line.word(end)));
        }
        for (name, token) in
            run.order.iter().zip(start..end).filter_map(|(name, it)| Some(((*name)?, it)))
        {
            self.claim(name, line.tokens[token].span.clone(), line.number(token), Setting::Plain);
        }
        self.said.is_clear = true;
        Ok(true)
    }
}
