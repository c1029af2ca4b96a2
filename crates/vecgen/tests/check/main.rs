//! Tests of `vecgen check`, through the real binary.

mod accounts;
mod designs;
mod false_pass;
mod forms;
mod outside_data;
mod page;
mod reported;
mod run;
mod scale;
#[path = "../support/mod.rs"]
mod support;
