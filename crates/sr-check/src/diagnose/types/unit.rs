//! What the search must be told about a kind of unit. All else it works out from the signature.
//!
//! To teach it a new kind, implement [`UnitModel`] in `units/`, and choose it in `units/model.rs`.
//! Every method adds to what `common/` offers all kinds: other values of the
//! rounding keys; regions by magnitude, sign, exactness and input bits; constants, miswirings,
//! flags, and thresholds that are a little off.

use sr_spec::{Batch, Spec};

use super::{
    behaviour::{Behaviour, Condition},
    cases::{Cases, Elements},
    change::Key,
    class::Class,
};

/// One kind of unit, for one spec.
pub(crate) trait UnitModel: Send + Sync {
    /// What a region calls the number that is rounded, such as `input` or `sum`.
    fn noun(&self) -> &'static str;

    /// That number for each case, as near as binary64 holds it. `right` has the spec's outputs.
    fn values(&self, right: &Batch) -> Vec<f64>;

    /// The class of a vector that is wrong in `lane` of the output `field`. `right` holds whole
    /// vectors.
    fn class(&self, right: &Batch, index: usize, field: usize, lane: usize) -> Class;

    /// The spec of one lane with a random word of its own, if each lane is a case by itself.
    fn lane(&self) -> Option<Spec> {
        None
    }

    /// The spec of the step that rounds one value, if the rounder's faults can be fitted into it.
    fn rounder(&self) -> Option<Spec> {
        self.lane()
    }

    /// The elements of `cases`, if each case is a block that rounds several values.
    fn elements<'a>(&self, _cases: &'a Cases) -> Option<&'a Elements> {
        None
    }

    /// Keys of its own that a design may have set otherwise.
    fn keys(&self) -> Vec<Key> {
        Vec::new()
    }

    /// Magnitudes at which its designs change their ways, besides the edges of the target.
    fn landmarks(&self) -> Vec<(f64, &'static str)> {
        Vec::new()
    }

    /// Tests that narrow a region down.
    fn conditions(&self) -> Vec<Condition> {
        Vec::new()
    }

    /// What a design may do within a region.
    fn behaviours(&self) -> Vec<Behaviour> {
        Vec::new()
    }

    /// More of those, which take a constant from the `wrong` cases that are yet to be explained.
    fn behaviours_seen_in(&self, _wrong: &Cases) -> Vec<Behaviour> {
        Vec::new()
    }

    /// Every [variant](Behaviour::variant_of) of every known fault, those of one fault together.
    /// Each is tried as the cause of a whole log, and within regions.
    fn faults(&self) -> Vec<Behaviour> {
        Vec::new()
    }
}
