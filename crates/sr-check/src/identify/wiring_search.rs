//! The search for one lane's wiring.
//!
//! Each line says that the word was, or was not, at least some threshold. Words compare from the
//! top bit down, so the search picks the operand bit behind the top bit, drops the lines which that
//! bit settles, and goes on with those still tied. A bit that settles a line wrongly is ruled out.

use sr_lists::Order;
use sr_spec::{Rule, Word};

/// What one line says of the word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bound {
    pub operand: Word,
    /// A binary fraction: bit 255 lines up with the word's top bit, whatever r is.
    pub threshold: Word,
    /// Whether the word reached the threshold.
    pub reached: bool,
}

/// The operand bits behind a word, top bit first.
pub(super) type Path = Vec<u32>;

/// No limit on the runs of neighbouring operand bits in a path.
pub(super) const ANY_RUNS: usize = usize::MAX;

/// The work that one pass may do, counted in bounds visited, besides following a few paths to their
/// ends. Only a log that leaves much open comes near it.
const SPARE_WORK: usize = 400_000;

/// A search that collects, for each r, the first path that fits.
pub(super) struct Search<'a> {
    bounds: &'a [Bound],
    rule: Rule,
    width: u32,
    path: Path,
    work_left: usize,
    /// Indexed by r.
    pub found: Vec<Option<Path>>,
    /// Whether the last pass ran out of work, so that it may have missed a path.
    pub was_cut_short: bool,
}

impl<'a> Search<'a> {
    /// `width` is the operand's.
    pub fn new(bounds: &'a [Bound], rule: Rule, width: u32) -> Self {
        let found = vec![None; width as usize + 1];
        Self { bounds, rule, width, path: Path::new(), work_left: 0, found, was_cut_short: false }
    }

    /// Adds the paths that are made of at most `max_runs` runs.
    pub fn pass(&mut self, max_runs: usize) {
        let all = self.start();
        self.walk(&all, max_runs);
    }

    /// How many bits from the top of `path`, which fits, have no rival.
    pub fn pinned(mut self, path: &[u32]) -> usize {
        let mut tied = self.start();
        for (depth, &chosen) in path.iter().enumerate() {
            for rival in self.next_bits(&tied).into_iter().filter(|&bit| bit != chosen) {
                self.descend(&self.still_tied(&tied, rival), rival, ANY_RUNS);
                if self.was_cut_short || self.found.iter().any(Option::is_some) {
                    return depth;
                }
            }
            tied = self.still_tied(&tied, chosen);
            self.path.push(chosen);
        }
        path.len()
    }

    fn start(&mut self) -> Vec<&'a Bound> {
        self.work_left = SPARE_WORK + 4 * self.bounds.len() * self.width as usize;
        self.was_cut_short = false;
        self.bounds.iter().collect()
    }

    fn walk(&mut self, tied: &[&'a Bound], runs_left: usize) {
        let depth = self.path.len();
        if depth > 0 && self.found[depth].is_none() && self.can_end(tied) {
            self.found[depth] = Some(self.path.clone());
        }
        let mut tried: Vec<Vec<&Bound>> = Vec::new();
        for bit in self.next_bits(tied) {
            let starts_run = runs_left != ANY_RUNS && !self.continues_run(bit);
            let Some(runs_left) = runs_left.checked_sub(usize::from(starts_run)) else { break };
            if self.found[depth + 1..].iter().all(Option::is_some) || !self.spend(tied.len()) {
                break;
            }
            // Two bits that leave the same lines tied can change places, so one stands for both.
            let next = self.still_tied(tied, bit);
            if tried.contains(&next) {
                continue;
            }
            self.descend(&next, bit, runs_left);
            if runs_left == ANY_RUNS || (depth > 0 && tied.is_empty()) {
                tried.push(next);
            }
        }
    }

    fn descend(&mut self, tied: &[&'a Bound], bit: u32, runs_left: usize) {
        self.path.push(bit);
        self.walk(tied, runs_left);
        self.path.pop();
    }

    fn spend(&mut self, bounds: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(bounds + self.width as usize);
        self.was_cut_short |= self.work_left == 0;
        !self.was_cut_short
    }

    fn continues_run(&self, bit: u32) -> bool {
        self.path.last().is_some_and(|last| last.abs_diff(bit) == 1)
    }

    /// The operand as the adder of `sr` would see it: `sr-compare` is `sr` on the inverted word.
    fn operand(&self, bound: &Bound) -> Word {
        if self.rule == Rule::SrCompare { !bound.operand } else { bound.operand }
    }

    /// The bits of the threshold that the path has not yet met.
    fn rest(&self, bound: &Bound) -> Word {
        bound.threshold << self.path.len() as u32
    }

    /// The unused operand bits that settle no line wrongly, likeliest first.
    fn next_bits(&self, tied: &[&Bound]) -> Vec<u32> {
        let unused = Word::ones(self.width);
        let mut allowed = self.path.iter().fold(unused, |bits, &bit| bits.with_bit(bit, false));
        for bound in tied {
            let rest = self.rest(bound);
            if bound.reached && rest >= HALF {
                allowed = allowed & self.operand(bound);
            } else if !bound.reached && rest <= HALF {
                allowed = allowed & !self.operand(bound);
            }
        }
        let mut bits: Vec<u32> = (0..self.width).rev().filter(|&bit| allowed.bit(bit)).collect();
        bits.order_by_key(|&bit| (!self.continues_run(bit), self.path.last() < Some(&bit)));
        bits
    }

    /// The lines that `bit` does not settle. A word that has matched all of its threshold's ones
    /// has reached it.
    fn still_tied(&self, tied: &[&'a Bound], bit: u32) -> Vec<&'a Bound> {
        let is_tied = |bound: &&Bound| {
            let rest = self.rest(bound);
            self.operand(bound).bit(bit) == (rest >= HALF) && rest != HALF
        };
        tied.iter().copied().filter(is_tied).collect()
    }

    /// Whether the word can end here. `sr-b` acts as if a 1 followed it, and so does `sr-c`, except
    /// that a tie goes away only from an even word.
    fn can_end(&self, tied: &[&Bound]) -> bool {
        tied.iter().all(|bound| {
            let rest = self.rest(bound);
            let is_even = !bound.threshold.bit(Word::BITS - self.path.len() as u32);
            let reaches = match self.rule {
                Rule::SrB => rest <= HALF,
                Rule::SrC => rest < HALF || (rest == HALF && is_even),
                _ => false,
            };
            reaches == bound.reached
        })
    }
}

const HALF: Word = Word::from_limbs([0, 0, 0, 1 << 63]);
