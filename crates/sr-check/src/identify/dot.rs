//! Finds the keys of an unknown dot product, once its formats and its count of terms are known.
//!
//! `group`, `window`, `keep` and the rule have too many settings to try them all. So the search
//! starts from a few likely units, and changes one key at a time for as long as that brings a sample
//! of the log closer. A wrong result counts by the logarithm of its error, so a window that is
//! nearly right is closer than one that is far off. Where no one key helps, two change together.

use sr_hw::Datapath;
use sr_lists::{Order, distinct, parallel};
use sr_spec::{Batch, Op, Profile, Rule, Spec};

use super::{
    keys::{only, with_each},
    sample::misses,
};
use crate::{
    capture::{Capture, Error},
    diagnose::{filled, magnitude::signed_rank},
    statistics::{is_tractable, with_own_words},
};

/// These move most results, so they are tried first and in this order. The rounder's other keys follow.
const FIRST_KEYS: &[&str] = &[
    "window",
    "rule",
    "group",
    "keep",
    "product",
    "via",
    "via-rule",
    "overflow",
    "zeros",
    "nan",
    "flush",
    "flush-at",
    "zero-exponent",
];
/// Keys of which either, alone, can make a spec worse.
const PAIRS: [[&str; 2]; 6] = [
    ["via", "via-rule"],
    ["product", "group"],
    ["window", "rule"],
    ["group", "rule"],
    ["window", "group"],
    ["window", "keep"],
];
/// No wider window is looked for; it cuts little that any adder of its kind would keep.
const MAX_WINDOW: u32 = 80;
/// In a pair, the window moves by at most so many places.
const WINDOW_STEP: u32 = 2;
/// How many lines the sample starts with, and how many that a spec misses join it at a time.
const SAMPLE: usize = 1024;
const MISSES_ADDED: usize = 128;
const MAX_STARTS: usize = 3;
/// What a wrong result costs before its error is counted. Wrong flags cost 1.
const COST_OF_A_RESULT: u64 = 4;

/// The spec with the formats and the terms of `known` that comes nearest to `log`.
pub(super) fn nearest(log: &Capture, known: &Spec) -> Result<Spec, Error> {
    nearest_within(log, known, 0)
}

/// Stochastic units that a log with a hidden word may have come from, the likeliest first. Errors
/// of one ulp are put down to the word. Those of a chain of words are greater, so the usual chains
/// follow.
pub(super) fn hidden_layouts(log: &Capture, known: &Spec) -> Result<Vec<Spec>, Error> {
    let nearest = nearest_within(log, known, 1)?;
    let mut layouts = vec![nearest.clone()];
    let (terms, target) = (known.terms().to_string(), known.target().to_string());
    for (group, product) in [(&*terms, "none"), ("1", "none"), ("1", &target)] {
        let plain = [("via", "none"), ("window", "none"), ("keep", "none")];
        let keys = [&plain[..], &[("group", group), ("product", product)]].concat();
        layouts.extend(nearest.draft().finish_with(&keys).ok());
    }
    let layouts = distinct(layouts, Spec::clone).map(|layout| with_own_words(&layout, Rule::Sr, 1));
    Ok(layouts.filter(is_tractable).collect())
}

fn nearest_within(log: &Capture, known: &Spec, tolerance: u64) -> Result<Spec, Error> {
    log.check_widths(known)?;
    let descent = |start: &Spec| Descent::new(log, start.clone(), tolerance);
    let mut descents = parallel::map(&starts(log, known)?, descent);
    descents.order_by_key(|descent| descent.distance);
    descents.truncate(MAX_STARTS);
    for with_pairs in [false, true] {
        for descent in &mut descents {
            if descent.run(with_pairs) {
                return Ok(descent.plainest());
            }
        }
        descents.order_by_key(|descent| descent.distance);
        descents.truncate(1);
    }
    Ok(descents.remove(0).spec)
}

