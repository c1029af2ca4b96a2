//! A spec as YAML, with every key spelled out so that it means the same under any defaults.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{Spec, lanes};

impl Spec {
    /// Each key with its value as YAML, which [`Draft::set`](crate::Draft::set) also takes.
    pub fn entries(&self) -> Vec<(&'static str, String)> {
        let stochastic = self.rule.is_stochastic();
        let lanes = || {
            let quoted = self.lanes.iter().map(|lane| format!("\"{}\"", lanes::print(lane)));
            format!("[{}]", quoted.collect::<Vec<_>>().join(", "))
        };
        let entries = [
            ("to", Some(self.target.to_string())),
            ("from", Some(self.source.to_string())),
            ("rule", Some(self.rule.to_string())),
            ("bits", stochastic.then(|| self.bits.to_string())),
            ("overflow", Some(self.overflow.to_string())),
            ("nan", Some(self.nan.to_string())),
            ("flush", Some(self.flush.to_string())),
            ("align", stochastic.then(|| self.align.to_string())),
            ("tininess", Some(self.tininess.to_string())),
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

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<_> =
            self.entries().iter().map(|(key, value)| format!("{key}: {value}")).collect();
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
