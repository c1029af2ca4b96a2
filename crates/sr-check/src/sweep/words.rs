//! The random words at which an input is tried.

use multiversion::multiversion;
use sr_ref::Response;
use sr_spec::Word;

/// The least and the greatest word of `bits` bits, and those on either side of each threshold.
pub(super) fn telling(bits: u32, response: &Response) -> impl Iterator<Item = Word> + use<> {
    let ends = [Word::ZERO].into_iter().chain((bits > 0).then(|| Word::ones(bits)));
    ends.chain(response.thresholds().flat_map(|threshold| [threshold - Word::ONE, threshold]))
}

/// One of those words for each input of a column: its turning word less `below`, held within
/// `least..=most`.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    below: u32,
    least: u32,
    most: u32,
}

impl Probe {
    /// For words of fewer than 32 bits.
    pub fn all(bits: u32, has_thresholds: bool) -> impl ExactSizeIterator<Item = Self> {
        let greatest = Word::ones(bits).low_u32();
        let probes = [
            Self { below: 0, least: 0, most: 0 },
            Self { below: 0, least: greatest, most: greatest },
            Self { below: 1, least: 0, most: greatest },
            Self { below: 0, least: 0, most: greatest },
        ];
        // Without a threshold, the last two words would repeat one of the first two.
        probes.into_iter().take(if has_thresholds { 4 } else { 1 + usize::from(bits > 0) })
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
pub(super) fn set_words(probe: Probe, turns: &[u32], words: &mut [u32]) {
    for (word, turn) in words.iter_mut().zip(turns) {
        *word = turn.saturating_sub(probe.below).max(probe.least).min(probe.most);
    }
}
