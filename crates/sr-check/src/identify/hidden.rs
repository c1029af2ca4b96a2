//! Identification when the random word is hidden: only how often each result comes can tell.
//!
//! Every spec that could have given the log is a candidate. One stays unless another makes the log
//! M/α times as likely, where M counts them all. By Markov's inequality the true one stays with
//! probability at least 1 − α. The answer is the likeliest that passes the statistical tests.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::Mutex,
};

use sr_lists::parallel;
use sr_spec::{Class, Format, Profile, Rule, Scaling, Spec, UnitKind};

use super::{
    dot,
    estimate::{Estimate, MAX_BITS},
    keys::{NanLanes, changed, deterministic, front_ends, layouts, plain_layout, settings_of},
    line::has_operand_of,
    misfit::{Closest, Misfit},
    report::Answer,
    undecided,
};
use crate::{
    capture::{Capture, Error},
    statistics::{self, Finding, Model, Tallied, Tally, Tested, with_own_words},
};

/// `sr-compare` has the probabilities of `sr`.
const RULES: [Rule; 3] = [Rule::Sr, Rule::SrB, Rule::SrC];
/// How many settings relu, flush, flush-at, align, overflow and tininess have together.
const SETTINGS: u32 = 192;
/// `bits: exact` is the answer unless another r makes the log e^3 times as likely.
const FAVOUR_EXACT: f64 = 3.0;
/// So many candidates are tested on the whole log before the search gives up.
const MAX_TESTED: usize = 64;

/// A spec, and the log of the likelihood of each lane's results under it.
type Scored = (Spec, Vec<f64>);

/// Estimates the spec of a converter from repeated inputs, ignoring any `r` in the log.
pub fn estimate(
    log: &Capture,
    target: Format,
    source: Option<Format>,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    among(log, &layouts(log, target, source)?, false_alarm)
}

/// As [`estimate`], for any kind of unit. Of `known`, only the operation, the formats and the lanes
/// count, and for a block which operand its scale takes.
pub fn estimate_unit(
    log: &Capture,
    known: &Spec,
    false_alarm: f64,
) -> Result<Answer<Estimate>, Error> {
    let layouts = match known.kind() {
        UnitKind::Dot => dot::hidden_layouts(log, known)?,
        UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Block(_) => {
            vec![plain_layout(log, known)?]
        }
    };
    among(log, &layouts, false_alarm)
}

fn among(log: &Capture, layouts: &[Spec], false_alarm: f64) -> Result<Answer<Estimate>, Error> {
    statistics::check_rate(false_alarm)?;
    // Half of the rate goes to the choice among specs, and half to the tests of each one.
    let rate = false_alarm / 2.0;
    let mut searches = layouts.iter().map(|layout| Search::new(log, layout, rate));
    let Some(mut search) = searches.find(|search| !search.kept.is_empty()) else {
        let usual = with_own_words(&layouts[0], Rule::Sr, layouts[0].exact_bits().min(MAX_BITS));
        return Ok(misfit(&Tallied::new(log, &usual), &usual, rate));
    };
    let (spec, findings) = match search.first_to_pass() {
        Ok(passed) => passed,
        Err(likeliest) => return Ok(misfit(&search.tallied, &likeliest, rate)),
    };
    search.drop_narrow_words(&spec);
    let Search { tallied, kept, nan_lanes, margin, .. } = &search;
    let ideal = statistics::frequencies(tallied, &with_own_words(&spec, Rule::Sr, MAX_BITS), rate);
    statistics::check_length(log, &ideal)?;
    let kept: Vec<_> = kept.iter().map(|(spec, _)| spec).collect();
    let mut estimate =
        Estimate::new(tallied, &spec, &kept, nan_lanes, *margin, false_alarm, findings);
    credit_shared_bits(&mut estimate, tallied, rate);
    Ok(Answer::Fit(estimate))
}

/// The closest spec that can be reached from `start`, and where the log departs from it.
fn misfit(tallied: &Tallied, start: &Spec, rate: f64) -> Answer<Estimate> {
    let spec = statistics::closest(tallied, &statistics::frequencies(tallied, start, rate));
    let mut tested = Tested::new(tallied, &spec, rate);
    let verdict = statistics::verdict_on(tallied, &mut tested, rate);
    let (mismatches, first_line) = tested.wrong_lines();
    let summary =
        verdict.summary.iter().map(|summary| format!("Against the closest spec: {summary}."));
    let misfit = Misfit::because(tallied.log, summary.chain(verdict.explanation()).collect());
    let closest = Closest { spec, mismatches, first_line: first_line.unwrap_or(0) };
    Answer::Misfit(Misfit { closest: Some(closest), scope: verdict.scope, ..misfit })
}

