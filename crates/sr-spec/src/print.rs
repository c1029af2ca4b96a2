//! A spec as YAML, with its keys spelled out so that it means the same under any defaults.
//!
//! A key that the first readers of format 1 do not know stands only where it is not at its default.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{FlushAt, Format, Rule, Spec, SrZero, lanes};

impl Spec {
    /// Each key with its value as YAML, which [`Draft::set`](crate::Draft::set) also takes.
    pub fn entries(&self) -> Vec<(&'static str, String)> {
        self.entries_with(|format| format.to_string())
    }

    /// As it prints on one line, but in words that every reader of format 1 knows, where there
    /// are such: `tf32`, `e3m4` and `e4m3-ieee` are mappings.
    #[doc(hidden)]
    pub fn portable_text(&self) -> String {
        format!("{{{}}}", lines(self.entries_with(Format::portable_text)).join(", "))
    }

    fn entries_with(&self, spell: fn(Format) -> String) -> Vec<(&'static str, String)> {
        // The draft leaves out the keys that this unit does not take.
        let keys = self.draft();
        let stochastic = self.rule.is_stochastic();
        let is_signed_fixed = self.target.is_fixed() && self.target.is_signed();
        // Only a floating-point result can be subnormal.
        let has_subnormals = self.result_formats().any(|format| !format.is_fixed());
        let lanes = || {
            let quoted = self.lanes.iter().map(|lane| format!("\"{}\"", lanes::print(lane)));
            format!("[{}]", quoted.collect::<Vec<_>>().join(", "))
        };
        let entries = [
            ("op", keys.op.map(|op| op.to_string())),
            ("to", Some(spell(self.target))),
            ("from", keys.from.map(spell)),
            ("a", keys.a.map(spell)),
            ("b", keys.b.map(spell)),
            ("c", keys.c.map(|c| c.map_or_else(|| "none".to_owned(), spell))),
            ("terms", keys.terms.map(|terms| terms.to_string())),
            ("group", keys.group.map(|group| group.to_string())),
            ("product", self.product.map(spell)),
            ("via", self.via.map(spell)),
            ("via-rule", (self.via_rule != Rule::Rne).then(|| self.via_rule.to_string())),
            ("window", self.window.map(|places| places.to_string())),
            ("keep", self.keep.map(|places| places.to_string())),
            ("zero-exponent", self.zero_exponent.map(|exponent| exponent.to_string())),
            ("zeros", keys.zeros.map(|zeros| zeros.to_string())),
            ("block", self.block.map(|size| size.to_string())),
            ("scaling", self.scaling.map(|scaling| scaling.to_string())),
            ("sr-zero", (self.sr_zero != SrZero::Recipe).then(|| self.sr_zero.to_string())),
            ("rule", Some(self.rule.to_string())),
            ("bits", stochastic.then(|| self.bits.to_string())),
            ("round-on", keys.round_on.map(|what| what.to_string())),
            ("overflow", Some(self.overflow.to_string())),
            ("narrow-range", is_signed_fixed.then(|| self.narrow_range.to_string())),
            ("nan", Some(self.nan.to_string())),
            ("flush", Some(self.flush.to_string())),
            ("flush-at", (self.flush_at != FlushAt::After).then(|| self.flush_at.to_string())),
            ("align", (stochastic && has_subnormals).then(|| self.align.to_string())),
            ("tininess", has_subnormals.then(|| self.tininess.to_string())),
            ("relu", Some(self.relu.to_string())),
            ("operand-bits", keys.operand_bits.map(|bits| bits.to_string())),
            ("lane-bits", keys.lane_bits.map(|bits| bits.to_string())),
            ("lanes", self.is_wired().then(lanes)),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }
}

fn lines(entries: Vec<(&'static str, String)>) -> Vec<String> {
    entries.iter().map(|(key, value)| format!("{key}: {value}")).collect()
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = lines(self.entries());
        if f.alternate() {
            writeln!(f, "{}", entries.join("\n"))
        } else {
            write!(f, "{{{}}}", entries.join(", "))
        }
    }
}

/// As its one line of YAML.
impl Serialize for Spec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// From a string of YAML.
impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
