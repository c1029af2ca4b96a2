//! The grade: how many reachable bins were hit, and a vector for each that was not.

use std::{collections::BTreeMap, fmt};

use serde::Serialize;
use sr_spec::{Outcome, Spec, Word};

use super::{
    Coverage, Tally,
    bins::{self, Family, Group, Hits},
    candidates::candidates,
    describe::describe,
    instruction::Instruction,
    observe::observe,
};

/// How well a set of vectors covers a spec.
///
/// It prints as a table with a few holes of each family, or with all of them under `{:#}`. It
/// serializes with every hole.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The spec that the bins come from.
    pub spec: Spec,
    /// Whether the flags count as checked.
    pub has_flags: bool,
    /// How many vectors were graded.
    pub vectors: u64,
    /// How many reachable bins they hit.
    pub covered: u64,
    /// How many bins some vector can hit.
    pub reachable: u64,
    /// The same for each family that has a reachable bin.
    pub families: Vec<FamilyCount>,
    /// The reachable bins that no vector hit, by family.
    pub holes: Vec<Hole>,
    /// For each group, its covered and its reachable members.
    pub(super) groups: BTreeMap<Group, [Word; 2]>,
}

/// One family's share of a [`Report`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FamilyCount {
    /// The family, as the manual names it.
    pub name: &'static str,
    /// How many of its reachable bins were hit.
    pub covered: u64,
    /// How many of its bins some vector can hit.
    pub reachable: u64,
}

/// A reachable bin that no vector hit, and a vector that does.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hole {
    /// The bin's family.
    pub family: &'static str,
    /// The bin, in words.
    pub bin: String,
    /// The vector's input.
    pub x: Word,
    /// Its random operand.
    pub r: Word,
    /// Its right result and flags.
    pub outcome: Outcome,
}

const HOLES_SHOWN: usize = 3;

impl Report {
    pub(super) fn new(Coverage { instruction, tally, vectors }: &Coverage) -> Self {
        let (mut reachable, mut open) = (Tally::default(), Vec::new());
        survey(instruction, |group, members, vector| {
            let missed = reachable.insert(group, members) & !tally.members(group);
            open.extend(bins::members(missed).map(|member| (group, member, vector())));
        });
        open.sort_unstable();
        let holes = open.into_iter().map(|(group, member, (x, r))| {
            let bin = describe(&instruction.lane, group, member);
            let bin = instruction.label(group.lane.map(usize::from), bin);
            Hole { family: group.family.name(), bin, x, r, outcome: instruction.outcome(x, r) }
        });
        let groups = (reachable.0.into_iter())
            .map(|(group, members)| (group, [members & tally.members(group), members]))
            .collect();
        let families = count_families(&groups);
        Self {
            spec: instruction.spec.clone(),
            has_flags: instruction.has_flags,
            vectors: *vectors,
            covered: families.iter().map(|family| family.covered).sum(),
            reachable: families.iter().map(|family| family.reachable).sum(),
            holes: holes.collect(),
            families,
            groups,
        }
    }

    /// Whether every reachable bin was hit.
    pub fn is_closed(&self) -> bool {
        self.holes.is_empty()
    }

    /// The share of reachable bins that were hit, in percent. It is rounded down to two places, so
    /// 100 means that there is no hole.
    pub fn percent(&self) -> f64 {
        percent(self.covered, self.reachable)
    }

    /// The fields of a hole's vector in hex: `x`, `r` (empty if there is none), `y` and `flags`.
    pub(super) fn fields(&self, hole: &Hole) -> [String; 4] {
        let hex = |word: Word, bits: u32| match bits.div_ceil(4) as usize {
            0 => String::new(),
            digits => format!("{word:0digits$x}"),
        };
        let (spec, Outcome { y, flags }) = (&self.spec, hole.outcome);
        let flags = hex(flags.bits().into(), 8);
        [hex(hole.x, spec.x_bits()), hex(hole.r, spec.r_bits()), hex(y, spec.y_bits()), flags]
    }

