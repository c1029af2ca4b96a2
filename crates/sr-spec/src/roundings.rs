//! The simpler specs that a unit is made of: a lane's, and one for each of its roundings.

use crate::{
    Align, Flush, FlushAt, Format, Nan, Op, Overflow, RoundOn, Rule, Scaling, Spec, SrZero,
    Tininess, Zeros,
};

impl Spec {
    /// The two roundings that [`via`](Self::via) stands for, each of one plain lane: the operation
    /// into that format, and the conversion from it. The second need not narrow.
    pub fn steps(&self) -> Option<[Self; 2]> {
        let via = self.via?;
        let overflow = match self.overflow {
            _ if via.is_fixed() => Overflow::Saturate,
            Overflow::Infinity => Overflow::Infinity,
            _ => Overflow::Ieee,
        };
        let first = Self {
            via: None,
            via_rule: Rule::Rne,
            rule: self.via_rule,
            bits: 0,
            overflow,
            nan: if let Nan::Code(_) = self.nan { Nan::Canonical } else { self.nan },
            flush: Flush::of(self.flush.inputs(), false),
            align: Align::Target,
            narrow_range: false,
            ..self.inner_rounding(via)
        };
        let second = Self {
            op: Op::Convert,
            operands: vec![via],
            flush: Flush::of(false, self.flush.outputs()),
            ..self.without_sum()
        };
        Some([first.settled().lane(), second.settled().lane()])
    }

    /// What each lane does, as a [plain](Self::is_plain) spec. In a block, that is an element's
    /// last cast: a conversion of what its scale makes of it.
    #[must_use]
    pub fn lane(&self) -> Self {
        let mut lane = Self {
            operands: self.operands.clone(),
            block: None,
            scaling: None,
            sr_zero: SrZero::Recipe,
            operand_bits: self.bits,
            lane_bits: self.target.width(),
            lanes: vec![(0..self.bits).collect()],
            ..*self
        };
        if self.scaling.is_some_and(Scaling::is_recipe) {
            lane.operands[0] = Format::BINARY32;
            lane.flush = Flush::of(false, self.flush.outputs());
        }
        lane
    }

    /// The multiplier that rounds each product to the format `product`, if there is one.
    #[doc(hidden)]
    pub fn product_rounding(&self) -> Option<Self> {
        let sum = self.steps().map_or_else(|| self.clone(), |[first, _]| first);
        let rounding = sum.inner_rounding(self.product?).without_sum();
        Some(
            Self { op: Op::Mul, operands: self.operands[..2].to_vec(), ..rounding }
                .settled()
                .lane(),
        )
    }

    /// The keys under which a dot product rounds a step's sum, unless that is its result.
    #[doc(hidden)]
    pub fn step_rounding(&self) -> Self {
        self.steps().map_or_else(|| self.inner_rounding(self.target).lane(), |[first, _]| first)
    }

    /// These keys for a rounding into `format` whose result stays inside the unit.
    fn inner_rounding(&self, format: Format) -> Self {
        let inner = Self { target: format, relu: false, zeros: Zeros::Ieee, ..self.clone() };
        if format == self.target {
            return inner;
        }
        let overflow = match self.overflow {
            suited if format.overflow_choices().contains(&suited) => suited,
            _ => format.overflow_choices()[0],
        };
        let nan = if let Nan::Code(_) = self.nan { Nan::Canonical } else { self.nan };
        Self { overflow, nan, narrow_range: false, ..inner }
    }

    /// Without the keys that say how terms are added.
    fn without_sum(&self) -> Self {
        Self {
            via: None,
            via_rule: Rule::Rne,
            window: None,
            terms: 1,
            group: 1,
            product: None,
            keep: None,
            zero_exponent: None,
            ..self.clone()
        }
    }

    /// With each key that can make no difference at its default, so that equal units are equal.
    pub(crate) fn settled(mut self) -> Self {
        let mut formats = self.operands.iter().copied().chain(self.via).chain(self.product);
        let is_chained = self.group < self.terms && !self.target.is_fixed();
        let reads_floats = is_chained || formats.any(|format| !format.is_fixed());
        let has_float_products = self.product.is_some_and(|format| !format.is_fixed());
        let writes_floats = has_float_products || !self.target.is_fixed();
        self.flush =
            Flush::of(self.flush.inputs() && reads_floats, self.flush.outputs() && writes_floats);
        if !self.flush.outputs() {
            self.flush_at = FlushAt::After;
        }
        if !writes_floats {
            self.align = Align::Target;
        }
        if !writes_floats && self.via.is_none_or(Format::is_fixed) {
            self.tininess = Tininess::Before;
        }
        if !self.takes_round_on() {
            self.round_on = RoundOn::Magnitude;
        }
        if self.target.is_fixed() && !matches!(self.nan, Nan::Code(_)) {
            self.nan = Nan::Canonical;
        }
        self.narrow_range &= self.target.is_signed();
        self
    }
}
