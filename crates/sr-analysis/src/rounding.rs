//! A rule together with its number of random bits.

use std::fmt;

use sr_spec::{Draft, Rule, Spec, Word};

use crate::{Error, error::require};

/// How results are rounded: a deterministic rule, a stochastic rule with r bits, or ideal SR.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Rounding {
    #[serde(serialize_with = "by_name")]
    rule: Rule,
    bits: Option<u32>,
}

impl Rounding {
    /// Ideal SR, SR_p: the rule `sr` with as many random bits as each result needs.
    pub const IDEAL: Self = Self { rule: Rule::Sr, bits: None };
    /// To nearest, ties to even.
    pub const NEAREST: Self = Self { rule: Rule::Rne, bits: Some(0) };

    /// SR_{p,r}: the rule `sr` with `bits` random bits.
    pub fn sr(bits: u32) -> Result<Self, Error> {
        Self::new(Rule::Sr, bits)
    }

    /// `rule` with 1 to 256 random bits. A deterministic rule ignores `bits`.
    pub fn new(rule: Rule, bits: u32) -> Result<Self, Error> {
        if !rule.is_stochastic() {
            return Ok(Self { rule, bits: Some(0) });
        }
        require!((1..=Word::BITS).contains(&bits), "r is {bits}; choose 1 to 256 random bits");
        Ok(Self { rule, bits: Some(bits) })
    }

    /// When a magnitude rounds away from zero.
    pub fn rule(self) -> Rule {
        self.rule
    }

    /// r: 0 under a deterministic rule, and `None` for ideal SR.
    pub fn bits(self) -> Option<u32> {
        self.bits
    }

    /// The limit of a proportional rule as r grows: ideal SR, reading the word as that rule does.
    pub(crate) fn unlimited(self) -> Self {
        Self { bits: None, ..self }
    }

    /// `spec` under this rounding, less the keys that deal out random bits and lay out lanes. Ideal
    /// SR gets `ideal_bits`.
    pub(crate) fn applied_to(self, spec: &Spec, ideal_bits: u32) -> Result<Spec, Error> {
        let bits = self.bits.unwrap_or(ideal_bits).max(1);
        let own = [("rule", self.rule.name().to_owned()), ("bits", bits.to_string())];
        let is_wiring = |key: &str| ["lanes", "operand-bits", "lane-bits"].contains(&key);
        let mut entries = spec.entries().into_iter().filter(|(key, _)| !is_wiring(key)).chain(own);
        let mut keys = Draft::default();
        let set = entries.try_for_each(|(key, value)| keys.set(key, &value));
        set.and_then(|()| keys.finish()).map_err(|error| Error(error.to_string()))
    }

    /// Whether the mean is within 2^−r of a last place from the exact result, as the paper's bounds
    /// assume.
    pub(crate) fn is_proportional(self) -> bool {
        self.rule.is_stochastic() && self.rule != Rule::SrEqual
    }
}

impl From<&Spec> for Rounding {
    fn from(spec: &Spec) -> Self {
        Self { rule: spec.rule(), bits: Some(spec.bits()) }
    }
}

/// As `rne`, `r = 7` (the rule `sr`), `sr-b, r = 7` or `ideal SR`.
impl fmt::Display for Rounding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self.rule, self.bits) {
            (_, None) => "ideal SR".to_owned(),
            (rule, Some(0)) => rule.to_string(),
            (Rule::Sr, Some(bits)) => format!("r = {bits}"),
            (rule, Some(bits)) => format!("{rule}, r = {bits}"),
        })
    }
}

fn by_name<S: serde::Serializer>(rule: &Rule, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(rule.name())
}
