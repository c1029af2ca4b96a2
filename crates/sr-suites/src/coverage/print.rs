//! The report as text and as JSON.

use std::fmt;

use serde::Serialize;
use serde_json::{Map, Value};

use super::report::{FamilyCount, Hole, Report, percent};

const HOLES_SHOWN: usize = 3;

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { covered, reachable, vectors, .. } = self;
        let (share, plural) = (self.percent(), if *vectors == 1 { "" } else { "s" });
        writeln!(
            f,
            "coverage: {share}% ({covered} of {reachable} reachable bins) from {vectors} vector{plural}"
        )?;
        writeln!(f, "spec: {}{}", self.spec, if self.has_flags { "" } else { ", without flags" })?;
        self.scope_lines().iter().try_for_each(|line| writeln!(f, "{line}"))?;
        writeln!(f)?;
        writeln!(f, "{:<16} {:>8} {:>10} {:>8}", "family", "covered", "reachable", "share")?;
        for &FamilyCount { name, covered, reachable } in &self.families {
            let share = percent(covered, reachable);
            writeln!(f, "{name:<16} {covered:>8} {reachable:>10} {share:>7.2}%")?;
        }
        if self.is_closed() {
            return writeln!(f, "\nno holes");
        }
        let fields = self.field_names();
        writeln!(f, "\nholes: {}, each with a vector ({fields}) that fills it", self.holes.len())?;
        let shown = if f.alternate() { usize::MAX } else { HOLES_SHOWN };
        for family in self.families.iter().filter(|family| family.covered < family.reachable) {
            writeln!(f, "{}", family.name)?;
            for hole in self.holes_of(family).take(shown) {
                writeln!(f, "  {}  {}", hole.row, hole.bin)?;
            }
            if let more @ 1.. = self.holes_of(family).count().saturating_sub(shown) {
                writeln!(f, "  and {more} more")?;
            }
        }
        Ok(())
    }
}

impl Serialize for Report {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = serde_json::json!({
            "spec": self.spec.to_string(),
            "has_flags": self.has_flags,
            "vectors": self.vectors,
            "covered": self.covered,
            "reachable": self.reachable,
            "excluded": self.excluded,
            "scope": self.scope,
            "percent": self.percent(),
            "families": self.families,
            "holes": self.holes.iter().map(hole_as_json).collect::<Vec<_>>(),
        });
        report.serialize(serializer)
    }
}

/// A hole with each field of its vector. `r` is null under a deterministic rule.
fn hole_as_json(hole: &Hole) -> Map<String, Value> {
    let mut object = Map::new();
    object.insert("family".into(), hole.family.into());
    object.insert("bin".into(), hole.bin.as_str().into());
    for (index, field) in hole.row.signature().fields().iter().enumerate() {
        if !field.is_input() {
            object.entry("r").or_insert(Value::Null);
        }
        object.insert(field.name().into(), format!("0x{}", hole.row.hex(index)).into());
    }
    object
}