/// The candidates with one layout.
struct Search<'a> {
    tallied: Tallied<'a>,
    scored: Tally,
    nan_lanes: NanLanes,
    rate: f64,
    /// By how much the log of a likelihood must fall short of the best to rule a candidate out.
    margin: f64,
    kept: Vec<Scored>,
    /// Many settings give a log's inputs the same chances, so their scores go by a hash of those.
    known_scores: Mutex<HashMap<u64, Vec<Option<Vec<f64>>>>>,
    hasher: RandomState,
}

impl<'a> Search<'a> {
    fn new(log: &'a Capture, layout: &Spec, rate: f64) -> Self {
        let mut front_ends = front_ends(layout, MAX_BITS);
        front_ends.retain(|spec| spec == layout || spec.via().is_none() || spec.window().is_none());
        let specs = SETTINGS * (RULES.len() as u32 * MAX_BITS + Rule::EVERY.len() as u32);
        let margin =
            (f64::from(specs) * (layout.lane_count() * front_ends.len()) as f64 / rate).ln();

        let tallied = Tallied::new(log, layout);
        // Beside a scale that it finds, a NaN gives no result of its own.
        let keeps_nan = layout.scaling().is_none_or(|scaling| scaling == Scaling::Given);
        let draws = tallied.first.counts.iter().map(|count| &count.draw);
        let nans = draws
            .filter(|draw| keeps_nan && has_operand_of(Class::Nan, layout, &draw.input.operands));
        let nans = nans.filter_map(|draw| Some((draw.input.operands.to_vec(), draw.result?)));
        let (nan_lanes, scored) = (
            NanLanes(nans.collect(), log.options),
            tallied.first.most_drawn(statistics::affordable_inputs(layout)),
        );
        let mut search = Self {
            tallied,
            scored,
            nan_lanes,
            rate,
            margin,
            kept: Vec::new(),
            known_scores: Mutex::default(),
            hasher: RandomState::new(),
        };

        // The other keys matter only at the ends of the range, so one setting of them ranks the
        // front ends.
        let few = parallel::map(&front_ends, |front_end| search.candidates(front_end, 1));
        let few = search.plausible(few.concat());
        let steps = |spec: &Spec| (spec.via(), spec.window(), spec.scaling());
        if let Some((best, _)) = few.first()
            && let Some(front_end) = front_ends.iter().find(|spec| steps(spec) == steps(best))
        {
            search.kept =
                search.plausible([search.candidates(front_end, usize::MAX), few].concat());
        }
        search
    }

    /// The specs under which the results are possible, defaults first. Once there are `enough`, no
    /// further setting of the keys is tried.
    fn candidates(&self, front_end: &Spec, enough: usize) -> Vec<Scored> {
        let (log, mut found) = (self.tallied.log, Vec::new());
        let is_possible = |spec: &Spec| {
            self.scored.is_possible(spec, log.options)
                && self.tallied.first.is_possible(spec, log.options)
        };
        let score = |spec: &Spec| self.scored.ln_likelihoods(spec, log.options);
        for setting in settings_of(front_end, log.has_flags, &self.nan_lanes) {
            if found.len() >= enough {
                break;
            }
            let others =
                deterministic(&setting).chain([with_own_words(&setting, Rule::SrEqual, 1)]);
            found.extend(
                others.filter(is_possible).filter_map(|spec| Some((spec.clone(), score(&spec)?))),
            );

            // With the widest word, it can give all that it can with a narrower one.
            let lanes =
                vec!["r[255:0]"; if setting.block().is_some() { 1 } else { setting.lane_count() }];
            let ideal = changed(
                &setting,
                &[("bits", "256"), ("operand-bits", "256"), ("lanes", &lanes.join(";"))],
            );
            if is_possible(&ideal) {
                let pairs =
                    RULES.into_iter().flat_map(|rule| (1..=MAX_BITS).map(move |bits| (rule, bits)));
                let specs: Vec<_> =
                    pairs.map(|(rule, bits)| with_own_words(&setting, rule, bits)).collect();
                let scores = self.scores(&ideal, || specs.iter().map(score).collect());
                found.extend(
                    specs
                        .into_iter()
                        .zip(scores)
                        .filter_map(|(spec, scores)| Some((spec, scores?))),
                );
            }
        }
        found
    }

    fn scores(
        &self,
        ideal: &Spec,
        work_out: impl FnOnce() -> Vec<Option<Vec<f64>>>,
    ) -> Vec<Option<Vec<f64>>> {
        let mut model = Model::new(ideal, self.tallied.log.options);
        let odds = self.scored.inputs().map(|counts| model.odds(&counts[0].draw.input));
        let chances: Vec<_> = odds.map(|odds| (odds.outcomes, odds.q.to_bits())).collect();
        // An ideal word rounds a value and a magnitude alike, and a narrow one does not.
        let mut known = self.known_scores.lock().expect("no holder of the lock panics");
        known
            .entry(self.hasher.hash_one((chances, ideal.round_on())))
            .or_insert_with(work_out)
            .clone()
    }

