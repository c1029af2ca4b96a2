//! Fields by their places in a run of numbers: `3f880000 8000 39 01`.

use std::ops::Range;

use sr_spec::Role;

use super::{
    claim::{Setting, Unsure},
    lookalike::{check_first_field, not_hex},
    names::{Meaning, Name},
    number::{is_damaged, is_decimal},
    run::{LONG, Run},
    scan::Scan,
    token::Kind,
};

impl Scan<'_> {
    /// Takes the run of numbers that begins at `first`, and has no known label. Gives the next
    /// token. `is_marked` if its first number has a label that is not a field's.
    pub(super) fn numbers(&mut self, first: usize, is_marked: bool) -> Result<usize, String> {
        self.pass_brackets(first);
        let (line, end) = (self.line, self.run_end(first));
        let is_marked = is_marked || line.sign(first) == Some(b':') || line.gap_has(first, b"@#");
        let order = std::mem::take(&mut self.memory.order);
        let lacks_random = !self.form.needs_random && end - first == self.form.result();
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

    /// Takes a run that is long enough for a vector. False if it is none.
    fn whole(&mut self, run: &Run<'_>, is_marked: bool) -> Result<bool, String> {
        let (line, shape) = (self.line, (self.prefix, run.tokens.len()));
        check_first_field(run)?;
        let has_long =
            run.tokens.clone().any(|it| line.word(it).len() >= LONG && !is_decimal(line.word(it)));
        let is_listed = line.gap_has(run.tokens.start + 1, b",");
        if !has_long
            && !is_listed
            && run.tokens.len() < 3
            && self.said.claims.is_empty()
            && self.precedes_vector(run.tokens.end)
        {
            return Ok(false);
        }
        let before = self.memory.starts.get(shape);
        let is_array =
            line.gap_has(run.tokens.start, b"[") && line.gap_has(run.tokens.start + 1, b",");
        // It is a vector if only times stand before it, if its shape has been one, if no sentence has
        // such numbers, or if the line announces a result. Else it is held back.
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
        if self.said.claims.is_empty() && end - start == 1 && self.precedes_vector(end) {
            return Ok(false);
        }
        // It begins one if the line has only numbers, if it has an input's digits, or if a result's
        // label follows.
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
