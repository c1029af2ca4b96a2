//! What is kept of the wrong vectors: for each class, a count and a few examples.

use std::collections::BTreeMap;

use sr_spec::Spec;
use sr_vectors::Record;

use crate::diagnose::Class;

/// A wrong vector.
#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub record: Record,
    /// The lowest lane whose result is wrong, if any is.
    pub lane: Option<usize>,
}

impl Finding {
    /// Orders vectors by how hard they are to follow by hand: the ones in the input's fraction,
    /// then its sign, then how far the random operand is from all zeros or all ones.
    fn intricacy(&self, spec: &Spec) -> [u32; 3] {
        let x = spec.lane_input(self.record.x, self.lane.unwrap_or(0));
        let fraction = x & (spec.source().min_normal_code() - 1);
        let ones = self.record.r.unwrap_or_default().count_ones();
        [fraction.count_ones(), spec.source().is_negative(x).into(), ones.min(spec.r_bits() - ones)]
    }
}

/// The wrong vectors of one class.
pub(super) struct Bin {
    pub count: u64,
    pub simplest: Finding,
    intricacy: [u32; 3],
    last: Finding,
}

impl Bin {
    /// A tie goes to the earlier vector, so that it does not matter where a log was split.
    fn extend(&mut self, later: &Self) {
        self.count += later.count;
        self.last = later.last;
        if later.intricacy < self.intricacy {
            (self.simplest, self.intricacy) = (later.simplest, later.intricacy);
        }
    }
}

/// The wrong vectors of a stretch of the log.
#[derive(Default)]
pub(super) struct Tally {
    pub first: Option<Finding>,
    pub bins: BTreeMap<Class, Bin>,
}

impl Tally {
    pub fn add(&mut self, spec: &Spec, class: Class, finding: Finding) {
        self.first.get_or_insert(finding);
        let intricacy = finding.intricacy(spec);
        self.add_bin(class, Bin { count: 1, simplest: finding, intricacy, last: finding });
    }

    fn add_bin(&mut self, class: Class, later: Bin) {
        self.bins.entry(class).and_modify(|bin| bin.extend(&later)).or_insert(later);
    }

    /// The tally of this stretch and the one that follows it.
    pub fn then(mut self, later: Self) -> Self {
        self.first = self.first.or(later.first);
        later.bins.into_iter().for_each(|(class, bin)| self.add_bin(class, bin));
        self
    }

    pub fn count(&self) -> u64 {
        self.bins.values().map(|bin| bin.count).sum()
    }

    /// A few wrong vectors of each class, on which most guesses at a cause fail at once.
    pub fn samples(&self) -> Vec<Record> {
        let of_bins = self.bins.values().flat_map(|bin| [bin.simplest, bin.last]);
        self.first.into_iter().chain(of_bins).map(|finding| finding.record).collect()
    }
}
