//! The deviations to one spec: again and again, the one that explains the most for the least.
//!
//! Results come first. A deviation that gets them right takes its flags along if it can, and what
//! is then still wrong with the flags gets deviations of its own.

use std::{
    cmp::Reverse,
    sync::{Arc, OnceLock},
};

use rustc_hash::FxHashMap;
use sr_lists::{Order, parallel};
use sr_spec::{Flags, Role, Unit};

use super::{
    base::Base,
    chart::{Chart, Found, Trial},
    explanation::{Deviation, Evaluation, Explanation, MAX_DEVIATIONS},
};
use crate::diagnose::{
    common,
    types::{
        behaviour::{
            Behaviour,
            cost::{self, UNUSUAL},
        },
        cases::Cases,
        example::example,
        fault::Fault,
        vectors::{FLAGS, Outputs, RESULT, flags, flags_mut},
    },
};

/// How many wrong cases, and as many others, every behaviour is tried on.
const SCREENED: usize = 96;
/// How many behaviours get the costly search for conditions in one round.
const SEARCHED_FULLY: usize = 6;
/// By how much a deviation's worth must exceed its cost for chance to be ruled out.
const FIRM: i64 = 24;
const FEW: usize = 32;
/// How many elements of wrong blocks are searched for deviations of their own.
const MAX_ELEMENTS: usize = 8192;

struct Search<'a> {
    base: &'a Base,
    cases: &'a Cases,
    chart: Chart<'a>,
    candidates: Vec<Candidate>,
    max_cost: u32,
}

/// The deviations to `base` that explain the most of `cases`, by behaviours up to `max_cost`.
/// Those that may fit by chance are kept only if they leave nothing unexplained.
pub(super) fn explain(base: Arc<Base>, cases: &Cases, max_cost: u32) -> Explanation {
    let mut explanation = Explanation::bare(base.clone());
    let wrong = |explanation: &Explanation| {
        explanation.evaluate(cases).blame.iter().filter(|&&outputs| outputs != 0).count()
    };
    if wrong(&explanation) == 0 {
        return explanation;
    }
    let mut behaviours = common::behaviours(&base.model, cases);
    if max_cost >= cost::MECHANISM {
        behaviours.extend(of_elements(&base, cases));
    }
    let behaviours = behaviours.into_iter().filter(|behaviour| behaviour.cost <= max_cost);
    let (chart, candidates) = (Chart::new(&base, cases), behaviours.map(Candidate::new).collect());
    let search = Search { base: &base, cases, chart, candidates, max_cost };
    for outputs in [RESULT, FLAGS] {
        while explanation.deviations.len() < MAX_DEVIATIONS
            && let Some(deviation) = search.next(&explanation.evaluate(cases), outputs)
        {
            explanation.deviations.push(deviation);
            drop_needless(&mut explanation, wrong);
        }
        trim_overlaps(&mut explanation, wrong);
        if explanation.evaluate(cases).blame.iter().any(|blame| blame & (outputs | RESULT) != 0) {
            explanation.deviations.retain(|deviation| deviation.stands_alone(&base, outputs));
        }
    }
    explanation
}

