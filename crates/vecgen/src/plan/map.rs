//! The map on the HTML page: coverage along one axis, such as the input's exponent.

use std::collections::BTreeMap;

/// A table of bins, whose columns run along the axis.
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
