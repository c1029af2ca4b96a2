//! The manual's pages and the help are true, and the small commands work.

mod explain;
mod pages;
#[path = "../support/mod.rs"]
mod support;
mod surface;
