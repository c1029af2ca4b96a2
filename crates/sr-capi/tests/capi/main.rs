//! The library as its users meet it: from C, from C++ and from SystemVerilog.

mod docs;
mod header;
mod programs;
mod results;
mod scoreboard;
mod tools;
mod units;
