//! Compares the datapath with the definition on every input.
