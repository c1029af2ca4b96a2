//! Tests of the readers and writers, through the public API.

mod common;
mod damaged_logs;
mod foreign_tensors;
mod output;
mod properties;
mod saved_logs;
mod tensors;
mod written;
