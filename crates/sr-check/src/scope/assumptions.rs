//! The inputs that a user's clauses admit.
//!
//! A clause on an operand comes down to a few ranges of codes, which a simulation tests and a proof
//! turns into comparators. A clause on the exact result asks `sr-ref`.

use std::{borrow::Cow, fmt, ops::RangeInclusive};

use serde::{Serialize, Serializer};
use sr_ref::{Reference, ResultRange};
use sr_spec::{Batch, Field, Role, Row, Spec, UnitKind};
use sr_vectors::Logged;

use super::clause::{AssumptionError, Clause, Condition};

type Codes = Vec<RangeInclusive<u64>>;

/// What a user assumes of a unit's inputs. The default assumes nothing.
///
/// | clause | admits |
/// |---|---|
/// | `no-nan`, `no-infinity`, `no-subnormal`, `no-zero` | any other operand |
/// | `finite` | neither a NaN nor an infinity |
/// | `no-negative` | an operand whose sign bit is clear |
/// | `0.25..1e3` | an operand of such a magnitude, the ends included |
/// | `no-overflow` | an exact result that is no finite number beyond the target's greatest |
/// | `no-underflow` | an exact result that is not between zero and the target's least normal |
///
/// A clause holds for every lane of every operand, or of one, as in `a:finite`. In a block, the exact
/// results are the elements divided by their scale.
#[derive(Debug, Clone, Default)]
pub struct Assumptions {
    clauses: Vec<Clause>,
    /// Each input field that is constrained, with the admitted codes of one of its lanes.
    codes: Vec<(usize, Codes)>,
    /// The definition, if a clause speaks of the exact result.
    reference: Option<Box<Reference>>,
}

impl Assumptions {
    /// Reads `clauses` for the unit of `spec`. One text may hold several, with commas between.
    ///
    /// It is an error if they leave an operand no value. Whether any of those values also meet the
    /// clauses on the result is for the caller to find out.
    pub fn new(
        spec: &Spec,
        clauses: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, AssumptionError> {
        let mut assumptions = Self::default();
        for list in clauses {
            for text in list.as_ref().split(',') {
                let clause: Clause = text.parse()?;
                if !assumptions.clauses().contains(&clause.to_string()) {
                    check_operand(spec, &clause)?;
                    assumptions.clauses.push(clause);
                }
            }
        }
        for (index, field) in spec.signature().inputs().iter().enumerate() {
            let Some(codes) = admitted_codes(field, &assumptions.clauses) else { continue };
            if codes.is_empty() {
                return Err(AssumptionError(format!(
                    "the assumptions ({assumptions}) leave no vector: no value of {} meets them",
                    field.name()
                )));
            }
            assumptions.codes.push((index, codes));
        }
        if assumptions.no_overflow() || assumptions.no_underflow() {
            if spec.groups().len() > 1 || spec.product().is_some() {
                return Err(AssumptionError(
                    "no-overflow and no-underflow speak of one exact result, and this unit rounds \
                     on the way to it; assume a range of magnitudes instead, as in 0.25..4"
                        .to_owned(),
                ));
            }
            assumptions.reference = Some(Box::new(Reference::new(spec)));
        }
        Ok(assumptions)
    }

    /// Each clause that a report may suggest for `spec`, alone, the plainest first.
    ///
    /// Ranges are not among them, since some range leaves out nearly any set of wrong vectors.
    pub(crate) fn candidates(spec: &Spec) -> Vec<Self> {
        const OF_OPERANDS: [&str; 6] =
            ["no-nan", "no-infinity", "finite", "no-subnormal", "no-zero", "no-negative"];
        let mut clauses = OF_OPERANDS.map(str::to_owned).to_vec();
        clauses.extend(["no-overflow", "no-underflow"].map(str::to_owned));
        let operands = operand_names(spec);
        if operands.len() > 1 {
            for operand in operands {
                clauses.extend(OF_OPERANDS.map(|clause| format!("{operand}:{clause}")));
            }
        }
        clauses.iter().filter_map(|clause| Self::new(spec, [clause]).ok()).collect()
    }

    /// Whether nothing is assumed.
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    /// Each clause as text, which [`new`](Self::new) reads back.
    pub fn clauses(&self) -> Vec<String> {
        self.clauses.iter().map(Clause::to_string).collect()
    }

    /// The admitted codes of one lane of the signature's `field`, in rising order. `None` if no
    /// clause speaks of that field.
    pub fn codes(&self, field: usize) -> Option<&[RangeInclusive<u64>]> {
        self.codes.iter().find(|(index, _)| *index == field).map(|(_, codes)| codes.as_slice())
    }

    /// Whether `no-overflow` is assumed.
    pub fn no_overflow(&self) -> bool {
        self.clauses.iter().any(|clause| clause.condition == Condition::NoOverflow)
    }

    /// Whether `no-underflow` is assumed.
    pub fn no_underflow(&self) -> bool {
        self.clauses.iter().any(|clause| clause.condition == Condition::NoUnderflow)
    }

    /// Whether vector number `index` of `batch` meets every clause.
    pub fn admits(&self, batch: &Batch, index: usize) -> bool {
        let code = |field, lane| batch.lane(index, field, lane).low_u64();
        self.admits_inputs(batch.signature().fields(), code)
    }

    /// Whether `row` meets every clause.
    pub fn admits_row(&self, row: &Row) -> bool {
        self.admits_inputs(row.signature().fields(), |field, lane| row.lane(field, lane).low_u64())
    }

    /// For each vector of `batch`, whether it meets every clause.
    pub fn admitted(&self, batch: &Batch) -> Vec<bool> {
        (0..batch.len()).map(|index| self.admits(batch, index)).collect()
    }

    /// The vectors of `logged` that meet every clause. There may be none.
    pub fn filter<'a>(&self, logged: &'a Logged) -> Cow<'a, Logged> {
        if self.is_empty() {
            return Cow::Borrowed(logged);
        }
        Cow::Owned(logged.filtered(&self.admitted(logged.batch())))
    }

    /// Whether one lane of `field` may hold `code`.
    #[doc(hidden)]
    pub fn admits_code(&self, field: usize, code: u64) -> bool {
        self.codes(field).is_none_or(|codes| codes.iter().any(|range| range.contains(&code)))
    }

    /// The lanes of `row` whose exact result breaks a clause.
    #[doc(hidden)]
    pub fn lanes_out_of_range(&self, row: &Row) -> Vec<usize> {
        self.results_out_of_range(|field, lane| row.lane(field, lane).low_u64())
    }

    /// `code` gives the value of a field's lane.
    fn admits_inputs(&self, fields: &[Field], code: impl Fn(usize, usize) -> u64) -> bool {
        let operands_are_admitted = self.codes.iter().all(|&(field, _)| {
            (0..fields[field].lanes()).all(|lane| self.admits_code(field, code(field, lane)))
        });
        operands_are_admitted && self.results_out_of_range(code).is_empty()
    }

    fn results_out_of_range(&self, code: impl Fn(usize, usize) -> u64) -> Vec<usize> {
        let Some(reference) = &self.reference else { return Vec::new() };
        let spec = reference.spec();
        let lanes = 0..spec.lane_count();
        let is_out = |range| match range {
            ResultRange::Underflow => self.no_underflow(),
            ResultRange::Within => false,
            ResultRange::Overflow => self.no_overflow(),
        };
        match spec.kind() {
            UnitKind::Block(scaling) => {
                let elements: Vec<u64> = lanes.clone().map(|lane| code(0, lane)).collect();
                let scale_operand = scaling.operand().map_or(0, |_| code(1, 0) as u32);
                let scale = reference.scale(&elements, scale_operand);
                lanes
                    .filter(|&lane| is_out(reference.element_range(elements[lane], &scale)))
                    .collect()
            }
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot => {
                let operands = |lane| -> Vec<_> {
                    spec.operand_lanes(lane).map(|(field, lane)| code(field, lane)).collect()
                };
                lanes.filter(|&lane| is_out(reference.result_range(&operands(lane)))).collect()
            }
        }
    }
}

