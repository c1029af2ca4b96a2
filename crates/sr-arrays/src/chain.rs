//! A long inner product through a unit that adds a few products at a time.
//!
//! ```text
//!            a[0..T] b[0..T]   a[T..2T] b[T..2T]        the rest, and zeros
//!                  │                  │                         │
//!       c ───► instruction ─ y ─► instruction ─ y ─ … ─► instruction ───► y
//! ```
//!
//! What is handed on depends on the format of `c`:
//!
//! | `c` is | the next `c` is |
//! |---|---|
//! | the target | the result |
//! | `via`, and not the target | the sum in `via`, so only the last instruction converts |
//! | any other that holds the target's values | the result, widened |
//!
//! `relu` acts on the last instruction alone, as it does on a dot product's last step.

use std::ops::Range;

use sr_spec::{Batch, Draft, Format, Operator, Role, Spec, Specials, Unit, UnitKind, Zeros};

use crate::error::{Error, require};

/// The field `c` follows `a` and `b`.
const C: usize = 2;

/// The units that one spec's inner products of any length go through.
#[derive(Debug, Clone)]
pub struct Chain<U> {
    pub(crate) spec: Spec,
    last: U,
    /// For each instruction before the last, if that is another unit.
    earlier: Option<U>,
    /// From a result to the next `c`, if their formats differ. Or why there is no way.
    widening: Result<Option<U>, Error>,
    /// A faster chain that gives the same results, as long as every factor is finite.
    finite: Option<Box<Self>>,
}

/// What one instruction of a chain is to be given.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Instruction {
    /// The numbers of its products. The lanes of `a` and `b` beyond them hold zeros.
    pub products: Range<usize>,
    /// How many instructions before it took a random operand.
    pub earlier_draws: usize,
}

impl<U: Unit> Chain<U> {
    /// `model` makes the unit of a spec. Fails unless `spec` is a dot product or an FMA.
    pub fn new(spec: &Spec, model: impl Fn(&Spec) -> U) -> Result<Self, Error> {
        let adds_products = match spec.kind() {
            UnitKind::Dot | UnitKind::Operation(Operator::Fma) => true,
            UnitKind::Operation(Operator::Add | Operator::Sub | Operator::Mul) => false,
            UnitKind::Converter | UnitKind::Block(_) => false,
        };
        require!(
            adds_products,
            "a matrix product needs `op: dot` or `op: fma`, such as the profile h100-dot-fp16-binary32"
        );
        let spec = as_fma(spec).unwrap_or_else(|| spec.clone());
        let finite = without_special_factors(&spec).and_then(|spec| Self::of(&spec, &model).ok());
        Ok(Self { finite: finite.map(Box::new), ..Self::of(&spec, &model)? })
    }

    fn of(spec: &Spec, model: &impl Fn(&Spec) -> U) -> Result<Self, Error> {
        let addend = spec.operands().get(C).copied();
        let earlier = match spec.steps() {
            Some([sum, _]) if addend == spec.via() && addend != Some(spec.target()) => sum,
            _ => spec.with("relu", "false").map_err(unsuited)?,
        };
        let widening = widening(earlier.target(), addend, spec.terms());
        Ok(Self {
            spec: spec.clone(),
            last: model(spec),
            earlier: (earlier != *spec).then(|| model(&earlier)),
            widening: widening.map(|conversion| conversion.as_ref().map(model)),
            finite: None,
        })
    }

    /// The chain to use if no element of `a` or `b` is an infinity or a NaN.
    pub fn for_finite_factors(&self) -> &Self {
        self.finite.as_deref().unwrap_or(self)
    }

    /// How many instructions add `length` products. Fails if they are several, and cannot be joined.
    pub fn instructions(&self, length: usize) -> Result<usize, Error> {
        match (length.div_ceil(self.spec.terms()), &self.widening) {
            (2.., Err(error)) => Err(error.clone()),
            (count, _) => Ok(count.max(1)),
        }
    }

    /// How many of those instructions take a random operand.
    pub fn draws(&self, length: usize) -> Result<usize, Error> {
        Ok((self.instructions(length)? - 1) * draws_of(self.earlier()) + draws_of(&self.last))
    }

    /// The unit of each instruction before the last.
    fn earlier(&self) -> &U {
        self.earlier.as_ref().unwrap_or(&self.last)
    }