/// The exact sum, and each chip that takes these operands. If the log has an `r`, each comes with
/// that shared out among its roundings too, and so does each chain of roundings.
fn starts(log: &Capture, known: &Spec) -> Result<Vec<Spec>, Error> {
    let mut ports = only(known, &["op", "to", "a", "b", "c", "terms"])?;
    ports.set("rule", "rne")?;
    let plain = ports.finish()?;
    let mut starts = vec![plain.clone()];
    for profile in Profile::of_every_unit() {
        let chip = profile.spec();
        if chip.op() != Op::Dot || chip.operands()[..2] != known.operands()[..2] {
            continue;
        }
        let (via, via_rule) = (chip.target().to_string(), chip.rule().name());
        let keys = match chip.target() == known.target() {
            true if chip.rule().is_stochastic() => continue,
            true => vec![("rule", via_rule)],
            // A conversion follows the matrix unit.
            false => vec![("via", &*via), ("via-rule", via_rule)],
        };
        starts.extend(profile.draft().overridden_by(ports.clone()).finish_with(&keys).ok());
    }

    let width = log.operand_bits();
    let mut units = starts.clone();
    for chain in with_each(&plain, "group") {
        units.extend(chain.with("product", &known.target().to_string()));
        units.push(chain);
    }
    for unit in units.iter().filter(|_| width > 0) {
        let words = with_own_words(unit, Rule::Sr, 1).word_count() as u32;
        if width.is_multiple_of(words) {
            let rules = [Rule::Sr, Rule::SrCompare];
            starts.extend(rules.map(|rule| with_own_words(unit, rule, width / words)));
        }
    }
    Ok(distinct(starts, Spec::clone).collect())
}

/// A spec on its way toward a log. It keeps the ports that it starts with.
struct Descent<'a> {
    log: &'a Capture,
    spec: Spec,
    sample: Batch,
    distance: u64,
    /// So many ulps of error are no error.
    tolerance: u64,
}

impl<'a> Descent<'a> {
    fn new(log: &'a Capture, spec: Spec, tolerance: u64) -> Self {
        let sample = Batch::new(&spec.signature(), 0);
        let mut descent = Self { log, spec, sample, distance: 0, tolerance };
        let lines = log.len() as usize;
        descent.add_lines((0..lines).step_by(lines.div_ceil(SAMPLE)).collect());
        descent
    }

    /// Adds the lines at these rising `positions` to the sample.
    fn add_lines(&mut self, positions: Vec<usize>) {
        let (mut positions, mut first) = (positions.into_iter().peekable(), 0);
        for vectors in self.log.replay(&self.spec.signature()) {
            let end = first + vectors.batch.len();
            while let Some(position) = positions.next_if(|&position| position < end) {
                self.sample.extend_from(&vectors.batch, position - first..position - first + 1);
            }
            first = end;
        }
        self.distance = self.distance_of(&self.spec);
    }

    /// Goes as far as it can, and says whether the spec then gives the log.
    fn run(&mut self, with_pairs: bool) -> bool {
        loop {
            let before = self.distance;
            for key in Spec::rounder_keys(FIRST_KEYS) {
                self.take_best(|spec| changes(spec, key));
            }
            if self.distance == before {
                self.take_best(windows_without_keep);
            }
            for [first, second] in PAIRS.into_iter().filter(|_| with_pairs) {
                if self.distance == before {
                    self.take_best(|spec| paired_changes(spec, first, second));
                }
            }
            if self.distance == 0 {
                let missed = misses(self.log, &self.spec).take(MISSES_ADDED);
                let missed: Vec<_> = missed.map(|(position, _)| position).collect();
                if missed.is_empty() || self.tolerance > 0 {
                    return true;
                }
                self.add_lines(missed);
                // A line with X or Z digits may look right in the sample.
                if self.distance == 0 {
                    return false;
                }
            } else if self.distance == before {
                return false;
            }
        }
    }

