//! Tries every setting of the keys against some lines, and ranks those that may fit.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
};

use sr_lists::Order;
use sr_spec::{Rule, Spec};

use super::{
    keys::{NanLanes, changed, deterministic, settings_of, wired},
    line::{Line, fits, nan_lanes},
    profiles,
    undecided::settings,
    wiring::{Bounds, CutShort, Wiring},
};

/// How much a spec asks one to believe. Where several fit, the least is the answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Complexity {
    /// The operand is the word.
    Plain,
    Profile,
    Deterministic,
    /// By the complexity of the wiring.
    Wired(usize),
}

/// The specs that may fit some lines, simplest first.
pub(super) struct Survey<'a> {
    lines: &'a [Line],
    operand_bits: u32,
    candidates: Vec<Spec>,
    /// By rule and a hash of the bounds, since many settings leave a log's bounds the same.
    searched: HashMap<(Rule, u64), Result<Option<Wiring>, CutShort>>,
    /// Whether some search ran out of work, so that a spec may have been missed.
    pub was_cut_short: bool,
}

impl<'a> Survey<'a> {
    /// `operand_bits` is 0 for lines with no `r`. There is at least one line.
    pub fn new(layouts: &[Spec], lines: &'a [Line], operand_bits: u32) -> Self {
        let has_flags = lines.iter().any(|line| line.flags.is_some());
        Self::among(layouts, lines, operand_bits, |layout| {
            settings_of(layout, has_flags, &NanLanes(nan_lanes(layout, lines), lines[0].options))
        })
    }

    /// Tries only the rules and the wirings, and leaves the other keys as they are.
    pub fn of_defaults(layouts: &[Spec], lines: &'a [Line], operand_bits: u32) -> Self {
        Self::among(layouts, lines, operand_bits, |layout| vec![layout.clone()])
    }

    fn among(
        layouts: &[Spec],
        lines: &'a [Line],
        operand_bits: u32,
        settings_of: impl Fn(&Spec) -> Vec<Spec>,
    ) -> Self {
        let mut survey = Self {
            lines,
            operand_bits,
            candidates: Vec::new(),
            searched: HashMap::new(),
            was_cut_short: false,
        };
        for layout in layouts {
            let mut found = Vec::new();
            for setting in settings_of(layout) {
                found.extend(deterministic(&setting).map(|spec| (Complexity::Deterministic, spec)));
                found.extend(survey.stochastic(&setting));
            }
            let known = profiles::variants(layout).into_iter().map(|(_, spec)| spec);
            let known = known.filter(|spec| spec.r_bits().div_ceil(4) == operand_bits.div_ceil(4));
            found.extend(known.map(|spec| (Complexity::Profile, spec)));
            found.order_by_key(|(complexity, spec)| (*complexity, spec.rule()));
            survey.candidates.extend(found.into_iter().map(|(_, spec)| spec));
        }
        survey
    }

    /// The simplest spec that gives every line.
    pub fn best(&self) -> Option<&Spec> {
        self.candidates.iter().find(|spec| fits(spec, self.lines))
    }

    /// The best spec, then one that fits for each other value that some key can have.
    pub fn matching_specs(&self) -> Vec<Spec> {
        let mut shown = HashSet::new();
        let mut matching = Vec::new();
        for spec in &self.candidates {
            let settings = settings(spec);
            if settings.iter().any(|setting| !shown.contains(setting)) && fits(spec, self.lines) {
                shown.extend(settings);
                matching.push(spec.clone());
            }
        }
        matching
    }

    /// `setting` under each stochastic rule for which there is a wiring.
    fn stochastic(&mut self, setting: &Spec) -> Vec<(Complexity, Spec)> {
        const FAMILIES: [&[Rule]; 2] =
            [&[Rule::Sr, Rule::SrB, Rule::SrC, Rule::SrCompare], &[Rule::SrEqual]];
        let width = self.operand_bits;
        let mut found = Vec::new();
        for family in FAMILIES.into_iter().filter(|_| width > 0) {
            let spec = changed(setting, &[("rule", family[0].name())]);
            let Some(bounds) = Bounds::new(&spec, self.lines) else { continue };
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&bounds);
            for &rule in family {
                let search = || bounds.simplest(rule, width, setting.exact_bits());
                match self.searched.entry((rule, hash)).or_insert_with(search) {
                    Ok(Some(Wiring { paths, complexity })) => {
                        let spec = wired(setting, rule, width, paths);
                        let is_plain = spec.is_plain();
                        found.push((
                            if is_plain {
                                Complexity::Plain
                            } else {
                                Complexity::Wired(*complexity)
                            },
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
