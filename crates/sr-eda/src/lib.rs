//! Testbenches, simulation and formal proof for stochastic rounding RTL.
