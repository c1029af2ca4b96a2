//! Tests of `compare` and `diagnose`.

mod any_nan;
mod assumptions;
mod compare;
mod diagnose;
mod faults;
mod faulty_model;
mod full_copy;
mod logs;
