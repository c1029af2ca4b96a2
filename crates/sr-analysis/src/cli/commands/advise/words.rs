//! The flag `--words`.

use std::path::Path;

use anyhow::{Context, ensure};

use crate::{advice::Words, cli::console};

/// As much of a generator's log as `results` take, at `length` steps each. All of it is checked.
pub fn own_words(
    path: &Path,
    bits: Option<u32>,
    results: u64,
    length: u64,
) -> anyhow::Result<Words> {
    let width = bits.unwrap_or(u64::BITS);
    ensure!((1..=u64::BITS).contains(&width), "--words needs a stochastic rule, with r up to 64");
    let (mut kept, mut lanes, mut widest) = (Vec::new(), 1, 1);
    let name = sr_cli::read_words(path, width, |step| {
        lanes = step.len();
        widest = step.iter().fold(widest, |widest, word| widest | word);
        let wanted_steps = results.div_ceil(lanes as u64).saturating_mul(length);
        if ((kept.len() / lanes) as u64) < wanted_steps {
            kept.extend(step);
        }
    })?;
    let bits = bits.unwrap_or_else(|| {
        let bits = widest.ilog2() + 1;
        console::note(format!(
            "note: the widest word of {name} has {bits} bits; --bits sets another r"
        ));
        bits
    });
    let words = Words::new(bits, lanes, kept)?;
    if results > 0 {
        words.streams(length).context(name)?;
    }
    Ok(words)
}
