//! The datapath's own surface: traces, RTL text and slices, and its agreement with APFloat.
//! `sr-check` compares it with the definition.

mod apfloat;
mod loops;
mod operations;
mod rtl;
mod slices;
mod traces;

use sr_hw::Converter;

const TARGETS: [&str; 7] = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];

fn converter(keys: &str) -> Converter {
    Converter::new(&format!("{{{keys}}}").parse().unwrap())
}