    fn take_best(&mut self, others: impl Fn(&Spec) -> Vec<Spec>) {
        if self.distance == 0 {
            return;
        }
        let mut others = others(&self.spec);
        others.retain(|other| other.signature() == *self.sample.signature());
        let scored =
            parallel::map(&others, |other| self.distance_of(other)).into_iter().zip(others);
        if let Some(best) = scored.min_by_key(|(distance, _)| *distance)
            && best.0 < self.distance
        {
            (self.distance, self.spec) = best;
        }
    }

    /// The spec, without each key that was of use on the way and is needless now. A chip keeps all.
    fn plainest(&self) -> Spec {
        let (mut spec, terms) = (self.spec.clone(), self.spec.terms().to_string());
        let is_own = |chip: &Profile| {
            chip.draft().finish_with(&[("terms", &terms)]).is_ok_and(|own| own == spec)
        };
        if Profile::of_every_unit().iter().any(is_own) {
            return spec;
        }
        for key in Spec::rounder_keys(FIRST_KEYS).into_iter().filter(|&key| key != "rule") {
            let default = spec.values_of(key).first().and_then(|value| spec.with(key, value).ok());
            let fits = |other: &Spec| {
                other.signature() == spec.signature()
                    && self.distance_of(other) == 0
                    && (self.tolerance > 0 || misses(self.log, other).next().is_none())
            };
            if let Some(plainer) = default.filter(|other| *other != spec && fits(other)) {
                spec = plainer;
            }
        }
        spec
    }

    fn distance_of(&self, spec: &Spec) -> u64 {
        let (got, want) = (&self.sample, filled(&Datapath::new(spec), &self.sample));
        let (options, target) = (self.log.options, spec.target());
        // The flags of a hidden word go with another rounding than the one that is tried.
        let has_flags = self.log.has_flags && self.tolerance == 0;
        let compared = if has_flags { options.compared_flags().bits().into() } else { 0u32 };

        let y = got.signature().input_column_count();
        let mut distance = 0;
        for row in 0..got.len() {
            let [got, want] =
                [got, &want].map(|batch| [y, y + 1].map(|at| batch.columns()[at][row]));
            let error = signed_rank(target, got[0]).abs_diff(signed_rank(target, want[0]));
            let is_tolerated = (1..=self.tolerance).contains(&error);
            if !is_tolerated && !options.same_code(target, want[0], got[0]) {
                distance += COST_OF_A_RESULT + u64::from((error + 1).ilog2());
            }
            distance += u64::from((got[1] ^ want[1]) & compared != 0);
        }
        distance
    }
}

/// `spec` with each other value of `key`.
fn changes(spec: &Spec, key: &str) -> Vec<Spec> {
    let mut others = with_each(spec, key).split_off(1);
    others.extend(spec.with("nan", "ones").ok().filter(|_| key == "nan"));
    others.retain(|other| other.window() <= Some(MAX_WINDOW));
    others
}

/// `keep` mimics a window so well that the true one may be worse, until `keep` goes.
fn windows_without_keep(spec: &Spec) -> Vec<Spec> {
    let plain = spec.draft().finish_with(&[("keep", "none"), ("zero-exponent", "e-min")]).ok();
    plain.filter(|_| spec.keep().is_some()).map_or(Vec::new(), |plain| changes(&plain, "window"))
}

fn paired_changes(spec: &Spec, first: &str, second: &str) -> Vec<Spec> {
    let is_near = |other: &Spec| match spec.window().zip(other.window()) {
        Some((own, places)) => own.abs_diff(places) <= WINDOW_STEP,
        None => other.window().is_none_or(|places| places.is_multiple_of(2 * WINDOW_STEP)),
    };
    let firsts =
        changes(spec, first).into_iter().filter(|other| first != "window" || is_near(other));
    firsts.flat_map(|other| changes(&other, second)).collect()
}