    /// Runs `count` inner products of `length` products side by side, and gives the vectors of the
    /// last instruction. If `needs_flags`, their flags are those of all instructions.
    ///
    /// `feed` fills `a`, `b` and any `r`. It may fill the first instruction's `c`, which is else 0.
    pub fn run(
        &self,
        count: usize,
        length: usize,
        needs_flags: bool,
        mut feed: impl FnMut(&Instruction, &mut Batch) -> Result<(), Error>,
    ) -> Result<Batch, Error> {
        let (instructions, terms) = (self.instructions(length)?, self.spec.terms());
        let mut batch = Batch::new(self.earlier().signature(), count);
        let (mut sums, mut flags) = (vec![0; count], vec![0; count]);
        for index in 0..instructions {
            let is_last = index + 1 == instructions;
            let unit = if is_last { &self.last } else { self.earlier() };
            if is_last {
                // A new batch also has the zeros that pad this instruction.
                batch = Batch::new(unit.signature(), count);
            }
            if index > 0 {
                batch.field_mut(C)[0].copy_from_slice(&sums);
            }
            let products = index * terms..length.min((index + 1) * terms);
            let earlier_draws = index * draws_of(self.earlier());
            feed(&Instruction { products, earlier_draws }, &mut batch)?;

            let y = unit.signature().inputs().len();
            if needs_flags {
                unit.fill(&mut batch);
                for (all, raised) in flags.iter_mut().zip(batch.field_mut(y + 1)[0].iter_mut()) {
                    *all |= *raised;
                    *raised = *all;
                }
            } else {
                unit.fill_without_flags(&mut batch);
            }
            if !is_last {
                self.hand_on(&batch.field(y)[0], &mut sums);
            }
        }
        Ok(batch)
    }

    fn hand_on(&self, results: &[u32], sums: &mut [u32]) {
        let Ok(Some(conversion)) = &self.widening else { return sums.copy_from_slice(results) };
        let mut batch = Batch::new(conversion.signature(), results.len());
        batch.field_mut(0)[0].copy_from_slice(results);
        conversion.fill_without_flags(&mut batch);
        sums.copy_from_slice(&batch.field(1)[0]);
    }
}

/// 1 if the unit takes a random operand, and else 0.
fn draws_of(unit: &impl Unit) -> usize {
    usize::from(unit.signature().with_role(Role::Random).is_some())
}

/// The FMA that equals a one-term dot product. Its adder keeps a sticky bit where the dot product's
/// keeps every bit, so it is many times as fast.
fn as_fma(spec: &Spec) -> Option<Spec> {
    if spec.terms() > 1
        || spec.keep().is_some()
        || spec.window().is_some()
        || spec.zeros() != Zeros::Ieee
    {
        return None;
    }
    // This drops the keys that only a dot product takes.
    let mut fma = Draft::default();
    fma.set("op", "fma").ok()?;
    spec.draft().in_mode(fma).finish().ok()
}

/// `spec` with factors in formats that have the same finite codes, and no infinity or NaN. To look
/// for those is a third of a dot product's work. An FMA has loops compiled for the named formats.
fn without_special_factors(spec: &Spec) -> Option<Spec> {
    if spec.kind() != UnitKind::Dot {
        return None;
    }
    let mut keys = spec.draft();
    for (key, format) in ["a", "b"].into_iter().zip(spec.operands()) {
        if format.specials() != Specials::None && format.is_signed() {
            let (exponent, fraction) = (format.exponent_bits(), format.fraction_bits());
            let fields = format!("exponent-bits: {exponent}, fraction-bits: {fraction}");
            keys.set(key, &format!("{{{fields}, bias: {}, specials: none}}", format.bias()))
                .ok()?;
        }
    }
    keys.finish().ok()
}

/// The exact conversion from a `result` to the next `addend`, if one is needed.
fn widening(result: Format, addend: Option<Format>, terms: usize) -> Result<Option<Spec>, Error> {
    let refusal = |cause: String| {
        Error::Unsuited(format!(
            "more than {terms} products take several instructions, but {cause}; set `c: {result}`"
        ))
    };
    let addend = addend.ok_or_else(|| refusal("this unit has no `c` to join them".to_owned()))?;
    if addend == result {
        return Ok(None);
    }
    if addend.width() > u32::BITS || !addend.holds_every_value_of(result) {
        return Err(refusal(format!("a result in {result} cannot be the next `c`, in {addend}")));
    }
    let nan = if addend.specials() == Specials::Ieee { "payload" } else { "canonical" };
    let keys = format!("{{from: {result}, to: {addend}, rule: rne, nan: {nan}}}");
    keys.parse().map(Some).map_err(unsuited)
}

fn unsuited(error: sr_spec::Error) -> Error {
    Error::Unsuited(error.to_string())
}