    /// The candidates that no lane rules out. Lanes may share random bits, so their evidence is not
    /// added up. If the lanes rule out all between them, the nearest are left to be tested.
    fn plausible(&self, mut candidates: Vec<Scored>) -> Vec<Scored> {
        let best =
            |lane| candidates.iter().map(|(_, scores)| scores[lane]).fold(f64::MIN, f64::max);
        let lanes = candidates.first().map_or(0, |(_, scores)| scores.len());
        let bests: Vec<f64> = (0..lanes).map(best).collect();
        let shortfall = |(_, scores): &Scored| {
            bests.iter().zip(scores).map(|(best, score)| best - score).fold(0.0, f64::max)
        };
        let least = candidates.iter().map(shortfall).fold(f64::MAX, f64::min);
        candidates.retain(|candidate| shortfall(candidate) <= self.margin.max(least));
        candidates
    }

    /// Among the specs with the commonest rule and keys that fit, the one with the likeliest r.
    fn likeliest(&self) -> Option<Scored> {
        let specs = self.kept.iter().map(|(spec, _)| spec);
        let first = specs.min_by_key(|spec| (spec.rule().is_stochastic(), spec.rule()))?;
        let score = |(spec, scores): &Scored| {
            let favour = if spec.bits() == spec.exact_bits() { FAVOUR_EXACT } else { 0.0 };
            scores.iter().sum::<f64>() + favour
        };
        let settings = undecided::settings(first);
        let rivals = self.kept.iter().filter(|(spec, _)| undecided::settings(spec) == settings);
        rivals.min_by(|a, b| score(b).total_cmp(&score(a))).cloned()
    }

    /// The preferred candidate among those whose frequencies pass, with any dependence under it.
    /// Those that fail on the way are dropped. If all do, the error is the first.
    fn first_to_pass(&mut self) -> Result<(Spec, Vec<Finding>), Box<Spec>> {
        let mut failed = Vec::new();
        while failed.len() < MAX_TESTED
            && let Some((spec, scores)) = self.likeliest()
        {
            let frequencies = statistics::screened(&self.tallied, &spec, self.rate);
            let (is_biased, options) = (frequencies.is_biased(), self.tallied.log.options);
            let missed = Tally { counts: frequencies.impossible.clone() };
            let tested =
                frequencies.pass().then(|| Tested::of(&self.tallied, frequencies, self.rate));
            if let Some(tested) = tested.filter(Tested::rounds_right) {
                return Ok((spec, tested.dependence));
            }
            // Equal scores mean equal probabilities, which would fail in the same way.
            self.kept.retain(|other| {
                other.0 != spec
                    && !(is_biased && other.1 == scores)
                    && missed.is_possible(&other.0, options)
            });
            failed.push(spec);
        }
        Err(Box::new(failed.swap_remove(0)))
    }

    /// Drops the candidates with the fewest bits for as long as the whole log rules them out, where
    /// the scored inputs did not. That matters if the inputs seldom repeat.
    fn drop_narrow_words(&mut self, best: &Spec) {
        for _ in 0..MAX_TESTED {
            let narrowest = self.kept.iter().min_by_key(|(spec, _)| spec.bits()).cloned();
            let Some((spec, scores)) = narrowest.filter(|(spec, _)| spec.bits() < best.bits())
            else {
                return;
            };
            if self.tallied.first.is_possible(&spec, self.tallied.log.options)
                && statistics::screened(&self.tallied, &spec, self.rate).pass()
            {
                return;
            }
            self.kept.retain(|other| other.0.bits() != spec.bits() || other.1 != scores);
        }
    }
}

/// Lanes that share operand bits by design are correlated. If a profile's wiring accounts for all
/// that was found, that profile is the answer.
fn credit_shared_bits(estimate: &mut Estimate, tallied: &Tallied, rate: f64) {
    let is_between_lanes =
        |finding: &Finding| matches!(finding, Finding::Correlation { lag: 0, .. });
    let mut profiles = estimate.profiles.iter().flat_map(|found| Profile::named(found.name));
    let explains = |profile: &&Profile| Tested::new(tallied, profile.spec(), rate).passed();
    if estimate.findings.iter().any(is_between_lanes)
        && let Some(profile) = profiles.find(explains)
    {
        (estimate.spec, estimate.findings) = (profile.spec().clone(), Vec::new());
    }
}
