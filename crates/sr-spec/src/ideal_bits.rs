//! How wide the random word must be for ideal SR: what `bits: exact` and `bits: full` come to.

use crate::{Format, Operator, Scaling, Spec, UnitKind};

/// Where the bits of a value can lie, as exponents of two.
#[derive(Clone, Copy)]
struct Span {
    /// The most significant bits that one value has.
    precision: i32,
    /// The highest leading bit.
    top: i32,
    /// The lowest bit of all.
    least: i32,
    /// Whether a value may be −2^(`top` + 1), the most negative of two's complement.
    is_fixed: bool,
}

impl Span {
    fn of(format: Format) -> Self {
        let precision = format.precision() as i32;
        let (top, least) = (format.max_exponent(), format.least_exponent());
        Self { precision, top, least, is_fixed: format.is_fixed() }
    }

    fn times(self, other: Self) -> Self {
        Self {
            precision: self.precision + other.precision,
            top: self.top + other.top + 1,
            least: self.least + other.least,
            is_fixed: self.is_fixed || other.is_fixed,
        }
    }

    /// Only sums up to the binade `ceiling` count, since the others overflow.
    fn plus(self, other: Self, ceiling: i32) -> Self {
        let with_larger = |large: Self, small: Self| {
            let plain = large.top.min(ceiling) - small.least + 1;
            // To carry out of the larger's binade, the smaller must reach its last place.
            let carried = match large.is_fixed {
                true => plain + 1,
                false => (large.precision + small.precision).min(plain + 1),
            };
            plain.max(if large.top < ceiling { carried } else { 0 }).max(large.precision + 1)
        };
        Self {
            precision: with_larger(self, other).max(with_larger(other, self)),
            top: self.top.max(other.top) + 1,
            least: self.least.min(other.least),
            is_fixed: self.is_fixed || other.is_fixed,
        }
    }

    /// The sum of `count` such values. It may have a 1 at any place.
    fn repeated(self, count: usize, ceiling: i32) -> Self {
        if count == 1 {
            return self;
        }
        let top = self.top + count.next_power_of_two().ilog2() as i32;
        Self { precision: top.min(ceiling) - self.least + 1, top, ..self }
    }
}

impl Spec {
    /// What `bits: exact` means here: the r that gives ideal SR wherever the result is normal.
    /// From fixed point to fixed point, that is the number of discarded bits.
    pub fn exact_bits(&self) -> u32 {
        let (span, target) = (self.span(), self.target);
        let discarded = match target.is_fixed() {
            true if self.has_only_fixed_operands() => target.least_exponent() - span.least,
            true => (span.precision - 1).min(target.least_exponent() - span.least),
            false => span.precision - target.precision() as i32,
        };
        let of_products = self.stochastic_products().map_or(0, |product| product.exact_bits());
        of_products.max(discarded.max(1) as u32)
    }

    /// What `bits: full` means here: the least r that gives ideal SR for every finite input.
    pub fn full_bits(&self) -> u32 {
        let discarded = (self.target.least_exponent() - self.span().least).max(0) as u32;
        let of_products = self.stochastic_products().map_or(0, |product| product.full_bits());
        self.exact_bits().max(discarded).max(of_products)
    }

    /// Whether every operand is fixed-point.
    #[doc(hidden)]
    pub fn has_only_fixed_operands(&self) -> bool {
        self.operands.iter().all(|format| format.is_fixed())
    }

    /// The positions of the highest and the lowest bit that a term of the unit, or a sum of its
    /// terms, can have before any is cut or rounded.
    #[doc(hidden)]
    pub fn exact_range(&self) -> [i32; 2] {
        let span = self.exact_span();
        [span.top + i32::from(span.is_fixed), span.least]
    }

    fn stochastic_products(&self) -> Option<Self> {
        self.product_rounding().filter(|_| self.via.is_none())
    }

    /// Of the operation's exact result. In a dot product, that is any step's.
    fn exact_span(&self) -> Span {
        let (operand, ceiling) =
            (|index| Span::of(self.operands[index]), self.target.max_exponent());
        let a: Span = operand(0);
        match self.kind() {
            UnitKind::Converter => a,
            UnitKind::Block(scaling) if scaling.is_recipe() => Span::of(Format::BINARY32),
            UnitKind::Block(_) => {
                Span { top: a.top + Scaling::E8M0_BIAS, least: a.least - Scaling::E8M0_BIAS, ..a }
            }
            UnitKind::Operation(Operator::Add | Operator::Sub) => a.plus(operand(1), ceiling),
            UnitKind::Operation(Operator::Mul) => a.times(operand(1)),
            UnitKind::Operation(Operator::Fma) => a.times(operand(1)).plus(operand(2), ceiling),
            UnitKind::Dot => {
                let product = self.product.map_or(a.times(operand(1)), Span::of);
                let products = product.repeated(self.group(), ceiling);
                let earlier_sum = self.via.unwrap_or(self.target);
                let addends =
                    [self.operands.get(2), (self.group < self.terms).then_some(&earlier_sum)];
                let sums =
                    addends.into_iter().flatten().map(|&c| products.plus(Span::of(c), ceiling));
                sums.fold(products, |widest, sum| Span {
                    precision: widest.precision.max(sum.precision),
                    top: widest.top.max(sum.top),
                    least: widest.least.min(sum.least),
                    is_fixed: widest.is_fixed || sum.is_fixed,
                })
            }
        }
    }

    /// Of the value that the last rounding is given.
    fn span(&self) -> Span {
        let mut span = self.exact_span();
        if let Some(window) = self.window {
            let places = match self.kind() {
                // A product has one more bit above its exponent, and the sum has its carries.
                UnitKind::Dot => window + 1 + (self.group() + 1).next_power_of_two().ilog2(),
                // One more for a carry out. The larger term is not cut.
                UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Block(_) => {
                    self.operands.iter().map(|term| term.precision()).fold(window, u32::max) + 1
                }
            };
            span.precision = span.precision.min(places as i32);
        }
        if let Some(keep) = self.keep {
            span.precision = span.precision.min(keep as i32);
        }
        if let Some(via) = self.via.map(Span::of) {
            span.precision = span.precision.min(via.precision);
            span.least = span.least.max(via.least);
        }
        span
    }
}
