//! The coverage model of an adder, a multiplier or an FMA.
//!
//! `group` names the bins. `operands`, `addition` and `rounding` define them, in the order of a
//! datapath. They speak of the exact result and of its terms, so they fit any design.

mod addition;
mod anatomy;
mod describe;
mod group;
mod observe;
mod observer;
mod operands;
mod rounding;
mod sensitivity;

pub(super) use describe::{SIDES, describe, effective, zone_name};
pub(super) use group::{Group, NARROW_WORD, Shift, Zone, is_chain_binned};
pub(super) use observe::Case;
