//! Sets of vectors.
