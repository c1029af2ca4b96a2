//! Takes a generator's words out of the log of a testbench that watched them.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Seek, Write},
    ops::Range,
    path::Path,
};

use sr_spec::{Role, Row, Spec, Word};

use super::harm::{Harm, Meter};

/// A testbench's log, in which each line may have the word that was seen as its vector went in.
#[doc(hidden)]
pub struct Watched {
    /// The log without those words.
    pub results: File,
    /// The words of each lane.
    pub lanes: Vec<Vec<Word>>,
    /// The lines where they are X or Z.
    pub unknown: Vec<u64>,
}

impl Watched {
    /// Keeps only the words of the vectors whose index is in `kept`.
    pub fn read(log: &Path, spec: &Spec, kept: Range<u64>) -> io::Result<Self> {
        let mut results = BufWriter::new(tempfile::tempfile()?);
        let (mut lanes, mut unknown) = (vec![Vec::new(); spec.lane_count()], Vec::new());
        let mut row = Row::new(&spec.signature());
        let random = row.signature().with_role(Role::Random).unwrap_or_default();
        for (line, index) in BufReader::new(File::open(log)?).lines().zip(0..) {
            let line = line?;
            let (words, others): (Vec<_>, Vec<_>) =
                line.split(' ').partition(|field| field.starts_with("r="));
            writeln!(results, "{}", others.join(" "))?;
            let Some(word) = words.first().filter(|_| kept.contains(&index)) else { continue };
            let part = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
            let Some(parts) = word.as_bytes()[2..].rchunks(8).map(part).collect::<Option<Vec<_>>>()
            else {
                unknown.push(index + 1);
                continue;
            };
            row.set_parts(random, &parts);
            for (lane, words) in lanes.iter_mut().enumerate() {
                words.push(spec.lane_word(row.lane(random, spec.operand_of(lane)), lane));
            }
        }
        let mut results = results.into_inner()?;
        results.rewind()?;
        Ok(Self { results, lanes, unknown })
    }

    /// As `vecgen rng` measures it, on the top 64 bits of each word; `None` if no word was seen.
    /// Lanes that the spec gives the very same word count once.
    pub fn harm(&self, spec: &Spec, false_alarm: f64) -> Option<Harm> {
        let steps = Some(self.lanes[0].len()).filter(|&steps| steps > 0)?;
        let source = |lane: usize| (spec.operand_of(lane), spec.wiring(lane));
        let is_first = |&lane: &usize| (0..lane).all(|other| source(other) != source(lane));
        let distinct: Vec<_> = (0..self.lanes.len()).filter(is_first).collect();
        let bits = spec.bits().min(u64::BITS);
        let mut meter = Meter::new(bits, distinct.len(), Meter::SUM_LENGTH);
        let word = |lane: usize, step: usize| self.lanes[lane][step] >> (spec.bits() - bits);
        for step in 0..steps {
            meter.step(&Vec::from_iter(distinct.iter().map(|&lane| word(lane, step).low_u64())));
        }
        Some(meter.finish(false_alarm))
    }
}