/// What a block's elements do under a right scale. Regions of blocks cannot say that, so the
/// elements get a search of their own, as if a converter had rounded them.
fn of_elements(base: &Arc<Base>, cases: &Cases) -> Option<Behaviour> {
    let signature = base.model.whole.signature();
    let has_right_scale = |index: usize| {
        let scale = signature.with_role(Role::Scale);
        scale.is_none_or(|field| {
            cases.got.batch.field(field)[0][index] == cases.right.field(field)[0][index]
        })
    };
    let (blame, count) = (cases.blame(&cases.right), MAX_ELEMENTS / signature[0].lanes());
    let some = |is_wrong: bool, count: usize| {
        let is_wanted =
            |&index: &usize| has_right_scale(index) && (blame[index] & RESULT != 0) == is_wrong;
        base.landmarks.varied(cases, (0..cases.len()).filter(is_wanted), count)
    };
    let wrong = Some(some(true, count)).filter(|wrong| !wrong.is_empty())?;
    let blocks = cases.select(&[wrong, some(false, count / 2)].concat());
    let elements = base.model.unit.elements(&blocks)?;
    let mut inner = explain(Base::of_elements(&elements.spec), &elements.cases, u32::MAX);
    let cast = inner.base.clone();
    inner.deviations.retain(|deviation| !deviation.is_tentative(&cast));
    if inner.deviations.is_empty() {
        return None;
    }
    let text = |deviation: &Deviation| {
        format!("for {}, {}", deviation.region_text(&cast), deviation.behaviour.text)
    };
    let texts: Vec<_> = inner.deviations.iter().map(text).collect();
    let (text, base) = (format!("gets the right scale; {}", texts.join("; ")), base.clone());
    Some(Behaviour::new(text, inner.cost(), move |blocks| {
        let elements = base.model.unit.elements(blocks).expect("these blocks have elements too");
        let mut prediction = elements.gather(blocks, &inner.predict(&elements.cases).into());
        // Which flags go with wrong codes is not for a model of the codes to say.
        for (index, outputs) in blocks.got.differences(&blocks.right).into_iter().enumerate() {
            let source = if outputs & RESULT == 0 { &blocks.right } else { &blocks.got.batch };
            flags_mut(&mut prediction.batch)[index] = flags(source)[index];
        }
        prediction
    }))
}

/// Drops each earlier deviation that the later ones have made needless.
fn drop_needless(explanation: &mut Explanation, wrong: impl Fn(&Explanation) -> usize) {
    let with_all = wrong(explanation);
    for index in (0..explanation.deviations.len() - 1).rev() {
        let mut without = explanation.clone();
        without.deviations.remove(index);
        if with_all == 0 && wrong(&without) == 0 {
            *explanation = without;
        }
    }
}

/// A range grows until a case contradicts it, so it may run on into another deviation's, where the
/// two happen to agree on the log. Such an end is moved back to where the other range ends.
fn trim_overlaps(explanation: &mut Explanation, wrong: impl Fn(&Explanation) -> usize) {
    let base = explanation.base.clone();
    let is_cut_to_fit = |at| !base.landmarks.is_landmark(at);
    let count = explanation.deviations.len();
    for (own, other) in (0..count).flat_map(|own| (0..count).map(move |other| (own, other))) {
        let [range, other] = [own, other].map(|at| explanation.deviations[at].region.range.clone());
        let trimmed = if other.start < range.start && range.contains(&other.end) {
            Some(other.end..range.end).filter(|_| is_cut_to_fit(range.start))
        } else if range.start < other.start && other.start < range.end && range.end < other.end {
            Some(range.start..other.start).filter(|_| is_cut_to_fit(range.end))
        } else {
            None
        };
        if let Some(trimmed) = trimmed {
            let mut narrower = explanation.clone();
            narrower.deviations[own].region.range = trimmed;
            if wrong(&narrower) == wrong(explanation) {
                *explanation = narrower;
            }
        }
    }
}

