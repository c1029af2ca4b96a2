//! One number, such as `3f`, `0x3F`, `8'h3f`, `5'b00001` or `zz`, and how it fits a field.

use std::ops::Range;

use crate::{
    error::quoted,
    read::form::{Form, Width},
};

/// How a number is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Number {
    /// The length of what stands before the digits.
    pub prefix: usize,
    /// How many digits there are, without underscores.
    pub digits: usize,
    pub radix: u32,
    /// The size that a Verilog literal gives itself.
    pub size: Option<u32>,
    /// Whether it is a decimal after a minus sign.
    pub is_negative: bool,
}

impl Number {
    /// Hex, unless it names another base.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (mut prefix, mut radix, mut size) = (0, 16, None);
        if let [b'0', b'x' | b'X', _, ..] = text {
            prefix = 2;
        } else if let Some(tick) = text.iter().position(|&byte| byte == b'\'') {
            if tick > 0 {
                size = Some(str::from_utf8(&text[..tick]).ok()?.parse().ok()?);
            }
            prefix = tick + 2 + usize::from(text.get(tick + 1)?.eq_ignore_ascii_case(&b's'));
            radix = match text.get(prefix - 1)?.to_ascii_lowercase() {
                b'h' => 16,
                b'd' => 10,
                b'o' => 8,
                b'b' => 2,
                _ => return None,
            };
        }
        let is_digit = |byte: &u8| char::from(*byte).is_digit(radix) || is_unknown(*byte);
        let mut digits = text[prefix..].iter().filter(|&&byte| byte != b'_');
        let digits = digits.try_fold(0, |count, byte| is_digit(byte).then_some(count + 1))?;
        is_digit(text.get(prefix)?).then_some(Self {
            prefix,
            digits,
            radix,
            size,
            is_negative: false,
        })
    }

    /// A negative number, as `%d` prints one.
    pub fn negative(text: &[u8]) -> Option<Self> {
        let digits = text
            .strip_prefix(b"-")
            .filter(|digits| is_decimal_literal(digits) && is_decimal(digits))?;
        Some(Self { prefix: 1, is_negative: true, ..Self::bare(digits, 10) })
    }

    /// All of `text` as digits of `radix`.
    pub fn bare(text: &[u8], radix: u32) -> Self {
        let digits = text.iter().filter(|&&byte| byte != b'_').count();
        Self { prefix: 0, digits, radix, size: None, is_negative: false }
    }

    /// How many digits it has, or would have in hex.
    pub fn hex_digits(self) -> usize {
        match (self.radix, self.size) {
            (16, _) => self.digits,
            (_, Some(size)) => size.div_ceil(4) as usize,
            (radix, None) => (self.digits * radix.ilog2() as usize).div_ceil(4),
        }
    }

    /// Sets `parts` to its value, 32 bits each, and says whether it has unknown digits. `None` if
    /// it is wider than `bits`.
    pub fn read(self, text: &[u8], bits: u32, parts: &mut Vec<u32>) -> Option<bool> {
        parts.clear();
        parts.resize(bits.div_ceil(u32::BITS) as usize, 0);
        let mut has_unknown = false;
        let digits = text[self.prefix..].iter().filter(|&&byte| byte != b'_').map(|&byte| {
            has_unknown |= is_unknown(byte);
            char::from(byte).to_digit(16).unwrap_or(0)
        });
        if let 2 | 16 = self.radix {
            for (digit, low) in digits.rev().zip((0..).step_by(self.radix.ilog2() as usize)) {
                if digit != 0 {
                    *parts.get_mut(low / 32)? |= digit << (low % 32);
                }
            }
        } else {
            for digit in digits {
                let mut carry = u64::from(digit);
                for part in parts.iter_mut() {
                    let sum = carry + u64::from(*part) * u64::from(self.radix);
                    (*part, carry) = (sum as u32, sum >> u32::BITS);
                }
                if carry != 0 {
                    return None;
                }
            }
        }
        if self.is_negative {
            return twos_complement(parts, bits).then_some(false);
        }
        let top = parts.iter().rposition(|&part| part != 0);
        let length = top.map_or(0, |top| top as u32 * u32::BITS + parts[top].ilog2() + 1);
        (length <= self.size.map_or(bits, |size| size.min(bits))).then_some(has_unknown)
    }

    fn fits(self, text: &[u8], bits: u32) -> bool {
        self.read(text, bits, &mut Vec::new()).is_some()
    }
}

/// Whether `text` is a decimal with any minus sign. Only `-28` can be read, but a line that has `−28`
/// or `28-` must be refused, or a run would pass on its positive vectors alone.
pub(super) fn has_minus(text: &[u8]) -> bool {
    let leading = ["-", "−", "–"].iter().find_map(|sign| text.strip_prefix(sign.as_bytes()));
    leading.or(text.strip_suffix(b"-")).is_some_and(is_decimal_literal)
}

