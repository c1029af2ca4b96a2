//! The wiring of a lane: which bits of the random operand make its random word.
//!
//! It is written as a Verilog concatenation, top bit first: `r[23:16] r[7:0]`. A rising range
//! such as `r[0:15]` is reversed. Or it is one indexed part-select, `r[31-:bits]`: as many bits as
//! the key `bits` comes to, from `r[31]` down.

use crate::{Error, Word, error::quoted};

/// Eight binary32 lanes fill the widest field.
pub(crate) const MAX_LANES: usize = 8;

/// A block's wiring may be longer. It repeats over the elements that remain.
const MAX_WIRINGS: usize = 32;

/// For each bit of a lane's random word, lowest first, the operand bit that drives it.
pub(crate) type Wiring = Vec<u32>;

/// An entry of the key `lanes`.
#[derive(Debug, Clone)]
pub(crate) enum Lane {
    Listed(Wiring),
    /// `r[top-:bits]`.
    DownFrom {
        top: u32,
    },
}

impl Lane {
    /// How many bits it lists, if it lists any.
    pub fn listed_bits(&self) -> Option<u32> {
        match self {
            Self::Listed(wiring) if !wiring.is_empty() => Some(wiring.len() as u32),
            Self::Listed(_) | Self::DownFrom { .. } => None,
        }
    }

    /// Its wiring for a word of `bits` bits, as far as the operand reaches.
    pub fn wiring(&self, bits: u32) -> Wiring {
        match *self {
            Self::Listed(ref wiring) => wiring.clone(),
            Self::DownFrom { top } => ((top + 1).saturating_sub(bits)..=top).collect(),
        }
    }
}

pub(crate) fn miscounted(count: usize) -> Error {
    Error::new(format!("{count} lanes; list 1 to {MAX_LANES}, or up to {MAX_WIRINGS} in a block"))
}

/// Reads the key `lanes`.
pub(crate) fn parse_list(lanes: &[impl AsRef<str>]) -> Result<Vec<Lane>, Error> {
    if !(1..=MAX_WIRINGS).contains(&lanes.len()) {
        return Err(miscounted(lanes.len()));
    }
    lanes.iter().map(|lane| parse(lane.as_ref())).collect()
}

fn parse(text: &str) -> Result<Lane, Error> {
    let part_select = text
        .trim()
        .to_ascii_lowercase()
        .strip_suffix("-:bits]")
        .and_then(|start| range(&format!("{start}]")));
    if let Some((top, _)) = part_select.filter(|(first, last)| first == last) {
        return Ok(Lane::DownFrom { top });
    }
    let fault = |cause: &str| Error::new(format!("lane {}: {cause}", quoted(text)));
    let mut wiring = Wiring::new();
    for part in text.split([' ', ',', '{', '}']).filter(|part| !part.is_empty()) {
        let (first, last) = range(part).ok_or_else(|| {
            fault("write operand bits 0 to 255, top bit first, as in \"r[23:16] r[7:0]\"")
        })?;
        for step in 0..=first.abs_diff(last) {
            let bit = if first > last { first - step } else { first + step };
            if wiring.contains(&bit) {
                return Err(fault(&format!("it uses r[{bit}] twice")));
            }
            wiring.push(bit);
        }
    }
    wiring.reverse();
    Ok(Lane::Listed(wiring))
}

fn range(part: &str) -> Option<(u32, u32)> {
    let inside = part.strip_prefix(['r', 'R'])?.strip_prefix('[')?.strip_suffix(']')?;
    let (first, last) = inside.split_once(':').unwrap_or((inside, inside));
    let index = |text: &str| text.parse().ok().filter(|&bit| bit < Word::BITS);
    Some((index(first)?, index(last)?))
}

pub(crate) fn print(wiring: &[u32]) -> String {
    let top_first: Vec<u32> = wiring.iter().rev().copied().collect();
    // No bit repeats, so a run of neighbours never changes direction.
    let runs = top_first.chunk_by(|a, b| a.abs_diff(*b) == 1).map(|run| match run {
        [first, .., last] => format!("r[{first}:{last}]"),
        _ => format!("r[{}]", run[0]),
    });
    runs.collect::<Vec<_>>().join(" ")
}
