//! The stochastic rounding datapath: bit-exact model, traces and SystemVerilog.
