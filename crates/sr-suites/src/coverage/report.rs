//! The grade: how many reachable bins were hit, and a vector for each that was not.

use serde::Serialize;
use sr_check::scope::{Comparison, Options, Scope};
use sr_ref::Reference;
use sr_spec::{Batch, Outcome, Row, Spec, Unit, Word};

use crate::{
    plan::{Grade, Map},
    suite::by_role,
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
    /// How many more bins are reachable without the assumptions.
    pub excluded: u64,
    /// What the grade rests on.
    pub scope: Scope,
    pub(super) map: Map,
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
    /// The vector, with its right outputs.
    pub row: Row,
    /// Its first operand.
    pub x: Word,
    /// Its random operand.
    pub r: Word,
    /// Its right result and flags.
    pub outcome: Outcome,
}

impl Report {
    pub(super) fn new(spec: &Spec, has_flags: bool, vectors: u64, grade: Grade) -> Self {
        let mut fillers = Batch::new(&spec.signature(), 0);
        grade.holes.iter().for_each(|(_, _, row)| fillers.push(row));
        Reference::new(spec).fill(&mut fillers);
        let holes = grade.holes.into_iter().zip(fillers.rows()).map(|((family, bin, _), row)| {
            let (x, r, outcome) = by_role(&row);
            Hole { family, bin, row, x, r, outcome }
        });
        let families: Vec<_> = (grade.families.into_iter())
            .map(|(name, [covered, reachable])| FamilyCount { name, covered, reachable })
            .collect();
        let mut scope = Scope::default();
        scope.comparison = Comparison::new(
            Options::default(),
            (!has_flags).then_some("the grade is without flags"),
        );
        Self {
            excluded: 0,
            scope,
            spec: spec.clone(),
            has_flags,
            vectors,
            covered: families.iter().map(|family| family.covered).sum(),
            reachable: families.iter().map(|family| family.reachable).sum(),
            holes: holes.collect(),
            families,
            map: grade.map,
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

    /// What the grade rests on, but for the flags, which the spec's line tells of.
    pub(super) fn scope_lines(&self) -> Vec<String> {
        let mut lines = [self.scope.domain.lines(), self.scope.log.lines()].concat();
        if self.excluded > 0 {
            lines.push(format!(
                "{} bins are left out: no admitted vector is known to hit them",
                self.excluded
            ));
        }
        lines
    }

    /// The names of a vector's fields, as in `x r y flags`.
    pub(super) fn field_names(&self) -> String {
        let signature = self.spec.signature();
        signature.fields().iter().map(|field| field.name()).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn holes_of(&self, family: &FamilyCount) -> impl Iterator<Item = &Hole> {
        self.holes.iter().filter(|hole| hole.family == family.name)
    }
}

pub(super) fn percent(covered: u64, reachable: u64) -> f64 {
    (covered * 10_000 / reachable.max(1)) as f64 / 100.0
}
