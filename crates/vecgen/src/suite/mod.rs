//! Suites: which inputs a converter is given.

mod directed;
mod probe;
