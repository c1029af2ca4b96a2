//! A coverage model: the ways in which a unit can be wrong.
//!
//! A bin is a member of a group. A group has up to 256 bins that differ only in one small number,
//! such as the position of a bit, so a set of its members is a [`Word`].

use std::{
    collections::HashMap,
    hash::Hash,
    panic::{RefUnwindSafe, UnwindSafe},
};

use sr_spec::{Row, Word};

use super::map::Map;

/// Takes a group, some of its members, and a way to get inputs that hit them.
pub(crate) type Visit<'a, G> = dyn FnMut(G, Word, &dyn Fn() -> Row) + 'a;

/// The bins of one spec.
pub(crate) trait Bins: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Reports list the groups in their order, which keeps each family together.
    type Group: Copy + Ord + Hash + Send + Sync + UnwindSafe + RefUnwindSafe;

    /// Adds to `hits` every bin in which a fault would change the outputs for the inputs of `row`.
    fn observe(&self, row: &Row, hits: &mut Hits<Self::Group>);

    /// Visits every reachable bin at least once.
    fn survey(&self, visit: &mut Visit<'_, Self::Group>);

    /// A group's family, as the manual names it.
    fn family(&self, group: Self::Group) -> &'static str;

    /// A bin in words.
    fn describe(&self, group: Self::Group, member: u32) -> String;

    /// The empty map of the HTML page.
    fn map(&self) -> Map;

    /// A bin's row on the map, and the key of its column, if it has a place there.
    fn cell(&self, group: Self::Group, member: u32) -> Option<(usize, i32)>;
}

/// The bins that one vector hits.
#[derive(Debug)]
pub(crate) struct Hits<G>(pub Vec<(G, Word)>);

impl<G> Default for Hits<G> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<G> Hits<G> {
    pub fn all(&mut self, group: G, members: Word) {
        if members != Word::ZERO {
            self.0.push((group, members));
        }
    }

    pub fn one(&mut self, group: G, member: u32) {
        self.all(group, Word::ONE << member);
    }
}

/// A set of bins.
#[derive(Debug)]
pub(crate) struct Tally<G>(pub HashMap<G, Word>);

impl<G> Default for Tally<G> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<G: Eq + Hash> Tally<G> {
    /// Gives the members that were not there before.
    pub fn insert(&mut self, group: G, members: Word) -> Word {
        let known = self.0.entry(group).or_default();
        let new = members & !*known;
        *known = *known | new;
        new
    }

    /// Takes in many hits, and says whether any was new.
    pub fn extend(&mut self, hits: impl IntoIterator<Item = (G, Word)>) -> bool {
        let new = hits.into_iter().map(|(group, members)| self.insert(group, members));
        new.fold(Word::ZERO, |all, new| all | new) != Word::ZERO
    }

    pub fn members(&self, group: G) -> Word {
        self.0.get(&group).copied().unwrap_or_default()
    }
}

/// The members of a set, least first.
pub(crate) fn members(set: Word) -> impl Iterator<Item = u32> {
    (0..set.bit_len()).filter(move |&member| set.bit(member))
}
