//! Compares a log with the model.