impl Search<'_> {
    /// The best deviation for the cases whose `outputs` are still wrong.
    fn next(&self, so_far: &Evaluation, outputs: Outputs) -> Option<Deviation> {
        let Self { base, cases, .. } = self;
        let is_wrong = |index: &usize| so_far.blame[*index] & outputs != 0;
        let wrong = Some((0..cases.len()).filter(is_wrong).count()).filter(|&count| count > 0)?;
        let varied = |indices: &mut dyn Iterator<Item = usize>, count| {
            cases.select(&base.landmarks.varied(cases, indices, count))
        };
        let many = varied(&mut (0..cases.len()).filter(is_wrong), 8 * SCREENED);
        let seen = common::behaviours_seen_in(&base.model, &many, cases);
        let seen: Vec<_> = seen
            .into_iter()
            .filter(|behaviour| behaviour.cost <= self.max_cost)
            .map(Candidate::new)
            .collect();
        // Flags are too few bits to show a mechanism.
        let is_apt = |candidate: &&Candidate| {
            let Behaviour { cost, fault, .. } = candidate.behaviour;
            outputs == RESULT || (cost < cost::MECHANISM && fault.is_none_or(Fault::fixes_flags))
        };
        let all: Vec<_> = seen.iter().chain(&self.candidates).filter(is_apt).collect();
        let some = varied(&mut (0..cases.len()).filter(is_wrong), SCREENED);
        let others = varied(&mut (0..cases.len()).filter(|index| !is_wrong(index)), SCREENED);

        // The rarer wrong cases are, the less likely it is that a behaviour gives one by chance.
        let worth = i64::from((cases.len() / wrong).ilog2() + 3).clamp(6, 14);
        let trial = |candidate: &Candidate| {
            (candidate.behaviour.clone(), self.trial(candidate, so_far, outputs, worth))
        };
        let shortlist = shortlist(&all, [&some, &others], outputs);
        let best_giving = |least: usize| {
            let listed = Vec::from_iter(shortlist.iter().filter(|(gives, _)| *gives >= least));
            self.best_confirmed(parallel::map(&listed, |(_, candidate)| trial(candidate)))
        };
        // If one deviation gives every wrong case, those that give only some need no trial.
        let whole = best_giving(some.len()).filter(|choice| choice.found.count == wrong);
        let Choice { behaviour, found, margin, .. } = whole.or_else(|| best_giving(1))?;

        // Of so many unusual conditions, one is bound to suit a handful of cases.
        let is_lucky = found.count < FEW
            && found.region.conditions.iter().any(|condition| condition.cost >= cost::UNUSUAL);
        let is_firm = (margin >= FIRM && !is_lucky)
            || (found.region.is_one_value() && behaviour.cost <= cost::UNUSUAL + 1);
        let slots = MAX_DEVIATIONS - 1;
        if !is_firm && found.count * slots < wrong {
            return None;
        }
        let members = found.region.members(cases);
        let example = example(cases, members.iter().copied().filter(is_wrong));
        let (behaviour, claims) = match outputs {
            RESULT => with_flags(behaviour, &cases.select(&members)),
            _ => {
                let wrong = members.iter().fold(0, |all, &index| all | so_far.blame[index]);
                let behaviour = with_other_flags(behaviour, &cases.select(&members), wrong);
                (behaviour.clone(), behaviour.claims)
            }
        };
        Some(Deviation {
            region: found.region,
            behaviour,
            claims,
            is_firm,
            count: found.count,
            example,
        })
    }

    fn trial(
        &self,
        candidate: &Candidate,
        so_far: &Evaluation,
        outputs: Outputs,
        worth: i64,
    ) -> Trial {
        let fit = candidate.fit(self.cases, &self.chart);
        let (claims, predicted) = (candidate.behaviour.claims & outputs, flags(&so_far.predicted));
        // What is said to fix the flags must be true of the result too, if it speaks of that.
        let at_stake = claims | candidate.behaviour.claims & RESULT;
        let gives = |(rank, &index): (usize, &usize)| {
            let changed = RESULT | (fit.flags[rank] ^ predicted[index] as Outputs);
            so_far.blame[index] & claims & changed != 0 && fit.misses[rank] & at_stake == 0
        };
        Trial {
            gives: self.chart.order.iter().enumerate().map(gives).collect(),
            misses: fit.misses.iter().map(|miss| miss & at_stake != 0).collect(),
            worth: if candidate.behaviour.is_loose { worth / 2 } else { worth },
            may_pick: true,
        }
    }

    /// The best choice whose region is not picked, or is confirmed.
    fn best_confirmed(&self, mut trials: Vec<(Behaviour, Trial)>) -> Option<Choice> {
        let choice = self.best(&mut trials)?;
        if !choice.found.region.is_picked {
            return Some(choice);
        }
        let cost = own_cost(&choice.behaviour);
        let confirmed = self.chart.search_and_confirm(&choice.trial, cost);
        let confirmed =
            confirmed.map(|found| Choice { margin: found.value - cost, found, ..choice });
        for (_, trial) in &mut trials {
            trial.may_pick = false;
        }
        confirmed.into_iter().chain(self.best(&mut trials)).max_by_key(|choice| choice.margin)
    }

    /// The behaviour and region whose worth exceeds their cost the most.
    fn best(&self, trials: &mut [(Behaviour, Trial)]) -> Option<Choice> {
        let best_possible = |(behaviour, trial): &(Behaviour, Trial)| {
            trial.gives.count() as i64 * trial.worth - own_cost(behaviour)
        };
        let mut best: Option<Choice> = None;
        let mut offer = |entry: &(Behaviour, Trial), is_full: bool| {
            let (behaviour, trial) = entry;
            let (margin, cost) = (best.as_ref().map_or(0, |best| best.margin), own_cost(behaviour));
            let search = if is_full { Chart::search_fully } else { Chart::search_plainly };
            if best_possible(entry) > margin
                && let Some(found) = search(&self.chart, trial, margin + cost)
            {
                best = Some(Choice {
                    behaviour: behaviour.clone(),
                    trial: trial.clone(),
                    margin: found.value - cost,
                    found,
                });
            }
        };
        trials.order_by_key(|entry| Reverse(best_possible(entry)));
        for entry in trials.iter() {
            offer(entry, false);
        }
        // The full search is for those that give the most, and for those that seldom fail.
        let (first, others) = trials.split_at_mut(trials.len().min(SEARCHED_FULLY / 2));
        others.order_by_key(|(behaviour, trial)| {
            let (gives, misses) = (trial.gives.count(), self.chart.misses_among_given(trial));
            (Reverse(1024 * gives * gives / (gives + misses).max(1)), behaviour.cost)
        });
        for entry in first.iter().chain(others.iter().take(SEARCHED_FULLY / 2)) {
            offer(entry, true);
        }
        best
    }
}

