//! Counts the bins that vectors hit, for any unit.

use std::panic::{RefUnwindSafe, UnwindSafe};

use rustc_hash::FxHashMap;
use sr_lists::{Order, parallel};
use sr_spec::{Batch, Row};

use super::bins::{BinSet, Bins, Hits, Map, Visit, members};

/// Vectors that one thread observes at a time.
const CHUNK: usize = 4096;

/// A [`Grading`], whatever its bins are.
pub(crate) trait Grader: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Counts the vectors of `batch`, on all cores.
    fn record(&mut self, batch: &Batch);

    /// Counts one vector, and says whether it hit a bin that none before it did.
    fn record_row(&mut self, row: &Row) -> bool;

    fn grade(&self) -> Grade;

    /// The grade where only the bins that `vectors` hit, or that have been hit, count as reachable.
    fn grade_against(&self, vectors: &Batch) -> Grade;
}

pub(crate) struct Grade {
    /// Each family that has a reachable bin, with how many are covered and how many reachable.
    pub families: Vec<(&'static str, [u64; 2])>,
    /// Each reachable bin that no vector hit: its family, its words, and inputs that hit it.
    pub holes: Vec<(&'static str, String, Row)>,
    pub map: Map,
}

impl Grade {
    /// Adds to a family's counts of covered and of reachable bins.
    pub fn count(&mut self, family: &'static str, counts: [u64; 2]) {
        match self.families.iter_mut().find(|(name, _)| *name == family) {
            Some((_, sums)) => *sums = [sums[0] + counts[0], sums[1] + counts[1]],
            None => self.families.push((family, counts)),
        }
    }
}

/// A coverage model, and the bins of it that the vectors so far have hit.
pub(crate) struct Grading<B: Bins> {
    bins: B,
    hit: BinSet<B::Group>,
}

impl<B: Bins> Grading<B> {
    pub fn new(bins: B) -> Self {
        Self { bins, hit: BinSet::default() }
    }

    /// The bins that have been hit although the survey calls them unreachable.
    #[cfg(test)]
    pub fn unforeseen(&self) -> Vec<String> {
        let mut reachable = BinSet::default();
        self.bins.survey(&mut |hits, _| _ = reachable.extend(hits.iter().copied()));
        let of_group = |(&group, &hit): (&B::Group, &sr_spec::Word)| {
            let missed = members(hit & !reachable.members(group));
            missed.map(move |member| self.bins.describe(group, member))
        };
        let mut unforeseen: Vec<_> = self.hit.0.iter().flat_map(of_group).collect();
        unforeseen.sort();
        unforeseen
    }

    /// The grade, where `survey` visits the reachable bins.
    fn grade_of(&self, survey: impl FnOnce(&mut Visit<'_, B::Group>)) -> Grade {
        let Self { bins, hit } = self;
        let (mut reachable, mut open) = (BinSet::default(), FxHashMap::default());
        survey(&mut |hits, inputs| {
            for &(group, some) in hits {
                let missed = reachable.insert(group, some) & !hit.members(group);
                open.extend(members(missed).map(|member| ((group, member), inputs())));
            }
        });

        let mut grade = Grade { families: Vec::new(), holes: Vec::new(), map: bins.map() };
        for (group, all) in in_order(reachable.0) {
            let (family, covered) = (bins.family(group), all & hit.members(group));
            let counts = [covered, all].map(|set| u64::from(set.count_ones()));
            grade.count(family, counts);
            for member in members(all) {
                let Some((row, key)) = bins.cell(group, member) else { continue };
                let cell = grade.map.cells.entry(row).or_default().entry(key).or_default();
                *cell = [cell[0] + u32::from(covered.bit(member)), cell[1] + 1];
            }
        }
        for ((group, member), row) in in_order(open) {
            grade.holes.push((bins.family(group), bins.describe(group, member), row));
        }
        let families = &grade.families;
        grade.holes.order_by_key(|hole| families.iter().position(|(name, _)| *name == hole.0));
        grade
    }
}

fn in_order<K: Ord, V>(map: FxHashMap<K, V>) -> Vec<(K, V)> {
    let mut entries = Vec::from_iter(map);
    entries.order_by(|(a, _), (b, _)| a.cmp(b));
    entries
}

impl<B: Bins> Grader for Grading<B> {
    fn record(&mut self, batch: &Batch) {
        let of_chunk = |chunk: usize| {
            let (mut hit, mut hits) = (BinSet::default(), Hits::default());
            for index in chunk * CHUNK..batch.len().min((chunk + 1) * CHUNK) {
                self.bins.observe(&batch.row(index), &mut hits);
                hit.extend(hits.0.drain(..));
            }
            hit
        };
        for hit in parallel::times(batch.len().div_ceil(CHUNK), of_chunk) {
            self.hit.extend(hit.0);
        }
    }

    fn record_row(&mut self, row: &Row) -> bool {
        self.hit.extend(self.bins.hits_of(row).0)
    }

    fn grade(&self) -> Grade {
        self.grade_of(|visit| self.bins.survey(visit))
    }

    fn grade_against(&self, vectors: &Batch) -> Grade {
        self.grade_of(|visit| {
            for row in vectors.rows() {
                visit(&self.bins.hits_of(&row).0, &|| row.clone());
            }
            let hit = Vec::from_iter(self.hit.0.clone());
            visit(&hit, &|| unreachable!("a bin that was hit is no hole"));
        })
    }
}
