//! Tells the base of digits that name none.
//!
//! They are hex; binary if there is one for each bit of the field; decimal in JSON, Python and
//! `%p`. A field keeps its base from line to line, and that settles what one line leaves open.

use super::{
    claim::{Claim, Draft, Setting},
    number::{Number, is_binary, is_decimal, is_unknown},
};
use crate::read::form::Form;

pub(super) struct Bases {
    form: Form,
    is_decimal: bool,
    /// For each field, the length and the base of its latest digits that could be hex or binary.
    latest: Vec<Option<(usize, u32)>>,
    /// Whether the latest list was in decimal.
    is_list_decimal: Option<bool>,
    /// Whether the vector in hand has its first input in binary, and has it without a prefix.
    is_binary: bool,
    is_bare: bool,
}

impl Bases {
    pub fn new(form: &Form, is_decimal: bool) -> Self {
        let latest = vec![None; form.fields().len()];
        Self {
            form: form.clone(),
            is_decimal,
            latest,
            is_list_decimal: None,
            is_binary: false,
            is_bare: true,
        }
    }

    /// Looks at a vector as a whole, before its numbers are read.
    pub fn begin(&mut self, draft: &Draft) -> Result<(), String> {
        let is_listed = |claim: &Claim| {
            claim.setting == Setting::List && claim.number.is_some_and(|it| it.prefix == 0)
        };
        let mut listed = draft.claims.iter().filter(|it| is_listed(&it.0)).peekable();
        if listed.peek().is_some() && self.is_list_decimal != Some(false) {
            let is_decimal = listed.all(|it| is_literal(draft.bytes(&it.1)));
            if self.is_list_decimal.replace(is_decimal) == Some(true) && !is_decimal {
                return Err("this list is not in decimal, as those before it were taken to be; \
                            write hex with 0x"
                    .to_owned());
            }
        }
        self.is_binary = false;
        self.is_bare = draft.best(0).and_then(|it| it.0.number).is_some_and(|it| it.prefix == 0);
        Ok(())
    }

    /// How to read a claim's `text`, and whether any other hex digits in its place would be read so.
    pub fn reading(
        &mut self,
        claim: &Claim,
        number: Number,
        text: &[u8],
    ) -> Result<(Number, bool), String> {
        let field = claim.name.field;
        let is_0x = number.prefix == 2 && text[0] == b'0';
        let reading = match claim.setting {
            // Verilog's `%h` prints the digits 0, X, 3, c as `0x3c`. To read that as 3c would hide
            // an unknown.
            _ if is_0x && self.is_bare && Some(text.len()) == self.form.digits(field) => {
                Number::bare(text, 16)
            }
            _ if is_0x && self.is_bare && text.len() > 4 && self.has_a_digit_a_bit(field, text) => {
                Number::bare(text, 2)
            }
            _ if number.prefix > 0 => {
                return Ok((
                    number,
                    number.radix == 16
                        && number.size.is_none_or(|it| it >= self.form.signature[field].bits()),
                ));
            }
            Setting::Keyed if is_literal(text) => Number::bare(text, 10),
            Setting::Keyed if !text.starts_with(b"0b") => {
                return Err("write each field as hex in quotes, or as a whole number".to_owned());
            }
            Setting::List if self.is_list_decimal == Some(true) => Number::bare(text, 10),
            _ => return self.hex_or_binary(field, number, text),
        };
        Ok((reading, false))
    }

    fn has_a_digit_a_bit(&self, field: usize, text: &[u8]) -> bool {
        is_binary(text)
            && Number::bare(text, 2).digits == self.form.signature[field].bits() as usize
    }

    fn hex_or_binary(
        &mut self,
        field: usize,
        hex: Number,
        text: &[u8],
    ) -> Result<(Number, bool), String> {
        let (bits, digits) = (self.form.signature[field].bits(), self.form.digits(field));
        let prefixed = text.strip_prefix(b"0b").filter(|it| is_binary(it));
        let binary = match prefixed {
            Some(rest) => Some(Number { prefix: 2, ..Number::bare(rest, 2) }),
            None if digits.is_none() => (is_binary(text) && (self.is_binary || hex.digits >= 32))
                .then(|| Number::bare(text, 2)),
            None => {
                (bits > 1 && self.has_a_digit_a_bit(field, text)).then(|| Number::bare(text, 2))
            }
        };
        if self.is_decimal && binary.is_none() {
            let is_sound = text.iter().all(|&byte| byte.is_ascii_digit() || is_unknown(byte));
            let cause = || format!("{} is not decimal, as --decimal says", self.form.name(field));
            return is_sound.then(|| (Number::bare(text, 10), false)).ok_or_else(cause);
        }
        let significant = text.iter().skip_while(|&&it| it == b'0' || is_unknown(it)).count();
        let earlier = self.latest[field].filter(|it| it.0 == text.len()).map(|it| it.1);
        let is_binary = binary.is_some()
            && match earlier {
                _ if !fits_in_hex(significant, text, bits) => true,
                Some(radix) => radix == 2,
                None if self.is_binary => true,
                None if digits.is_none() => text.windows(3).any(|it| it == b"111"),
                // `%h` of an `int` or a `longint` has 8 or 16 digits.
                None if prefixed.is_none() => bits != 8 && bits != 16,
                None => Some(text.len()) != digits && !text.len().is_multiple_of(8),
            };
        let radix = if is_binary { 2 } else { 16 };
        // Zero and one are the same in both.
        let is_telling = binary.is_none() || significant > 1 || prefixed.is_some();
        if is_telling && earlier.is_some_and(|earlier| earlier != radix) {
            let name = self.form.name(field);
            return Err(format!(
                "{name} is in binary on some lines and in hex on others; give it a prefix"
            ));
        }
        if is_telling {
            self.latest[field] = Some((text.len(), radix));
        }
        self.is_binary |= field == 0 && is_binary && (digits.is_some() || is_telling);
        Ok(match binary.filter(|_| is_binary) {
            Some(binary) => (binary, false),
            None => (hex, is_telling || earlier.is_some() || digits.is_none()),
        })
    }
}

/// For binary digits, of which the last `significant` begin with a `1` or the `b` of `0b`.
fn fits_in_hex(significant: usize, text: &[u8], bits: u32) -> bool {
    let top_bits = if text.contains(&b'b') { 4 } else { 1 };
    significant == 0 || 4 * (significant - 1) + top_bits <= bits as usize
}

/// Whether `text` is a decimal number as programs print one, or an unknown as `%p` does.
fn is_literal(text: &[u8]) -> bool {
    match text {
        [digit] => digit.is_ascii_digit() || is_unknown(*digit),
        _ => is_decimal(text) && text[0] != b'0',
    }
}
