//! Sets the keys of a draft: from text, from a file, or from a spec.

use std::{path::Path, str::FromStr};

use crate::{
    Draft, Error, Format, Op, Spec,
    dot::{term_count, via_rule, zero_exponent},
    lanes::{self, Lane},
    options::{Bits, NanKey, boolean, keyword, width},
    scaling::block_size,
    text, yaml,
};

impl Draft {
    /// Reads YAML. `origin` names the text in messages.
    pub fn from_yaml(text: &str, origin: &str) -> Result<Self, Error> {
        yaml::draft(text, origin)
    }

    /// Reads a YAML file, in UTF-8, UTF-16 or a legacy code page. It must set some key.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let origin = path.as_ref().display().to_string();
        let draft = Self::from_yaml(&text::read_yaml_text(path)?, &origin)?;
        if draft.is_empty() {
            let cause = "the file sets no key; a spec needs at least a target, as in `to: e4m3`";
            return Err(Error::new(cause).at(origin));
        }
        Ok(draft)
    }

    /// Sets one of [`KEYS`](Self::KEYS) from text, as a flag would. Lanes are separated by `;`,
    /// or written as a YAML list.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let (key, is_none) = (keyword(key), keyword(value) == "none");
        let operand = || Format::parse_source(value)?.for_an_operand();
        match key.as_str() {
            "to" => self.to = Some(value.parse()?),
            "from" => self.from = Some(Format::parse_source(value)?),
            "op" => self.op = Some(value.parse()?),
            "a" => self.a = Some(operand()?),
            "b" => self.b = Some(operand()?),
            "c" => self.c = Some((!is_none).then(operand).transpose()?),
            "via" => self.via = Some((!is_none).then(|| value.parse()).transpose()?),
            "window" => self.window = Some((!is_none).then(|| width(value)).transpose()?),
            "terms" => self.terms = Some(term_count(value)?),
            "group" => self.group = Some(term_count(value)?),
            "product" => self.product = Some((!is_none).then(|| value.parse()).transpose()?),
            "keep" => self.keep = Some((!is_none).then(|| width(value)).transpose()?),
            "via-rule" => self.via_rule = Some(via_rule(value)?),
            "zero-exponent" => self.zero_exponent = Some(zero_exponent(value)?),
            "zeros" => self.zeros = Some(value.parse()?),
            "round-on" => self.round_on = Some(value.parse()?),
            "narrow-range" => self.narrow_range = Some(boolean(value)?),
            "block" => self.block = Some(block_size(value)?),
            "scaling" => self.scaling = Some(value.parse()?),
            "sr-zero" => self.sr_zero = Some(value.parse()?),
            "rule" => self.rule = Some(value.parse()?),
            "bits" => self.bits = Some(value.parse()?),
            "overflow" => self.overflow = Some(value.parse()?),
            "nan" => self.nan = Some(value.parse()?),
            "flush" => self.flush = Some(value.parse()?),
            "flush-at" => self.flush_at = Some(value.parse()?),
            "align" => self.align = Some(value.parse()?),
            "tininess" => self.tininess = Some(value.parse()?),
            "relu" => self.relu = Some(boolean(value)?),
            "operand-bits" => self.operand_bits = Some(width(value)?),
            "lane-bits" => self.lane_bits = Some(width(value)?),
            "lanes" if value.trim_start().starts_with('[') => {
                self.lanes = Some(lanes::parse_list(&yaml::list(value)?)?)
            }
            "lanes" => self.lanes = Some(lanes::parse_list(&Vec::from_iter(value.split(';')))?),
            _ => return Err(Error::unknown("key", &key, Self::KEYS.iter().copied())),
        }
        self.places.remove(key.as_str());
        Ok(())
    }

    /// The spec of this draft, once each of `keys` has been set in turn.
    #[doc(hidden)]
    pub fn finish_with<'a, Key: AsRef<str> + 'a, Value: AsRef<str> + 'a>(
        mut self,
        keys: impl IntoIterator<Item = &'a (Key, Value)>,
    ) -> Result<Spec, Error> {
        for (key, value) in keys {
            self.set(key.as_ref(), value.as_ref())?;
        }
        self.finish()
    }
}

impl Spec {
    /// This spec with one key changed. r stays as it is, even if `bits: exact` gave it.
    pub fn with(&self, key: &str, value: &str) -> Result<Self, Error> {
        self.draft().finish_with(&[(key, value)])
    }

    /// The keys of this spec, for flags to override.
    pub fn draft(&self) -> Draft {
        let (stochastic, is_conversion) = (self.rule.is_stochastic(), self.op == Op::Convert);
        let operand = |index| self.operands().get(index).filter(|_| !is_conversion).copied();
        let is_dot = self.op == Op::Dot;
        Draft {
            op: (!is_conversion).then_some(self.op),
            to: Some(self.target),
            from: is_conversion.then(|| self.source()),
            a: operand(0),
            b: operand(1),
            c: self.op.takes("c").then(|| operand(2)),
            via: self.via.map(Some),
            window: self.window.map(Some),
            terms: is_dot.then_some(self.terms),
            group: is_dot.then_some(self.group),
            product: self.product.map(Some),
            keep: self.keep.map(Some),
            via_rule: Some(self.via_rule),
            zero_exponent: self.zero_exponent.map(Some),
            zeros: is_dot.then_some(self.zeros),
            round_on: self.takes_round_on().then_some(self.round_on),
            narrow_range: Some(self.narrow_range),
            block: self.block,
            scaling: self.scaling,
            sr_zero: Some(self.sr_zero),
            rule: Some(self.rule),
            bits: stochastic.then_some(Bits::Count(self.bits)),
            overflow: Some(self.overflow),
            nan: Some(NanKey::Given(self.nan)),
            flush: Some(self.flush),
            flush_at: Some(self.flush_at),
            align: Some(self.align),
            tininess: Some(self.tininess),
            relu: Some(self.relu),
            operand_bits: (stochastic && self.is_wired()).then_some(self.operand_bits),
            lane_bits: (self.lane_bits != self.target.width()).then_some(self.lane_bits),
            lanes: self.is_wired().then(|| self.lanes.iter().cloned().map(Lane::Listed).collect()),
            ..Draft::default()
        }
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(yaml: &str) -> Result<Self, Error> {
        Draft::from_yaml(yaml, "spec")?.finish()
    }
}

/// Every format that a result can have: those of up to 32 bits.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Format::parse_source(text)?.for_a_result()
    }
}

impl Format {
    /// Reads a format as the key `from` does, so that binary64 and int64 are formats too.
    pub fn parse_source(text: &str) -> Result<Self, Error> {
        if text.trim_start().starts_with('{') { yaml::format(text) } else { Self::from_name(text) }
    }
}