/// Negates the magnitude in `parts`, a number of at most 64 `bits`. Says whether that fits.
fn twos_complement(parts: &mut [u32], bits: u32) -> bool {
    let magnitude = parts.iter().rfold(0, |high, &part| high << u32::BITS | u64::from(part));
    let code = magnitude.wrapping_neg() & u64::MAX >> (u64::BITS - bits);
    parts.iter_mut().zip([code, code >> u32::BITS]).for_each(|(part, bits)| *part = bits as u32);
    magnitude <= 1 << (bits - 1)
}

/// How digits that name no base are read at one place of a format. By default they are hex, or
/// binary if there is one for each bit.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Base {
    pub is_decimal: bool,
    /// Whether `00000010` is binary here. `%h` of an `int` prints sixteen in the same way.
    pub prefers_binary: bool,
    /// Numbers of this length have been seen to be hex.
    pub hex_length: usize,
    /// Whether the vector's first number has no `0x`. Then `0x3c` is what `%h` makes of the digits
    /// 0, X, 3 and c, and to read it as 3c would hide an unknown.
    pub is_unprefixed: bool,
}

impl Base {
    pub fn decimal_if(is_decimal: bool) -> Self {
        Self { is_decimal, ..Self::default() }
    }

    /// How to read `text` as a field of `width`. `None` if it is no number of this base.
    pub fn number(self, text: &[u8], width: Width) -> Option<Number> {
        if let Some(negative) = Number::negative(text) {
            return width.is_signed.then_some(negative);
        }
        let written = Number::parse(text)?;
        let binary = as_binary(text, width);
        if written.prefix > 0 {
            let may_hide_unknown = self.is_unprefixed && written.prefix == 2 && text[0] == b'0';
            return Some(match binary {
                _ if may_hide_unknown && width.digits == Some(text.len()) => Number::bare(text, 16),
                Some(binary) if may_hide_unknown && text.len() > 4 && !width.is_open() => binary,
                _ => written,
            });
        }
        if let Some(binary) = binary.filter(|_| text.len() != self.hex_length) {
            let is_no_hex = !width.is_open() && (self.is_decimal || !may_be_hex(text, width));
            if self.prefers_binary || is_no_hex {
                return Some(binary);
            }
        }
        if self.is_decimal {
            let is_sound = text.iter().all(|&byte| byte.is_ascii_digit() || is_unknown(byte));
            return is_sound.then(|| Number::bare(text, 10));
        }
        Some(written)
    }

    pub fn fit(self, text: &[u8], width: Width) -> Fit {
        let has_every_bit =
            as_binary(text, width).is_some_and(|binary| binary.digits == width.bits as usize);
        let Some(number) = self.number(text, width) else {
            // A number with one damaged digit still stands in its field's place.
            return if width.digits == Some(text.len()) { Fit::Exact } else { Fit::TooWide };
        };
        match width.digits {
            _ if has_every_bit => Fit::Exact,
            _ if !number.fits(text, width.bits) => Fit::TooWide,
            _ if number.radix == 10 && number.size.is_none() => Fit::Short,
            None if number.digits.is_multiple_of(8) => Fit::Exact,
            None => Fit::Short,
            Some(digits) if number.hex_digits() == digits => Fit::Exact,
            Some(digits) if number.hex_digits() < digits => Fit::Short,
            Some(_) => Fit::Excess,
        }
    }
}

/// How a number fits a field, the worst first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    TooWide,
    /// Its value fits, but it has more leading zeros than the field has room for.
    Excess,
    /// It has fewer digits than the field.
    Short,
    Exact,
}

pub(super) fn fits_hex_or_decimal(text: &[u8], width: Width) -> bool {
    let fits = |is_decimal| Base::decimal_if(is_decimal).fit(text, width) > Fit::TooWide;
    fits(false) || fits(true)
}

/// `text` as binary, if it begins with `0b` or has a digit for each bit.
pub(super) fn as_binary(text: &[u8], width: Width) -> Option<Number> {
    if let Some(digits) = text.strip_prefix(b"0b") {
        return is_binary(digits).then(|| Number { prefix: 2, ..Number::bare(digits, 2) });
    }
    let binary = is_binary(text).then(|| Number::bare(text, 2))?;
    (width.is_open() || (width.bits > 1 && binary.digits == width.bits as usize)).then_some(binary)
}

/// Whether `%h` may have printed `text`: of the field itself, or of an `int` or a `longint`.
pub(super) fn may_be_hex(text: &[u8], width: Width) -> bool {
    match width.digits {
        Some(digits) => {
            [digits, 8, 16].contains(&text.len()) && Number::bare(text, 16).fits(text, width.bits)
        }
        None => text.len() < 32 || !text.windows(3).any(|digits| digits == b"111"),
    }
}

