//! The hand-written two's complement rounder and dot product.

use crate::bench::Bench;

const Q15: &str = "--from sfix32_En15 --to sfix16_En7 q15_round_sr.sv";
const DOT: &str = "--op dot --terms 4 --a e5m2 --to fp16 --bits 8 --count 3000 dot4_sr.sv";

#[test]
#[ignore = "needs iverilog and yosys"]
fn a_twos_complement_rounder_is_proved_unless_its_sum_is_a_bit_short() {
    let bench = Bench::new();
    bench.run(&format!("vecgen prove {Q15}")).gives(0, "equals the model on all 2^40");
    bench.run(&format!("vecgen prove {Q15} --round-on magnitude")).gives(1, "A counterexample");
    for command in ["prove", "sim"] {
        bench.run(&format!("vecgen {command} {Q15} --param EXTENDS=0")).gives(1, "FAIL");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_dot_product_passes_under_its_own_window_alone() {
    let bench = Bench::new();
    bench.run(&format!("vecgen sim {DOT} --window 16")).gives(0, "PASS");
    bench.run(&format!("vecgen sim {DOT} --window 17")).gives(1, "window: 16");
}