/// The clauses, with commas between.
impl fmt::Display for Assumptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.clauses().join(", "))
    }
}

/// A list of the clauses.
impl Serialize for Assumptions {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.clauses().serialize(serializer)
    }
}

fn operand_names(spec: &Spec) -> Vec<String> {
    let signature = spec.signature();
    let operands = signature.inputs().iter().filter(|field| field.role() == Role::Operand);
    operands.map(|field| field.name().to_owned()).collect()
}

/// Fails if `clause` names an operand that the unit lacks.
fn check_operand(spec: &Spec, clause: &Clause) -> Result<(), AssumptionError> {
    let names = operand_names(spec);
    match &clause.operand {
        Some(name) if !names.contains(name) => Err(AssumptionError(format!(
            "cannot assume `{clause}`: the unit has no operand `{name}`; it has {}",
            names.join(", ")
        ))),
        _ => Ok(()),
    }
}

/// The codes that one lane of `field` may hold, if any of `clauses` speaks of it.
fn admitted_codes(field: &Field, clauses: &[Clause]) -> Option<Codes> {
    let format = field.format().filter(|_| field.role() == Role::Operand)?;
    let applies = |clause: &&Clause| {
        !clause.condition.is_of_result()
            && clause.operand.as_ref().is_none_or(|name| name == field.name())
    };
    let conditions: Vec<_> =
        clauses.iter().filter(applies).map(|clause| clause.condition).collect();
    if conditions.is_empty() {
        return None;
    }
    let mut admitted = Codes::new();
    for class in format.codes_by_class() {
        let narrowed =
            conditions.iter().try_fold(class, |codes, condition| condition.narrow(format, codes));
        let Some(codes) = narrowed else { continue };
        match admitted.last_mut() {
            Some(last) if last.end() + 1 == *codes.start() => *last = *last.start()..=*codes.end(),
            _ => admitted.push(codes),
        }
    }
    Some(admitted)
}
