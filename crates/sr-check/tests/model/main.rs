//! The datapath against the definition.

mod brute_force;
mod outside_data;
mod readings;
mod specs;
