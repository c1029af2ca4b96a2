//! The coverage model of an adder, a multiplier or an FMA.
//!
//! `group` names the bins, and `observe` defines them. They speak of the exact result and of its
//! terms, so they fit any design.

mod exact_sum;
mod group;
mod observe;

pub(super) use group::{Cross, Group, Shift, describe, effective, is_chain_binned, is_near_an_end};
pub(super) use observe::Evaluated;