/// The fields of a memory word, as `$readmemh` reads it and as `$writememh` and `$writememb` write
/// it, with their radix. The word stands at the start of `text`.
pub(super) fn split_word(text: &[u8], form: &Form) -> Result<(Vec<Range<usize>>, u32), String> {
    let number = Number::parse(text).ok_or("it is not hex")?;
    let digits = &text[number.prefix..];
    let has_underscores = digits.contains(&b'_');
    let (lengths, radix) = if has_underscores {
        let parts = digits.split(|&byte| byte == b'_').take(form.fields().len() + 1);
        let lengths: Vec<_> = parts.map(<[u8]>::len).collect();
        let is_in_binary = is_binary(digits) && lengths[0] == form.width(0).bits as usize;
        (lengths, if is_in_binary { 2 } else { 16 })
    } else {
        joined_lengths(digits, form).ok_or_else(|| {
            format!("it is cut short or too wide: it has not the digits of {}", form.text())
        })?
    };
    if lengths.len() > form.fields().len() {
        return Err(format!("it has too many fields; expected {}", form.text()));
    }
    let (mut parts, mut start) = (Vec::new(), number.prefix);
    for (field, length) in form.fields().zip(lengths) {
        let due = form.width(field).digits.filter(|&due| radix == 16 && due != length);
        if let Some(due) = due {
            let fault = if length < due { "cut short" } else { "too wide" };
            return Err(format!(
                "{} is {fault}: this spec gives it {due} digits",
                form.name(field)
            ));
        }
        parts.push(start..start + length);
        start += length + usize::from(has_underscores);
    }
    Ok((parts, radix))
}

/// The length of each field, and the radix, in a word that has no underscores.
fn joined_lengths(digits: &[u8], form: &Form) -> Option<(Vec<usize>, u32)> {
    let hex: Vec<_> = form.fields().map(|field| form.width(field).digits).collect::<Option<_>>()?;
    let nibbles = hex.iter().map(|digits| 4 * digits).collect();
    let bits = form.fields().map(|field| form.width(field).bits as usize).collect();
    for (mut lengths, radix) in [(hex, 16), (nibbles, 2), (bits, 2)] {
        // A word may lack its flags, unless it would then look like any count.
        if digits.len() > 6 && lengths.iter().sum::<usize>() != digits.len() {
            lengths.truncate(form.result() + form.results().count());
        }
        if lengths.iter().sum::<usize>() == digits.len() && (radix == 16 || is_binary(digits)) {
            return Some((lengths, radix));
        }
    }
    None
}

/// Verilog's X and Z, and VHDL's U.
pub(super) const fn is_unknown(byte: u8) -> bool {
    matches!(byte.to_ascii_lowercase(), b'x' | b'z' | b'u')
}

pub(super) fn is_decimal(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

fn is_binary(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|&byte| b"01_".contains(&byte) || is_unknown(byte))
}

pub(super) fn has_digit(text: &[u8]) -> bool {
    text.iter().any(u8::is_ascii_digit)
}

/// Whether `text` is a decimal number as programs print one, or an unknown as `%p` does.
pub(super) fn is_decimal_literal(text: &[u8]) -> bool {
    match text {
        [digit] => digit.is_ascii_digit() || is_unknown(*digit),
        _ => is_decimal(text) && text[0] != b'0',
    }
}

/// Whether no sentence has such a number: `3f`, `0x10`, `8'd5` or `01`, but not `10` or `add`.
pub(super) fn looks_like_bits(text: &[u8]) -> bool {
    has_digit(text) && !is_decimal_literal(text) && Number::parse(text).is_some()
}

/// Whether `text` is in a spreadsheet's scientific notation, as hex such as `1e00` or `38e12345`
/// becomes: `1.00E+00`, or `00E+00` after a decimal comma.
pub(super) fn is_scientific(text: &[u8]) -> bool {
    let Some(mark) = text.iter().position(|byte| byte.eq_ignore_ascii_case(&b'e')) else {
        return false;
    };
    let is_real = |part: &[u8]| {
        has_digit(part) && part.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte))
    };
    match (&text[..mark], &text[mark + 1..]) {
        (mantissa, [b'+' | b'-', exponent @ ..]) => is_real(mantissa) && is_decimal(exponent),
        (mantissa, exponent) => {
            mantissa.contains(&b'.') && is_real(mantissa) && is_decimal(exponent)
        }
    }
}

/// Why `text` is no value of `field`.
pub(super) fn no_number(form: &Form, field: usize, text: &[u8]) -> String {
    match text {
        [] => format!("it is cut short: it has no {}; expected {}", form.name(field), form.text()),
        _ if is_scientific(text) => format!(
            "a spreadsheet has turned a hex field into the number {}, and its digits are lost; \
             import the columns as text, or write the fields with 0x",
            quoted(text)
        ),
        _ => format!("{} is {}, which is not hex", form.name(field), quoted(text)),
    }
}
