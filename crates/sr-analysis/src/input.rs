//! Checks that a user's values can enter a format.

use sr_spec::Flags;

use crate::{Arithmetic, Error, error::require};

/// `first` is the place of `values[0]` in its tensor.
pub(crate) fn require_all_held(
    arithmetic: &Arithmetic,
    values: &[f64],
    first: u64,
) -> Result<(), Error> {
    values.iter().zip(first..).try_for_each(|(&value, index)| {
        require_held(arithmetic, value).map_err(|error| Error(format!("element {index}: {error}")))
    })
}

pub(crate) fn require_held(arithmetic: &Arithmetic, value: f64) -> Result<(), Error> {
    require!(value.is_finite(), "{value} has no rounding error; give finite numbers");
    let format = arithmetic.format();
    let end = |negative| format.decode(format.code_of(negative, format.max_rank(negative)) as u32);
    require!(
        !arithmetic.nearest(value).flags.contains(Flags::OVERFLOW),
        "{value:?} is outside {format}, which runs from {:?} to {:?}; choose smaller values or a \
         wider format",
        end(true),
        end(false)
    );
    Ok(())
}
