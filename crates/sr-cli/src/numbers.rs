//! Whole numbers as people write them, for clap's `value_parser`.

/// A whole number, also as `64_000`, `1e9` or `1.5e3`.
pub fn whole_number(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().replace('_', "");
    let scientific = || {
        let (digits, exponent) = text.split_once(['e', 'E'])?;
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len() as u32)?;
        format!("{whole}{fraction}").parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?)
    };
    (text.parse().ok().or_else(scientific))
        .ok_or("write a whole number that is not negative, such as 6000 or 1e9")
}

/// A [`whole_number`] above 0.
pub fn count(text: &str) -> Result<u64, &'static str> {
    (whole_number(text).ok().filter(|&count| count > 0))
        .ok_or("write a whole number from 1 to 2^64 - 1, as in 5000 or 1e9")
}

/// A seed, in decimal or as `0xc0ffee`.
pub fn seed(text: &str) -> Result<u64, &'static str> {
    let number = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => text.parse(),
    };
    number.map_err(|_| "write a whole number from 0 to 2^64 - 1, as in 7 or 0xc0ffee")
}
