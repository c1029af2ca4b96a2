//! Stochastic rounding from its definitions, on exact numbers.
