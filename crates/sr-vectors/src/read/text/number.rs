//! One number: `3f`, `0x3F`, `8'h3f`, `5'b00001`, `x3` or `zz`.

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
        is_digit(text.get(prefix)?).then_some(Self { prefix, digits, radix, size })
    }

    /// All of `text` as digits of `radix`.
    pub fn bare(text: &[u8], radix: u32) -> Self {
        let digits = text.iter().filter(|&&byte| byte != b'_').count();
        Self { prefix: 0, digits, radix, size: None }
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
                let carry = parts.iter_mut().fold(u64::from(digit), |carry, part| {
                    let sum = carry + u64::from(*part) * u64::from(self.radix);
                    *part = sum as u32;
                    sum >> u32::BITS
                });
                (carry == 0).then_some(())?;
            }
        }
        let top = parts.iter().rposition(|&part| part != 0);
        let length = top.map_or(0, |top| top as u32 * u32::BITS + parts[top].ilog2() + 1);
        (length <= self.size.map_or(bits, |size| size.min(bits))).then_some(has_unknown)
    }
}

/// Verilog's X and Z, and VHDL's U.
pub(super) fn is_unknown(byte: u8) -> bool {
    matches!(byte.to_ascii_lowercase(), b'x' | b'z' | b'u')
}

pub(super) fn is_decimal(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(u8::is_ascii_digit)
}

pub(super) fn is_binary(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|&byte| b"01_".contains(&byte) || is_unknown(byte))
}

/// Whether `text` is a number with one stray byte, as `3g` or `-1` is, and no word.
pub(super) fn is_damaged(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"0x").unwrap_or(text);
    let strays = digits.iter().filter(|&&byte| !byte.is_ascii_hexdigit() && byte != b'_').count();
    strays == 1 && !text.contains(&b' ') && text.iter().any(u8::is_ascii_digit)
}

/// Whether `text` is in a spreadsheet's scientific notation, as hex such as `1e00` or `38e12345`
/// becomes: `1.00E+00`, or `00E+00` after a decimal comma.
pub(super) fn is_scientific(text: &[u8]) -> bool {
    let is_decimal = |part: &[u8]| {
        !part.is_empty() && part.iter().all(|byte| byte.is_ascii_digit() || b".,".contains(byte))
    };
    match text.iter().position(|byte| byte.eq_ignore_ascii_case(&b'e')).map(|e| text.split_at(e)) {
        Some((mantissa, [_, b'+' | b'-', exponent @ ..])) => {
            is_decimal(mantissa) && is_decimal(exponent)
        }
        Some((mantissa, [_, exponent @ ..])) => {
            mantissa.contains(&b'.') && is_decimal(mantissa) && is_decimal(exponent)
        }
        _ => false,
    }
}
