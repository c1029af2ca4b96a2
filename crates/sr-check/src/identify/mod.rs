//! Finds the spec that fits a log.