    /// A hole's vector as a line of a log.
    pub(super) fn line(&self, hole: &Hole) -> String {
        let fields = self.fields(hole).into_iter().filter(|field| !field.is_empty());
        fields.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn holes_of(&self, family: &FamilyCount) -> impl Iterator<Item = &Hole> {
        self.holes.iter().filter(|hole| hole.family == family.name)
    }
}

pub(super) fn percent(covered: u64, reachable: u64) -> f64 {
    (covered * 10_000 / reachable.max(1)) as f64 / 100.0
}

/// Calls `visit` with every reachable bin, and a way to get a vector that hits it.
fn survey(
    instruction: &Instruction,
    mut visit: impl FnMut(Group, Word, &dyn Fn() -> (Word, Word)),
) {
    let (lane, sight) = (&instruction.lane, instruction.sight(Default::default()));
    let mut hits = Hits::default();
    for stimulus in candidates(lane) {
        observe(lane, &lane.decide(stimulus), sight, &mut hits);
        for (group, members) in hits.0.drain(..) {
            let is_per_lane = group.is_per_lane();
            for index in instruction.lanes().take(if is_per_lane { usize::MAX } else { 1 }) {
                // A zero in each other lane raises no flag, so it hides nothing.
                let vector = || instruction.with_lane(Default::default(), index, stimulus);
                visit(if is_per_lane { group.in_lane(index) } else { group }, members, &vector);
            }
        }
    }
    for (x, r) in instruction.wiring_candidates() {
        for (group, members) in instruction.observe_wiring(&instruction.decide(x, r), r).0 {
            visit(group, members, &|| (x, r));
        }
    }
}

fn count_families(groups: &BTreeMap<Group, [Word; 2]>) -> Vec<FamilyCount> {
    let mut families: BTreeMap<Family, FamilyCount> = BTreeMap::new();
    for (group, [covered, reachable]) in groups {
        let none = FamilyCount { name: group.family.name(), covered: 0, reachable: 0 };
        let count = families.entry(group.family).or_insert(none);
        count.covered += u64::from(covered.count_ones());
        count.reachable += u64::from(reachable.count_ones());
    }
    families.into_values().collect()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { covered, reachable, vectors, .. } = self;
        let (share, plural) = (self.percent(), if *vectors == 1 { "" } else { "s" });
        writeln!(
            f,
            "coverage: {share}% ({covered} of {reachable} reachable bins) from {vectors} vector{plural}"
        )?;
        writeln!(
            f,
            "spec: {}{}\n",
            self.spec,
            if self.has_flags { "" } else { ", without flags" }
        )?;
        writeln!(f, "{:<16} {:>8} {:>10} {:>8}", "family", "covered", "reachable", "share")?;
        for &FamilyCount { name, covered, reachable } in &self.families {
            let share = percent(covered, reachable);
            writeln!(f, "{name:<16} {covered:>8} {reachable:>10} {share:>7.2}%")?;
        }
        if self.is_closed() {
            return writeln!(f, "\nno holes");
        }
        let fields = if self.spec.r_bits() == 0 { "x y flags" } else { "x r y flags" };
        writeln!(f, "\nholes: {}, each with a vector ({fields}) that fills it", self.holes.len())?;
        let shown = if f.alternate() { usize::MAX } else { HOLES_SHOWN };
        for family in self.families.iter().filter(|family| family.covered < family.reachable) {
            writeln!(f, "{}", family.name)?;
            for hole in self.holes_of(family).take(shown) {
                writeln!(f, "  {}  {}", self.line(hole), hole.bin)?;
            }
            if let more @ 1.. = self.holes_of(family).count().saturating_sub(shown) {
                writeln!(f, "  and {more} more")?;
            }
        }
        Ok(())
    }
}

impl Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let hole = |hole: &Hole| {
            let [x, r, y, flags] =
                self.fields(hole).map(|hex| (!hex.is_empty()).then(|| format!("0x{hex}")));
            serde_json::json!({
                "family": hole.family, "bin": hole.bin, "x": x, "r": r, "y": y, "flags": flags,
            })
        };
        let report = serde_json::json!({
            "spec": self.spec.to_string(),
            "has_flags": self.has_flags,
            "vectors": self.vectors,
            "covered": self.covered,
            "reachable": self.reachable,
            "percent": self.percent(),
            "families": self.families,
            "holes": self.holes.iter().map(hole).collect::<Vec<_>>(),
        });
        report.serialize(serializer)
    }
}
