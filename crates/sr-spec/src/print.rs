//! A spec as YAML, with its keys spelled out so that it means the same under any defaults.
//!
//! A key that the first readers of format 1 do not know stands only where it is not at its default.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{FlushAt, Format, Op, Rule, Spec, SrZero, lanes};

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
        let is_conversion = self.op == Op::Convert;
        let operand = |index| self.operands().get(index).filter(|_| !is_conversion).copied();
        let stochastic = self.rule.is_stochastic();
        let is_dot = self.op == Op::Dot;
        let is_signed_fixed = self.target.is_fixed() && self.target.is_signed();
        // Only a floating-point result can be subnormal.
        let mut results = [Some(self.target), self.via, self.product].into_iter().flatten();
        let has_subnormals = results.any(|format| !format.is_fixed());
        let lanes = || {
            let quoted = self.lanes.iter().map(|lane| format!("\"{}\"", lanes::print(lane)));
            format!("[{}]", quoted.collect::<Vec<_>>().join(", "))
        };
        let entries = [
            ("op", (!is_conversion).then(|| self.op.to_string())),
            ("to", Some(spell(self.target))),
            ("from", is_conversion.then(|| spell(self.source()))),
            ("a", operand(0).map(spell)),
            ("b", operand(1).map(spell)),
            ("c", operand(2).map(spell).or(is_dot.then(|| "none".to_owned()))),
            ("terms", is_dot.then(|| self.terms.to_string())),
            ("group", is_dot.then(|| self.group.to_string())),
            ("product", self.product.map(spell)),
            ("via", self.via.map(spell)),
            ("via-rule", (self.via_rule != Rule::Rne).then(|| self.via_rule.to_string())),
            ("window", self.window.map(|places| places.to_string())),
            ("keep", self.keep.map(|places| places.to_string())),
            ("zero-exponent", self.zero_exponent.map(|exponent| exponent.to_string())),
            ("zeros", is_dot.then(|| self.zeros.to_string())),
            ("block", self.block.map(|size| size.to_string())),
            ("scaling", self.scaling.map(|scaling| scaling.to_string())),
            ("sr-zero", (self.sr_zero != SrZero::Recipe).then(|| self.sr_zero.to_string())),
            ("rule", Some(self.rule.to_string())),
            ("bits", stochastic.then(|| self.bits.to_string())),
            ("round-on", self.takes_round_on().then(|| self.round_on.to_string())),
            ("overflow", Some(self.overflow.to_string())),
            ("narrow-range", is_signed_fixed.then(|| self.narrow_range.to_string())),
            ("nan", Some(self.nan.to_string())),
            ("flush", Some(self.flush.to_string())),
            ("flush-at", (self.flush_at != FlushAt::After).then(|| self.flush_at.to_string())),
            ("align", (stochastic && has_subnormals).then(|| self.align.to_string())),
            ("tininess", has_subnormals.then(|| self.tininess.to_string())),
            ("relu", Some(self.relu.to_string())),
            (
                "operand-bits",
                (stochastic && self.is_wired()).then(|| self.operand_bits.to_string()),
            ),
            (
                "lane-bits",
                (self.lane_bits != self.target.width()).then(|| self.lane_bits.to_string()),
            ),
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
