//! The report as one HTML page that needs no other file.

use minijinja::{Environment, Value, context};

use super::report::{FamilyCount, Report, percent};
use crate::plan::Map;

/// The page stays small enough to open; the JSON has every hole.
const HOLES_SHOWN: usize = 200;

/// A narrow column is one unit wide on the map. The wide ones share up to this many units.
const WIDE_UNITS: usize = 260;

impl Report {
    /// A self-contained page: the families, a map such as exponent × class, and the holes.
    // Inlined, the template's generic code is compiled with the commands, which are not optimised.
    #[inline]
    pub fn html(&self) -> String {
        let family = |family: &FamilyCount| {
            let holes = self.holes_of(family).take(HOLES_SHOWN);
            let holes =
                holes.map(|hole| context! { line => hole.row.to_string(), bin => hole.bin });
            context! {
                percent => percent(family.covered, family.reachable),
                holes => holes.collect::<Vec<_>>(),
                ..Value::from_serialize(family)
            }
        };
        let page = context! {
            spec => self.spec.to_string(),
            fields => self.field_names(),
            scope => self.scope_lines(),
            has_flags => self.has_flags,
            vectors => self.vectors,
            covered => self.covered,
            reachable => self.reachable,
            percent => self.percent(),
            families => self.families.iter().map(family).collect::<Vec<_>>(),
            map => drawn(&self.map),
        };
        // The name's extension turns on HTML escaping.
        let page =
            Environment::new().render_named_str("page.html", include_str!("page.html"), page);
        page.expect("the template is fixed, and a test renders it")
    }
}

#[inline]
fn drawn(map: &Map) -> Value {
    let Map { axis, caption, columns, .. } = map;
    let wide_count = columns.iter().filter(|column| column.is_wide).count();
    let wide = (WIDE_UNITS / wide_count.max(1)).clamp(1, 12);
    let mut lefts = vec![0];
    for column in columns {
        lefts.push(lefts[lefts.len() - 1] + if column.is_wide { wide } else { 1 });
    }
    let span = |first: i32, last: i32| {
        let left = lefts[columns.partition_point(|column| column.key < first)];
        let right = lefts[columns.partition_point(|column| column.key <= last)];
        context! { first, last, left, width => right - left }
    };

    let zones = (columns.chunk_by(|a, b| a.zone == b.zone))
        .map(|run| context! { name => run[0].zone, ..span(run[0].key, run[run.len() - 1].key) });
    let rows = map.cells.iter().map(|(&row, cells)| {
        let cells = (cells.iter())
            .map(|(&key, [covered, reachable])| context! { covered, reachable, ..span(key, key) });
        context! { name => map.rows[row], cells => cells.collect::<Vec<_>>() }
    });
    context! {
        axis,
        caption,
        width => lefts.last(),
        zones => zones.collect::<Vec<_>>(),
        rows => rows.collect::<Vec<_>>(),
    }
}
