//! A behaviour of one lane, before it is fitted into a right one.

use sr_spec::Outcome;

use super::lane::{Lane, Model, model};

/// The words for a behaviour, its cost, and its model.
pub(super) type Entry = (String, u32, Model);

pub(super) fn entry(
    text: impl Into<String>,
    cost: u32,
    it: impl Fn(&Lane) -> Option<Outcome> + Send + Sync + 'static,
) -> Entry {
    (text.into(), cost, model(it))
}
