//! Grades vectors.
