//! Blocks to quantise again and again, for a unit whose random word is hidden.
//!
//! One element of each block sets its scale to 1. The others are then the probes of its last cast.

use sr_ref::Dyadic;
use sr_spec::{Row, Scaling, Spec};

use crate::plan::{Error, List, Source};

/// The `amax` at which the NVFP4 recipes scale the tensor by 1.
const NEUTRAL_AMAX: f32 = 2688.0;

/// `of_cast` gives the repeated probes of a converter.
pub(super) fn repeated(
    spec: &Spec,
    scaling: Scaling,
    of_cast: impl Fn(&Spec) -> Result<List, Error>,
) -> Result<List, Error> {
    let (source, target, signature) = (spec.source(), spec.target(), spec.signature());
    let cast = spec
        .lane()
        .with("from", &source.to_string())
        .map_err(|error| Error::Unsuited(error.to_string()))?;
    let batch = of_cast(&cast)?.first_inputs(&cast.signature(), u64::MAX);
    let mut codes: Vec<u64> = (0..batch.len()).map(|row| batch.lane(row, 0, 0).low_u64()).collect();

    // Every MX rule gives the top binade's first value the scale 1, and every recipe gives it to max.
    let greatest = match scaling.is_recipe() {
        true => Dyadic::of_code(target, target.max_code().into()),
        false => Some(Dyadic::power(target.max_exponent())),
    };
    let greatest =
        greatest.and_then(|value| value.to_code(source)).unwrap_or(source.max_magnitude());
    let greatest = (scaling != Scaling::Given).then_some(greatest);
    codes.retain(|&code| {
        greatest.is_none_or(|greatest| {
            source.split(code).value().abs() < source.split(greatest).value()
        })
    });

    let lanes = spec.lane_count();
    let free_lanes = lanes - usize::from(greatest.is_some());
    let mut next_codes = codes.iter().copied().cycle();
    let mut blocks = Vec::new();
    for number in 0..codes.len().div_ceil(free_lanes) {
        let mut row = Row::new(&signature);
        for lane in 0..lanes {
            let code = greatest.filter(|_| lane == number % lanes).or_else(|| next_codes.next());
            row.set_lane(0, lane, code.unwrap_or_default().into());
        }
        if scaling.operand().is_some() {
            row.set_lane(
                1,
                0,
                if scaling.is_recipe() { NEUTRAL_AMAX } else { 1.0 }.to_bits().into(),
            );
        }
        blocks.push((row, "how far r reaches".to_owned()));
    }
    Ok(List::new(&signature, blocks))
}