/// A behaviour with its region.
struct Choice {
    behaviour: Behaviour,
    trial: Trial,
    found: Found,
    /// By how much their worth exceeds their cost.
    margin: i64,
}

fn own_cost(behaviour: &Behaviour) -> i64 {
    i64::from(cost::DEVIATION + behaviour.cost)
}

/// How many costly behaviours are tried on every case in one round. All cheap ones are.
const MAX_COSTLY: usize = 24;

/// How many variants of one fault go on from the wrong cases to the others.
const MAX_VARIANTS: usize = 24;
/// How many wrong cases a costly behaviour is tried on first. Most give none.
const PRESCREENED: usize = 32;

/// A behaviour, and how it fares on every case once that has been worked out.
struct Candidate {
    behaviour: Behaviour,
    fit: OnceLock<Fit>,
}

/// In order of magnitude.
struct Fit {
    misses: Vec<Outputs>,
    flags: Vec<Outputs>,
}

impl Candidate {
    fn new(behaviour: Behaviour) -> Self {
        Self { behaviour, fit: OnceLock::new() }
    }

    fn fit(&self, cases: &Cases, chart: &Chart) -> &Fit {
        self.fit.get_or_init(|| {
            let prediction = self.behaviour.predict(cases);
            let (misses, flags) = (cases.misses(&prediction), flags(&prediction.batch));
            Fit {
                misses: chart.order.iter().map(|&index| misses[index]).collect(),
                flags: chart.order.iter().map(|&index| flags[index] as Outputs).collect(),
            }
        })
    }
}

