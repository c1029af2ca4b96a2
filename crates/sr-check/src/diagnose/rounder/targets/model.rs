//! What the search must be told about a family of formats.

use crate::diagnose::{
    rounder::{
        behaviours::Entry,
        rounding::{Injection, Rounder},
    },
    types::{
        behaviour::{Behaviour, Condition},
        fault::Fault,
    },
};

/// One target.
pub(crate) trait TargetModel {
    /// The magnitudes at which a rounder changes its ways, with their names where they have one.
    fn landmarks(&self) -> Vec<(f64, &'static str)>;

    /// Whether a case lies beyond the range, and its opposite.
    fn out_of_range(&self) -> [Condition; 2];

    /// Tests of a case's one result that only this family has.
    fn conditions(&self) -> Vec<Condition> {
        Vec::new()
    }

    /// Results that are a small change of the right one.
    fn nearby_results(&self) -> Vec<Behaviour>;

    /// The bit that holds a result's sign, if a design can set it apart from the other bits.
    fn separate_sign(&self) -> Option<u32>;

    /// A finite value other than zero, as a report names it.
    fn value_text(&self, code: u32) -> String;

    /// The ways in which `rounder` can have `fault`, the usual one first.
    fn variants(&self, rounder: &Rounder, fault: Fault) -> Vec<Injection>;

    /// What else `rounder` may do within a region.
    fn behaviours(&self, rounder: &Rounder) -> Vec<Entry>;
}
