//! Tries every setting of the keys against some lines, and ranks those that may fit.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
};

use sr_spec::{Align, Rule, Spec};

use super::{
    profiles,
    undecided::settings,
    wiring::{Bounds, CutShort, Wiring},
};
use crate::capture::{Line, changed, fits, shapes, wired};

/// How much a spec asks one to believe. Where several fit, the least is the answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The operand is the word.
    Plain,
    Profile,
    Deterministic,
    /// By the tangle of the wiring.
    Wired(usize),
}

/// The specs that may fit some lines, simplest first.
pub(super) struct Survey<'a> {
    lines: &'a [&'a Line],
    operand_bits: u32,
    candidates: Vec<(usize, Claim, Spec)>,
    /// By rule and a hash of the bounds, since many settings leave a log's bounds the same.
    searched: HashMap<(Rule, u64), Result<Option<Wiring>, CutShort>>,
    /// Whether some search ran out of work, so that a spec may have been missed.
    pub was_cut_short: bool,
}

impl<'a> Survey<'a> {
    /// `operand_bits` is 0 for lines with no `r`.
    pub fn new(frames: &[Spec], lines: &'a [&'a Line], operand_bits: u32) -> Self {
        Self::among(frames, lines, operand_bits, |frame| shapes(frame, lines))
    }

    /// Tries only the `shapes` of each frame.
    pub fn among(
        frames: &[Spec],
        lines: &'a [&'a Line],
        operand_bits: u32,
        shapes: impl Fn(&Spec) -> Vec<Spec>,
    ) -> Self {
        let (candidates, searched) = Default::default();
        let mut survey = Self { lines, operand_bits, candidates, searched, was_cut_short: false };
        for (index, frame) in frames.iter().enumerate() {
            let mut found = Vec::new();
            for shape in shapes(frame) {
                found.extend(deterministic(&shape).map(|spec| (Claim::Deterministic, spec)));
                found.extend(survey.stochastic(&shape));
            }
            let known = profiles::variants(frame).into_iter().map(|(_, spec)| spec);
            let known = known.filter(|spec| spec.r_bits().div_ceil(4) == operand_bits.div_ceil(4));
            found.extend(known.map(|spec| (Claim::Profile, spec)));
            survey.candidates.extend(found.into_iter().map(|(claim, spec)| (index, claim, spec)));
        }
        survey.candidates.sort_by_key(|(frame, claim, spec)| (*frame, *claim, spec.rule()));
        survey
    }

    /// The simplest spec that gives every line.
    pub fn best(&self) -> Option<&Spec> {
        self.specs().find(|spec| self.is_confirmed(spec))
    }

    /// The best spec, then one that fits for each other value that some key can have.
    pub fn witnesses(&self) -> Vec<Spec> {
        let mut shown = HashSet::new();
        let mut witnesses = Vec::new();
        for spec in self.specs() {
            let settings = settings(spec);
            if settings.iter().any(|setting| !shown.contains(setting)) && self.is_confirmed(spec) {
                shown.extend(settings);
                witnesses.push(spec.clone());
            }
        }
        witnesses
    }

    fn specs(&self) -> impl Iterator<Item = &Spec> {
        self.candidates.iter().map(|(_, _, spec)| spec)
    }

    fn is_confirmed(&self, spec: &Spec) -> bool {
        fits(spec, self.lines.iter().copied())
    }

    /// `shape` under each stochastic rule for which there is a wiring.
    fn stochastic(&mut self, shape: &Spec) -> Vec<(Claim, Spec)> {
        const FAMILIES: [&[Rule]; 2] =
            [&[Rule::Sr, Rule::SrB, Rule::SrC, Rule::SrCompare], &[Rule::SrEqual]];
        let width = self.operand_bits;
        let mut found = Vec::new();
        for family in FAMILIES.into_iter().filter(|_| width > 0) {
            let spec = changed(shape, [("rule", family[0].name())]);
            let Some(bounds) = Bounds::new(&spec, self.lines) else { continue };
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&bounds);
            for &rule in family {
                let search = || bounds.simplest(rule, width, shape.exact_bits());
                match self.searched.entry((rule, hash)).or_insert_with(search) {
                    Ok(Some(Wiring { paths, tangle })) => {
                        let spec = wired(shape, rule.name(), width, paths);
                        let is_plain = spec.is_plain();
                        found.push((
                            if is_plain { Claim::Plain } else { Claim::Wired(*tangle) },
                            spec,
                        ));
                    }
                    Ok(None) => {}
                    Err(CutShort) => self.was_cut_short = true,
                }
            }
        }
        found
    }
}

/// `shape` under each deterministic rule. They have no alignment, so one stands for both.
pub(super) fn deterministic(shape: &Spec) -> impl Iterator<Item = Spec> {
    let rules = Rule::ALL.iter().filter(|rule| !rule.is_stochastic());
    let rules = rules.filter(|_| shape.align() == Align::Target);
    rules.map(|rule| changed(shape, [("rule", rule.name())]))
}
