//! The datapath against the definition.

mod back_ends;
mod blocks;
mod brute_force;
mod dot;
mod fixed_point;
mod ideal;
mod operations;
mod outside_data;
mod p3109;
mod specs;
mod sweeps;
mod vendors;
