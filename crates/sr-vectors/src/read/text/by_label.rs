//! Fields by their labels: `x=3f880000`, `"y": 57`, `got 38 01`.

use sr_spec::Role;

use super::{
    claim::{Setting, digest},
    failure::reports_success,
    names::{Meaning, Name, Rank},
    number::is_decimal,
    run::{LONG, is_padded},
    scan::Scan,
    token::Kind,
};

impl Scan<'_> {
    /// Takes the word at `token`, and the numbers that it labels. Gives the next token.
    pub(super) fn word(&mut self, token: usize) -> Result<usize, String> {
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
        let is_marked = meaning == Meaning::Bookkeeping
            || (line.sign(token) == Some(b'=')
                && line.word(value).len() < LONG
                && !line.gap_has(value, b"[{"));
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
        // A field's number has its width or a base, and its label is a name or has a sign.
        let is_full = number.prefix > 0 || is_padded(form, name.field, line.word(value), number);
        let is_own = matches!(name.rank, Rank::Own | Rank::Chosen)
            || (name.rank >= Rank::Observed && !is_side);
        let has_inputs = self.said.claims.iter().any(|claim| form.is_input(claim.name.field));
        let is_long =
            number.hex_digits() > form.signature[name.field].digits().max(LONG - 1) && !is_full;
        let outputs = form.fields().len() - form.result();
        // `got: 3f880000 8000 38` is a whole vector, `DUT 0:` a tag, and `got 10 vectors` a count.
        let is_word = |it| {
            line.word(it).contains(&b'_')
                && line.number(it).is_some_and(|it| {
                    it.radix == 16
                        && it.digits
                            > form.signature[0].digits().max(form.signature[name.field].digits())
                })
        };
        let is_vector = (value..end).take(outputs).any(is_word)
            || (name.field > 0
                && !has_inputs
                && (end - value > outputs.max(form.fields().len() - name.field - 1)
                    || (end - value > 1 && is_long)));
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
                || if form.is_input(name.field) {
                    is_full
                } else {
                    has_inputs && (is_full || form.is_result(name.field))
                })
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
        if !self.said.is_clear {
            self.unread.extend(value..value + count);
        }
        if is_side {
            let is_observed = name.rank == Rank::Observed;
            self.side =
                [None, Some(if is_observed { Rank::AfterObserved } else { Rank::AfterExpected })];
        }
        Some(value + count)
    }
}
