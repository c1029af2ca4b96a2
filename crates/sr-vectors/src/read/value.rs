//! Reads one cell as a number: `3f`, `0x3F`, `8'h3f`, `5'b00001`, `x3` or `zz`.

use sr_spec::Word;

use super::cells::Cell;

/// A cell that holds a number.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Value {
    /// The whole cell.
    pub cell: Cell,
    /// The digits, without a prefix.
    pub digits: Cell,
    pub radix: u32,
    /// The size that a Verilog literal gives itself.
    pub size: u32,
}

impl Value {
    /// Bare hex digits.
    pub(super) fn hex(cell: Cell) -> Self {
        Self { digits: cell.clone(), cell, radix: 16, size: Word::BITS }
    }

    pub(super) fn parse(line: &[u8], cell: &Cell) -> Option<Self> {
        let text = &line[cell.clone()];
        let mut value = Self::hex(cell.clone());
        if let [b'0', b'x' | b'X', _, ..] = text {
            value.digits.start += 2;
        } else if let Some(tick) = text.iter().position(|&byte| byte == b'\'') {
            if tick > 0 {
                value.size = str::from_utf8(&text[..tick]).ok()?.parse().ok()?;
            }
            value.radix = match text.get(tick + 1)?.to_ascii_lowercase() {
                b'h' => 16,
                b'd' => 10,
                b'o' => 8,
                b'b' => 2,
                _ => return None,
            };
            value.digits.start += tick + 2;
        }
        let digits = &line[value.digits.clone()];
        let is_digit = |&byte: &u8| char::from(byte).is_digit(value.radix) || is_unknown(byte);
        let is_number =
            is_digit(digits.first()?) && digits.iter().all(|b| is_digit(b) || *b == b'_');
        is_number.then_some(value)
    }

    pub(super) fn has_prefix(&self) -> bool {
        self.digits.start > self.cell.start
    }

    /// How many hex digits it has, or would have in hex.
    pub(super) fn hex_digits(&self, line: &[u8]) -> usize {
        let count = line[self.digits.clone()].iter().filter(|&&byte| byte != b'_').count();
        match self.radix {
            16 => count,
            _ if self.size < Word::BITS => self.size.div_ceil(4) as usize,
            radix => (count * radix.ilog2() as usize).div_ceil(4),
        }
    }

    /// The number, and whether it has unknown digits. `None` if it is wider than `bits`.
    pub(super) fn read(&self, line: &[u8], bits: u32) -> Option<(Word, bool)> {
        let (mut limbs, mut has_unknown) = ([0_u64; 4], false);
        for &byte in line[self.digits.clone()].iter().filter(|&&byte| byte != b'_') {
            let digit = char::from(byte).to_digit(self.radix);
            has_unknown |= digit.is_none();
            let mut carry = u128::from(digit.unwrap_or(0));
            for limb in &mut limbs[..bits.div_ceil(64) as usize] {
                carry += u128::from(*limb) * u128::from(self.radix);
                (*limb, carry) = (carry as u64, carry >> 64);
            }
            if carry != 0 {
                return None;
            }
        }
        let word = Word::from_limbs(limbs);
        (word.bit_len() <= bits.min(self.size)).then_some((word, has_unknown))
    }
}

/// Verilog's X and Z, and VHDL's U.
fn is_unknown(byte: u8) -> bool {
    matches!(byte.to_ascii_lowercase(), b'x' | b'z' | b'u')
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
