//! From the lines of a log to the simplest wiring of every lane.

use sr_ref::{Reference, Response};
use sr_spec::{Flags, Rule, Spec, Word};

use super::{
    keys::changed,
    line::Line,
    wiring_search::{ANY_RUNS, Bound, Path, Search},
};

/// Real wirings are one or two runs of neighbouring bits, so those are tried first.
const PASSES: [usize; 4] = [1, 2, 3, ANY_RUNS];

/// What the lines say of each lane's word.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Bounds(Vec<Vec<Bound>>);

/// A wiring of every lane that fits.
#[derive(Debug, Clone)]
pub(super) struct Wiring {
    pub paths: Vec<Path>,
    /// The index of the pass that found it, which grows with its runs.
    pub complexity: usize,
}

/// The search ran out of work before it had found a wiring or ruled all out.
#[derive(Debug, Clone, Copy)]
pub(super) struct CutShort;

impl Bounds {
    /// The bounds under `spec`'s keys, whatever its r and wiring. `None` if some line could come
    /// from no word at all.
    ///
    /// Every rule but `sr-equal` changes its result where ν + R/2^r crosses 1, so the thresholds of `sr` at the
    /// widest r serve for all of them.
    pub fn new(spec: &Spec, lines: &[Line]) -> Option<Self> {
        let rule = if spec.rule() == Rule::SrEqual { Rule::SrEqual } else { Rule::Sr };
        let widest = changed(&spec.lane(), &[("rule", rule.name()), ("bits", "256")]);
        let reference = Reference::new(&widest);
        let mut lanes = vec![Vec::new(); spec.lane_count()];
        let mut responses = Vec::new();
        for line in lines {
            responses.clear();
            responses.extend((0..lanes.len()).map(|lane| line.response(&reference, spec, lane)));
            for (lane, bounds) in lanes.iter_mut().enumerate() {
                let (response, owed) = (responses[lane], owed(spec, line, &responses, lane));
                let fits = |&word: &Word| {
                    let outcome = response.at(word);
                    outcome.flags.contains(owed) && line.admits(spec, lane, outcome)
                };
                let fitting = || starts(&response).filter(fits);
                let (first, last) = (fitting().min()?, fitting().max()?);
                let end = starts(&response).filter(|&start| start > last).min();
                let bound = |threshold, reached| Bound { operand: line.r, threshold, reached };
                bounds.extend((first != Word::ZERO).then(|| bound(first, true)));
                bounds.extend(end.map(|end| bound(end, false)));
            }
        }
        Some(Self(lanes))
    }

    /// The wiring with the fewest runs, for an operand of `width` bits.
    pub fn simplest(&self, rule: Rule, width: u32, exact: u32) -> Result<Option<Wiring>, CutShort> {
        let mut searches = self.searches(rule, width);
        for (complexity, max_runs) in PASSES.into_iter().enumerate() {
            searches.iter_mut().for_each(|search| search.pass(max_runs));
            let path = |lane: usize, r: u32| searches[lane].found[r as usize].clone();
            let reaches_edge = |r| {
                let last = path(0, r).and_then(|path| path.last().copied());
                last == Some(0) || last == Some(width - 1)
            };
            // Where several r fit, these are the likeliest: all of an operand that is narrower than
            // a register, then `exact`, then a run that goes on to the operand's end, then the least.
            let likeliest = common_bits(&searches).into_iter().min_by_key(|&r| {
                let is_whole = r == width && !width.is_multiple_of(32);
                let uses_low_bits = rule != Rule::SrEqual;
                (!is_whole, uses_low_bits && r != exact, uses_low_bits && !reaches_edge(r))
            });
            if let Some(r) = likeliest {
                let paths = (0..searches.len()).filter_map(|lane| path(lane, r)).collect();
                return Ok(Some(Wiring { paths, complexity }));
            }
        }
        if searches.iter().any(|search| search.was_cut_short) { Err(CutShort) } else { Ok(None) }
    }

    /// What the lines leave open about `spec`, which fits: every r for which some wiring was found,
    /// and how many bits from the top of each lane's word have no rival.
    pub fn slack(&self, spec: &Spec) -> (Vec<u32>, u32) {
        let mut searches = self.searches(spec.rule(), spec.r_bits());
        let mut pinned = spec.bits();
        for (lane, search) in searches.iter_mut().enumerate() {
            let path: Path = spec.wiring(lane).iter().rev().copied().collect();
            let own = Search::new(&self.0[lane], spec.rule(), spec.r_bits()).pinned(&path);
            pinned = pinned.min(own as u32);
            search.found[spec.bits() as usize] = Some(path);
            PASSES.into_iter().for_each(|max_runs| search.pass(max_runs));
        }
        (common_bits(&searches), pinned)
    }

    fn searches(&self, rule: Rule, width: u32) -> Vec<Search<'_>> {
        self.0.iter().map(|bounds| Search::new(bounds, rule, width)).collect()
    }
}

/// The first word of each stretch over which the outcome stays the same.
fn starts(response: &Response) -> impl Iterator<Item = Word> + use<> {
    response.thresholds().chain([Word::ZERO])
}

/// The flags of `line` that no lane but `lane` can have raised.
fn owed(spec: &Spec, line: &Line, responses: &[Response], lane: usize) -> Flags {
    let Some(flags) = line.flags else { return Flags::empty() };
    let others = responses.iter().enumerate().filter(|&(other, _)| other != lane);
    let outcomes = others.flat_map(|(other, response)| {
        let outcomes = starts(response).map(|word| response.at(word));
        outcomes.filter(move |&outcome| line.admits(spec, other, outcome))
    });
    outcomes.fold(flags, |owed, outcome| owed - outcome.flags)
}

/// The values of r at which every lane has a path.
fn common_bits(searches: &[Search]) -> Vec<u32> {
    let fits = |r: &usize| searches.iter().all(|search| search.found[*r].is_some());
    (0..searches[0].found.len()).filter(fits).map(|r| r as u32).collect()
}
