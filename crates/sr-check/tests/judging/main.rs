//! Tests of `compare` and `diagnose`.

mod compare;
mod diagnose;
mod faults;
mod logs;