/// The `candidates` that give the most of some `wrong` cases, and miss the fewest `others`, in the
/// `outputs` that are at stake. Each comes with how many it gives.
fn shortlist<'a>(
    candidates: &[&'a Candidate],
    [wrong, others]: [&Cases; 2],
    outputs: Outputs,
) -> Vec<(usize, &'a Candidate)> {
    let count_given = |behaviour: &Behaviour, wrong: &Cases| {
        let (claims, prediction) = (behaviour.claims & outputs, behaviour.predict(wrong));
        let acts = |index: usize| {
            let changed = (flags(&prediction.batch)[index] ^ flags(&wrong.right)[index]) as Outputs;
            outputs & RESULT != 0 || changed & claims != 0
        };
        let misses = wrong.misses(&prediction).into_iter().enumerate();
        misses.filter(|&(index, miss)| miss & claims == 0 && acts(index)).count()
    };
    let first_few = wrong.select(&Vec::from_iter(0..wrong.len().min(PRESCREENED)));
    let with_given = |&candidate: &&'a Candidate| {
        let behaviour = &candidate.behaviour;
        let is_hopeless = behaviour.claims & outputs == 0
            || (behaviour.cost > UNUSUAL && count_given(behaviour, &first_few) == 0);
        let gives = if is_hopeless { 0 } else { count_given(behaviour, wrong) };
        (gives > 0).then_some((gives, candidate))
    };
    let mut giving: Vec<_> = parallel::map(candidates, with_given).into_iter().flatten().collect();
    giving.order_by_key(|&(gives, _)| Reverse(gives));
    let mut variants = FxHashMap::default();
    giving.retain(|(_, candidate)| {
        candidate.behaviour.fault.is_none_or(|fault| {
            *variants.entry(fault).and_modify(|count| *count += 1).or_insert(1) <= MAX_VARIANTS
        })
    });
    let with_misses = |&(gives, candidate): &(usize, &'a Candidate)| {
        let misses = others.misses(&candidate.behaviour.predict(others));
        let claims = candidate.behaviour.claims & outputs;
        (gives, misses.into_iter().filter(|miss| miss & claims != 0).count(), candidate)
    };
    let scored = parallel::map(&giving, with_misses);
    let (mut chosen, mut costly): (Vec<_>, Vec<_>) =
        scored.into_iter().partition(|entry| entry.2.behaviour.cost <= UNUSUAL);
    // Half for giving much, wherever else they fail, and half for seldom failing.
    costly.order_by_key(|&(gives, misses, candidate)| {
        (Reverse(gives), misses, candidate.behaviour.cost)
    });
    chosen.extend(costly.drain(..costly.len().min(MAX_COSTLY / 2)));
    costly.order_by_key(|&(gives, misses, candidate)| {
        (Reverse(1024 * gives * gives / (gives + misses)), candidate.behaviour.cost)
    });
    chosen.extend(costly.into_iter().take(MAX_COSTLY / 2));
    chosen.into_iter().map(|(gives, _, candidate)| (gives, candidate)).collect()
}

/// `behaviour` with the flags that it predicts for all the cases `within` its region: the right
/// ones, its own, or a constant. Failing those, it speaks of results alone.
fn with_flags(behaviour: Behaviour, within: &Cases) -> (Behaviour, Outputs) {
    let fits = |misses: Vec<Outputs>| misses.iter().all(|miss| miss & FLAGS == 0);
    if fits(within.misses(&behaviour.predict(within))) {
        return (behaviour, RESULT | FLAGS);
    }
    let got = flags(&within.got.batch);
    let common = got.iter().fold(FLAGS.into(), |all, bits| all & bits);
    let (inner, text) = (behaviour.clone(), &behaviour.text);
    let raised = Flags::from_bits_retain(common as u8);
    let text = match raised.is_empty() {
        true => format!("{text}, and raises no flag"),
        false => format!("{text}, and raises just {raised}"),
    };
    let constant = behaviour.with_model(text, move |cases| {
        let mut prediction = inner.predict(cases);
        flags_mut(&mut prediction.batch).fill(common);
        prediction
    });
    let has_right_flags = fits(within.misses(&within.right.clone().into()));
    if !has_right_flags && fits(within.misses(&constant.predict(within))) {
        return (constant, RESULT | FLAGS);
    }
    (behaviour, RESULT)
}

/// A `behaviour` about some flags, joined by each other flag that is `wrong` within its region and
/// is always or never raised there.
fn with_other_flags(behaviour: Behaviour, within: &Cases, wrong: Outputs) -> Behaviour {
    let always = |high: bool| {
        let holds = |flag: &Flags| {
            let (bit, raised) = (flag.bits(), if high { flag.bits() } else { 0 });
            let constant = Behaviour::of_flags("", 0, bit, raised).predict(within);
            wrong & bit != 0 && within.misses(&constant).iter().all(|miss| miss & bit == 0)
        };
        Flags::all().iter().filter(holds).collect::<Flags>()
    };
    let (raised, lowered) = (always(true), always(false));
    let mask = (raised | lowered).bits();
    if mask == behaviour.claims || behaviour.claims & !mask != 0 || raised.intersects(lowered) {
        return behaviour;
    }
    let names = |flags: Flags, joint: &str| flags.to_string().replace(' ', joint);
    let text = match (raised.is_empty(), lowered.is_empty()) {
        (_, true) => format!("raises {}", names(raised, " and ")),
        (true, _) => format!("does not raise {}", names(lowered, " or ")),
        _ => format!("raises {}, and not {}", names(raised, " and "), names(lowered, " or ")),
    };
    Behaviour::of_flags(text, behaviour.cost + 1, mask, raised.bits())
}
