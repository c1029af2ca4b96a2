//! The report as one HTML page that needs no other file.

use std::collections::BTreeMap;

use minijinja::{Environment, Value, context};
use sr_spec::Word;

use super::{
    binade::{Binade, Zone},
    bins::{Case, Family, Place},
    report::{FamilyCount, Report, percent},
};

/// The page stays small enough to open; the JSON has every hole.
const HOLES_SHOWN: usize = 200;

/// A binade out of range is one unit wide on the map. The others share up to this many units.
const ROUNDED_WIDTH: usize = 260;

/// A row of the map: one class of one sign, or a whole family.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Row {
    Class { negative: bool, case: usize },
    Family(Family),
}

impl Report {
    /// A self-contained page: the families, a map of exponent × class, and the holes.
    pub fn html(&self) -> String {
        let family = |family: &FamilyCount| {
            let holes = self.holes_of(family).take(HOLES_SHOWN);
            let holes = holes.map(|hole| context! { line => self.line(hole), bin => hole.bin });
            context! {
                percent => percent(family.covered, family.reachable),
                holes => holes.collect::<Vec<_>>(),
                ..Value::from_serialize(family)
            }
        };
        let page = context! {
            spec => self.spec.to_string(),
            has_r => self.spec.r_bits() > 0,
            has_flags => self.has_flags,
            vectors => self.vectors,
            covered => self.covered,
            reachable => self.reachable,
            percent => self.percent(),
            families => self.families.iter().map(family).collect::<Vec<_>>(),
            map => self.map(),
        };
        // The name's extension turns on HTML escaping.
        let page =
            Environment::new().render_named_str("page.html", include_str!("page.html"), page);
        page.expect("the template is fixed, and a test renders it")
    }

    fn map(&self) -> Value {
        let binades = Binade::all(&self.spec);
        let rounded = binades.iter().filter(|binade| binade.is_rounded()).count();
        let wide = (ROUNDED_WIDTH / rounded.max(1)).clamp(1, 12);
        let mut lefts = vec![0];
        for binade in &binades {
            lefts.push(lefts[lefts.len() - 1] + if binade.is_rounded() { wide } else { 1 });
        }
        let span = |first: i32, last: i32| {
            let left = |exponent: i32| lefts[(exponent - binades[0].exponent) as usize];
            context! { first, last, left => left(first), width => left(last + 1) - left(first) }
        };

        let zones = binades.chunk_by(|a, b| a.zone == b.zone).map(|run| {
            context! { name => zone_name(run[0].zone), ..span(run[0].exponent, run[run.len() - 1].exponent) }
        });
        let rows = self.cells().into_iter().map(|(row, cells)| {
            let cells = cells.into_iter().map(|(exponent, [covered, reachable])| {
                context! { covered, reachable, ..span(exponent, exponent) }
            });
            context! { name => row_name(row), cells => cells.collect::<Vec<_>>() }
        });
        context! {
            width => lefts.last(),
            zones => zones.collect::<Vec<_>>(),
            rows => rows.collect::<Vec<_>>(),
        }
    }

    /// For each row and exponent, how many bins are covered and how many reachable.
    fn cells(&self) -> BTreeMap<Row, BTreeMap<i32, [u32; 2]>> {
        let mut rows: BTreeMap<Row, BTreeMap<i32, [u32; 2]>> = BTreeMap::new();
        for (group, members) in &self.groups {
            let Place::Binade(exponent) = group.place else { continue };
            let mut add = |row, mask: Word| {
                let [covered, reachable] = members.map(|set| (set & mask).count_ones());
                if reachable > 0 {
                    let cell = rows.entry(row).or_default().entry(exponent).or_default();
                    *cell = [cell[0] + covered, cell[1] + reachable];
                }
            };
            match (group.family, group.negative) {
                (Family::Exponent, Some(negative)) => (0..Case::ALL.len())
                    .for_each(|case| add(Row::Class { negative, case }, Word::ONE << case as u32)),
                (family, _) => add(Row::Family(family), !Word::ZERO),
            }
        }
        rows
    }
}

fn row_name(row: Row) -> String {
    match row {
        Row::Class { negative, case } => {
            format!("{} {}", Case::ALL[case].name(), if negative { '−' } else { '+' })
        }
        Row::Family(family) => format!("{} at this shift", family.name()),
    }
}

fn zone_name(zone: Zone) -> &'static str {
    match zone {
        Zone::Vanishing => "vanishing",
        Zone::Tiny => "tiny",
        Zone::Subnormal => "subnormal",
        Zone::Normal => "normal",
        Zone::Overflow => "overflow",
    }
}
