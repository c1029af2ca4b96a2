//! Tests of `vecgen check`, through the real binary.

mod accounts;
mod designs;
mod false_pass;
mod forms;
mod line_formats;
mod outside_data;
mod page;
mod print_formats;
mod reported;
mod run;
mod scale;
mod signed_decimals;
mod simulator_logs;
#[path = "../support/mod.rs"]
mod support;
mod toy;
mod unjudged;
mod wrapped;
