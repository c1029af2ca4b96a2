//! The datapath against the definition.

mod blocks;
mod brute_force;
mod ideal;
mod operations;
mod outside_data;
mod readings;
mod specs;
mod sweeps;
