//! A coverage model: the ways in which a unit can be wrong.
//!
//! A bin is a member of a group. A group has up to 256 bins that differ only in one small number,
//! such as the position of a bit, so a set of its members is a [`Word`].

use std::{
    collections::BTreeMap,
    hash::Hash,
    panic::{RefUnwindSafe, UnwindSafe},
};

use rustc_hash::FxHashMap;
use sr_spec::{Format, Row, Word};

/// The name of each [`Class`](sr_spec::Class), in its order.
pub(crate) const CLASS_NAMES: [&str; 5] = ["zero", "subnormal", "normal", "infinity", "NaN"];

/// Takes some bins, and a way to get inputs that hit them.
pub(crate) type Visit<'a, G> = dyn FnMut(&[(G, Word)], &dyn Fn() -> Row) + 'a;

/// The bins of one spec.
pub(crate) trait Bins: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Reports list the families in the order of their first groups.
    type Group: Copy + Ord + Hash + Send + Sync + UnwindSafe + RefUnwindSafe;

    /// Adds to `hits` every bin in which a fault would change the outputs for the inputs of `row`.
    fn observe(&self, row: &Row, hits: &mut Hits<Self::Group>);

    /// Those bins alone.
    fn hits_of(&self, row: &Row) -> Hits<Self::Group> {
        let mut hits = Hits::default();
        self.observe(row, &mut hits);
        hits
    }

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
    pub fn all(&mut self, group: G, members: impl Into<Word>) {
        let members = members.into();
        if members != Word::ZERO {
            self.0.push((group, members));
        }
    }

    pub fn one(&mut self, group: G, member: u32) {
        self.all(group, Word::ONE << member);
    }
}

/// A set of bins.
#[derive(Debug, Clone)]
pub(crate) struct BinSet<G>(pub FxHashMap<G, Word>);

impl<G> Default for BinSet<G> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<G: Eq + Hash> BinSet<G> {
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

    /// Says whether it had any member of `group`.
    pub fn remove(&mut self, group: G) -> bool {
        self.0.remove(&group).is_some()
    }

    /// Says whether it had that member.
    pub fn remove_member(&mut self, group: G, member: u32) -> bool {
        let Some(members) = self.0.remove(&group) else { return false };
        let rest = members.with_bit(member, false);
        self.0.extend((rest != Word::ZERO).then_some((group, rest)));
        members.bit(member)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn members(&self, group: G) -> Word {
        self.0.get(&group).copied().unwrap_or_default()
    }
}

/// The low `count` bits: none if that is negative, and 128 at most.
pub(crate) fn low_bits(count: i32) -> u128 {
    !u128::MAX.unbounded_shl(count.max(0) as u32)
}

/// The one bit of a NaN's payload, if it stands alone or beside the quiet bit; and whether it is the
/// latter.
pub(crate) fn lone_payload_bit(format: Format, nan: u64) -> Option<(u64, bool)> {
    let hidden_bit = 1 << format.fraction_bits();
    let (payload, quiet) = (nan & (hidden_bit - 1), hidden_bit >> 1);
    let bit = if payload == quiet { quiet } else { payload & !quiet };
    bit.is_power_of_two().then_some((bit, bit != payload))
}

/// The members of a set, least first.
pub(crate) fn members(set: Word) -> impl Iterator<Item = u32> {
    (0..set.bit_len()).filter(move |&member| set.bit(member))
}

/// The map on the HTML page: a table of bins along one axis, such as the input's exponent.
#[derive(Debug)]
pub(crate) struct Map {
    /// What a column is, as in "exponent".
    pub axis: &'static str,
    /// A sentence that explains the axis.
    pub caption: &'static str,
    /// By rising key.
    pub columns: Vec<MapColumn>,
    /// The name of each row. One with no reachable bin is not drawn.
    pub rows: Vec<String>,
    /// For each row and key, how many bins are covered and how many reachable.
    pub cells: BTreeMap<usize, BTreeMap<i32, [u32; 2]>>,
}

/// One step along a map's axis.
#[derive(Debug)]
pub(crate) struct MapColumn {
    pub key: i32,
    /// The name of the stretch of columns that this one belongs to.
    pub zone: &'static str,
    /// Whether it is among the few that deserve most of the page's width.
    pub is_wide: bool,
}
