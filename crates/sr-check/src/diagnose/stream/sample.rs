//! The distinct vectors on which the search runs: all those of a short log, and a fair part of a
//! long one.

use std::collections::{BTreeMap, btree_map::Entry};

use sr_spec::Unit;

use crate::{
    diagnose::{types::vectors::Vectors, units::model::Model},
    hash::mix,
};

/// The most cases, and the most cells, that a pool holds.
const MAX_CASES: usize = 12_000;
const MAX_CELLS: usize = 1 << 19;

/// Of all the vectors that it is offered, those with the least hashes. So neither their order nor
/// their repeats matter, and they come out shuffled.
pub(crate) struct Pool {
    /// The cells of each, and whether it has X or Z.
    rows: BTreeMap<u64, (Vec<u32>, bool)>,
    capacity: usize,
    /// A greater hash has no chance.
    limit: u64,
}

impl Pool {
    /// One that holds a part, 1 in `share`, of what the search can take.
    pub fn new(model: &Model, share: usize) -> Self {
        let most =
            (MAX_CASES / model.lanes()).min(MAX_CELLS / model.whole.signature().column_count());
        Self { rows: BTreeMap::new(), capacity: most / share, limit: u64::MAX }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn offer(&mut self, vectors: &Vectors, indices: impl IntoIterator<Item = usize>) {
        for index in indices {
            let cells = vectors.batch.columns().iter().map(|column| column[index]);
            let hash = cells.clone().fold(vectors.unknown[index].into(), mix);
            if hash <= self.limit
                && let Entry::Vacant(entry) = self.rows.entry(hash)
            {
                entry.insert((cells.collect(), vectors.unknown[index]));
                if self.rows.len() > self.capacity {
                    self.limit = self.rows.pop_last().map_or(0, |(hash, _)| hash - 1);
                }
            }
        }
    }

    /// Takes in all of `other`, whatever its own capacity.
    pub fn absorb(&mut self, mut other: Self) {
        self.rows.append(&mut other.rows);
    }

    /// Adds its vectors to `vectors`, which has none.
    pub fn fill(&self, mut vectors: Vectors) -> Vectors {
        vectors.batch.resize(self.len());
        for (index, (cells, is_unknown)) in self.rows.values().enumerate() {
            let columns = vectors.batch.columns_mut().iter_mut().zip(cells);
            columns.for_each(|(column, &cell)| column[index] = cell);
            vectors.unknown.push(*is_unknown);
        }
        vectors
    }
}
