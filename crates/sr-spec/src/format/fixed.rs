//! Fixed-point formats, by the names that Simulink gives them.
//!
//! | name | a code is |
//! |---|---|
//! | `intW`, `uintW` | a two's complement or an unsigned integer of W bits |
//! | `sfixW_EnF`, `ufixW_EnF` | that integer times 2^−F |

use std::ops::RangeInclusive;

use super::fields::{Format, Specials};
use crate::{Error, error::quoted};

const WIDTHS: RangeInclusive<u32> = 2..=64;
const MAX_FRACTION_LENGTH: u32 = 127;

impl Format {
    /// The fixed-point format of `width` bits whose last place is 2^−`fraction_length`. `None`
    /// unless it has 2 to 64 bits, and a fraction length of at most 127.
    pub fn fixed(signed: bool, width: u32, fraction_length: u32) -> Option<Self> {
        (WIDTHS.contains(&width) && fraction_length <= MAX_FRACTION_LENGTH).then(|| Self {
            exponent_bits: 0,
            fraction_bits: width - u32::from(signed),
            bias: 1 + fraction_length as i32,
            signed,
            specials: Specials::None,
        })
    }

    pub(super) fn fixed_name(self) -> String {
        match (self.signed, self.width(), -self.least_exponent()) {
            (true, width, 0) => format!("int{width}"),
            (false, width, 0) => format!("uint{width}"),
            (true, width, places) => format!("sfix{width}_En{places}"),
            (false, width, places) => format!("ufix{width}_En{places}"),
        }
    }

    /// Reads a name in any case. `None` if it does not start as a fixed-point format's does.
    pub(super) fn from_fixed_name(text: &str) -> Option<Result<Self, Error>> {
        let name = text.trim().to_ascii_lowercase();
        let prefixes = ["int", "uint", "sfix", "ufix"];
        let (prefix, sizes) =
            prefixes.into_iter().find_map(|prefix| Some((prefix, name.strip_prefix(prefix)?)))?;
        let (width, fraction_length) = match sizes.split_once("en") {
            Some((width, places)) if prefix.ends_with("fix") => {
                (width.trim_end_matches(['_', '-']), places)
            }
            _ => (sizes, "0"),
        };
        let sizes = width.parse().ok().zip(fraction_length.parse().ok());
        let signed = !prefix.starts_with('u');
        let format = sizes.and_then(|(width, places)| Self::fixed(signed, width, places));
        Some(format.ok_or_else(|| {
            Error::new(format!(
                "{} is no fixed-point format; write intW, uintW, sfixW_EnF or ufixW_EnF, with W \
                 from 2 to 64 and F from 0 to {MAX_FRACTION_LENGTH}, as in sfix16_En7",
                quoted(text)
            ))
        }))
    }
}
