//! What can still be said of a log that no spec fits.

use std::{collections::HashMap, fmt};

use serde::Serialize;
use sr_spec::{Class, Spec};

use super::{misses, survey::Survey};
use crate::log::{Line, Log};

/// No spec gives every line of a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Misfit {
    /// How many lines there are.
    pub lines: u64,
    /// The spec that came nearest, if one came near.
    pub closest: Option<Closest>,
    /// What is known of the cause, in sentences.
    pub causes: Vec<String>,
}

/// A spec that gives most lines of a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Closest {
    /// The spec.
    pub spec: Spec,
    /// How many lines it does not give.
    pub mismatches: u64,
    /// The first of them.
    pub first_line: u64,
}

/// The kinds of input that converters treat apart, and so get wrong apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Ordinary,
    Tiny,
    Huge,
    Nan,
}

impl Misfit {
    /// `sample` is a part of `log` that nothing fits.
    pub(super) fn new(log: &Log, frames: &[Spec], sample: &[&Line], was_cut_short: bool) -> Self {
        let best = |lines: Vec<Line>| {
            let lines: Vec<&Line> = lines.iter().collect();
            Survey::new(frames, &lines, log.operand_bits()).best().cloned()
        };
        let parts = parts(&frames[0], sample).into_iter().filter(|part| !part.is_empty());
        let near = parts.filter_map(best).filter_map(|spec| Closest::new(log, spec));
        let closest = near.min_by_key(|closest| closest.mismatches);

        let unknown = log.lines.iter().position(|line| line.is_unknown);
        let causes = [
            unknown.map(|index| format!("Line {} has X or Z digits.", log.numbers[index])),
            contradiction(log),
            was_cut_short.then(|| "Too many wirings were left to try them all.".to_owned()),
        ];
        Self { lines: log.len(), closest, causes: causes.into_iter().flatten().collect() }
    }

    pub(super) fn because(log: &Log, causes: Vec<String>) -> Self {
        Self { lines: log.len(), closest: None, causes }
    }
}

impl Closest {
    /// Chance alone gives about three lines in four, so a spec must do better than that.
    fn new(log: &Log, spec: Spec) -> Option<Self> {
        let missed = misses(log, &spec);
        let mismatches = missed.iter().map(|&index| log.counts[index]).sum();
        let first_line = log.numbers[*missed.first()?];
        let only_flags = |&index: &usize| super::fits(&spec, [&without_flags(&log.lines[index])]);
        let is_near = 4 * mismatches < log.len() || missed.iter().all(only_flags);
        is_near.then_some(Self { spec, mismatches, first_line })
    }
}

fn without_flags(line: &Line) -> Line {
    let mut line = *line;
    line.flags = None;
    line
}

/// Parts of the sample that may leave a fault out: all but the flags, all but one kind of input,
/// the ordinary inputs, and, for a stray line, each half.
fn parts(frame: &Spec, sample: &[&Line]) -> Vec<Vec<Line>> {
    let has = |line: &Line, wanted| {
        (0..frame.lane_count()).any(|lane| kind(frame, frame.lane_input(line.x, lane)) == wanted)
    };
    let without = |kinds: &[Kind]| {
        let kept = sample.iter().filter(|line| !kinds.iter().any(|&kind| has(line, kind)));
        kept.map(|&&line| line).collect()
    };
    let special = [Kind::Tiny, Kind::Huge, Kind::Nan];
    let mut parts = vec![sample.iter().map(|line| without_flags(line)).collect()];
    parts.extend(special.chunks(1).chain([&special[..]]).map(without));
    parts.extend([0, 1].map(|half| sample.iter().skip(half).step_by(2).map(|&&it| it).collect()));
    parts
}

fn kind(frame: &Spec, x: u32) -> Kind {
    let (source, target) = (frame.source(), frame.target());
    let magnitude = source.decode(x).abs();
    match source.classify(x) {
        Class::Nan => Kind::Nan,
        Class::Zero | Class::Subnormal => Kind::Tiny,
        _ if magnitude < target.decode(target.min_normal_code()) => Kind::Tiny,
        _ if magnitude > target.decode(target.max_code()) => Kind::Huge,
        _ => Kind::Ordinary,
    }
}

/// Two lines with the same inputs and different results.
fn contradiction(log: &Log) -> Option<String> {
    let mut seen = HashMap::new();
    log.lines.iter().zip(&log.numbers).find_map(|(line, number)| {
        let (y, first) = *seen.entry((line.x, line.r)).or_insert((line.y, number));
        (y != line.y).then(|| {
            format!(
                "Lines {first} and {number} have the same inputs and different results. If the \
                 converter draws its own random word, use --statistical."
            )
        })
    })
}

/// Only comments, so that the text can never be taken for a spec.
impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# No spec fits the log.")?;
        self.causes.iter().try_for_each(|cause| writeln!(f, "# {cause}"))?;
        match &self.closest {
            Some(Closest { spec, mismatches, first_line }) => writeln!(
                f,
                "# The closest found misses {mismatches} of {} lines, first line {first_line}. \
                 `vecgen check` with it shows how:\n#   {spec}",
                self.lines
            ),
            None if self.causes.is_empty() => {
                writeln!(f, "# None comes close. Check --to, --from and the order of the columns.")
            }
            None => Ok(()),
        }
    }
}
