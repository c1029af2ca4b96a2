//! The lines that the search holds in memory, and the comparison of a spec with all the others.
//!
//! The search runs on a sample. Whatever it finds is then compared with the whole log, and the
//! lines that it misses join the sample, so the next round cannot offer it again.

use std::collections::{HashMap, HashSet};

use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Role, Spec, Unit};

use super::line::{InputRange, Line, fits};
use crate::{
    capture::{Capture, open_signature},
    diagnose::filled,
};

/// The search starts from at most this many lines, which is all of the probe suite.
const MAX_LINES: usize = 20_000;
/// So many lines of one kind join the sample at a time.
const LINES_ADDED: usize = 256;

#[derive(Clone)]
pub(super) struct Sample<'a> {
    pub log: &'a Capture,
    pub lines: Vec<Line>,
    /// Whether it has every distinct line of the log.
    is_whole: bool,
}

impl<'a> Sample<'a> {
    pub fn new(log: &'a Capture) -> Self {
        let mut seen = HashSet::new();
        let is_new =
            |line: &Line| seen.insert((line.x, line.r, line.y, line.flags, line.is_unknown));
        let mut lines: Vec<_> = all_lines(log).filter(is_new).take(MAX_LINES + 1).collect();
        let is_whole = lines.len() <= MAX_LINES;
        if !is_whole {
            // The distinct lines at the start cover a directed suite best, and the others any log.
            lines.truncate(MAX_LINES / 2);
            lines.extend(all_lines(log).step_by(2 * log.len() as usize / MAX_LINES));
        }
        Self { log, lines, is_whole }
    }

    /// Whether `spec` gives every line of the log.
    pub fn fits(&self, spec: &Spec) -> bool {
        let has_room = spec.r_bits() == 0 || self.log.widest(Role::Random) <= spec.r_bits();
        has_room
            && fits(spec, &self.lines)
            && (self.is_whole || misses(self.log, spec).next().is_none())
    }

    /// Adds some of the lines that `specs` miss, and says whether there are any.
    pub fn add_misses(&mut self, specs: &[Spec]) -> bool {
        if self.is_whole {
            return false;
        }
        let missed = specs.iter().flat_map(|spec| misses(self.log, spec).take(LINES_ADDED));
        let missed: HashSet<usize> = missed.map(|(position, _)| position).collect();
        let end = missed.iter().max().map_or(0, |last| last + 1);
        let lines = all_lines(self.log).take(end).enumerate();
        self.lines
            .extend(lines.filter(|(position, _)| missed.contains(position)).map(|(_, line)| line));
        !missed.is_empty()
    }

    /// Adds the lines that leave least undecided under `spec`, which fits: NaN inputs, and for each
    /// bit of each lane's word, lines whose word is as near as that bit to its threshold.
    pub fn add_close_calls(&mut self, spec: &Spec) {
        let (reference, mut added) = (Reference::new(spec), HashMap::new());
        for line in all_lines(self.log).take_while(|_| !self.is_whole) {
            let mut is_wanted = false;
            for lane in 0..spec.lane_count() {
                let threshold = line.response(&reference, spec, lane).threshold();
                let bit = threshold.map(|word| (word ^ spec.lane_word(line.r, lane)).bit_len());
                if bit.is_some() || line.range(spec, lane) == InputRange::Nan {
                    let count = added.entry((lane, bit)).or_insert(0);
                    *count += 1;
                    is_wanted |= *count <= LINES_ADDED;
                }
            }
            self.lines.extend(is_wanted.then_some(line));
        }
    }
}

fn all_lines(log: &Capture) -> impl Iterator<Item = Line> {
    log.replay(&open_signature()).flat_map(move |vectors| {
        (0..vectors.batch.len()).map(move |row| Line::new(&vectors, row, log.options))
    })
}

/// The position in the log, and the line number, of each vector that `spec` does not give.
pub(super) fn misses(log: &Capture, spec: &Spec) -> impl Iterator<Item = (usize, u64)> {
    let (unit, mut position) = (Datapath::new(spec), 0);
    let flags_field = [unit.signature().fields().len() - 1];
    log.replay(&spec.signature()).flat_map(move |got| {
        let want = filled(&unit, &got.batch);
        let columns = want.columns().iter().zip(got.batch.columns());
        let compared = columns.take(want.columns().len() - usize::from(!log.has_flags));
        let unequal: Vec<_> = compared.filter(|(want, got)| want != got).collect();
        let is_missed = |&row: &usize| {
            let absent = if got.flags(row).is_some() { &[][..] } else { &flags_field };
            let differs =
                || log.options.difference_at((&want, row), (&got.batch, row), absent).is_some();
            got.is_unknown(row)
                || (unequal.iter().any(|(want, got)| want[row] != got[row]) && differs())
        };
        let missed = (0..want.len()).filter(is_missed).map(|row| (position + row, got.line(row)));
        let missed: Vec<_> = missed.collect();
        position += want.len();
        missed
    })
}
