//! Units other than a converter: one that has no spec, and those that have.

use std::path::Path;

use sr_eda::{Ending, Language, Options, Settings, Simulator, Testbench};
use sr_spec::{Batch, Field, Role, Row, Signature};
use sr_vectors::{Encoder, FileFormat, Reader};

use crate::bench::Bench;

/// `y` is the ends of `wide`, XORed with `a`; and `scale` is `key`.
fn toy() -> Signature {
    let e4m3 = "e4m3".parse().unwrap();
    Signature::new([
        Field::new("a", Role::Operand, 16),
        Field::new("wide", Role::Operand, 1024),
        Field::new("key", Role::Random, 8),
        Field::new("y", Role::Result, 8).with_lanes(2).with_format(e4m3),
        Field::new("scale", Role::Scale, 8).with_format(e4m3),
    ])
    .unwrap()
}

/// Every `key` comes once, so the scale is NaN twice.
fn vectors(signature: &Signature) -> Batch {
    let mut batch = Batch::new(signature, 0);
    for key in 0..256u32 {
        let wide: Vec<_> = (1..=32u32).map(|part| (key + part).wrapping_mul(0x9e37_79b9)).collect();
        let y = (key * 257) ^ (wide[31] >> 24 << 8 | wide[0] & 0xff);
        let mut row = Row::new(signature);
        for (field, parts) in
            [&[key * 257][..], &wide, &[key], &[y], &[key]].into_iter().enumerate()
        {
            row.set_parts(field, parts);
        }
        batch.push(&row);
    }
    batch
}

/// With FAULT = 1 the top bit of `wide` is lost; with 2, `y` is 0 beside a NaN scale.
const VERILOG: &str = "
module toy #(parameter FAULT = 0) (input [15:0] a, input [1023:0] wide, input [7:0] key,
    output [15:0] y, output [7:0] scale);
  assign scale = key;
  assign y = FAULT == 2 && &key[6:0] ? 0 : a ^ {wide[1023] && FAULT != 1, wide[1022:1016], wide[7:0]};
endmodule";

const VHDL: &str = "
library ieee; use ieee.std_logic_1164.all;
entity toy is
  generic (FAULT : natural := 0);
  port (a : in std_logic_vector(15 downto 0); wide : in std_logic_vector(1023 downto 0);
        key : in std_logic_vector(7 downto 0); y : out std_logic_vector(15 downto 0);
        scale : out std_logic_vector(7 downto 0));
end;
architecture rtl of toy is begin
  scale <= key;
  y <= x\"0000\" when FAULT = 2 and key(6 downto 0) = 7x\"7f\"
    else a xor ('0' & wide(1022 downto 1016) & wide(7 downto 0)) when FAULT = 1
    else a xor (wide(1023 downto 1016) & wide(7 downto 0));
end;";

/// Each fault, whether any NaN will do, and whether the toy is then right.
const CASES: [(u32, bool, bool); 4] =
    [(0, false, true), (1, true, false), (2, false, false), (2, true, true)];

fn prepare(bench: &Bench, simulator: Simulator, fault: u32, any_nan: bool) -> Testbench {
    let (name, text) =
        if simulator == Simulator::Ghdl { ("toy.vhd", VHDL) } else { ("toy.sv", VERILOG) };
    bench.write(name, text);
    let mut settings = Settings::default();
    settings.set("files", bench.path(name).to_str().unwrap()).unwrap();
    settings.set("param", &format!("FAULT={fault}")).unwrap();
    let (signature, mut options, mut lines) = (toy(), Options::default(), Vec::new());
    options.any_nan = any_nan;
    Encoder::of_signature(&signature, FileFormat::Memh).batch(&vectors(&signature), &mut lines);
    bench.write("tb/vectors.memh", lines);
    Testbench::of_signature(&signature, &settings.finish().unwrap(), &options, Some(simulator))
        .unwrap()
}

fn logged(log: &Path) -> Vec<Row> {
    let (mut batches, mut rows) = (Reader::open(Some(log)).unwrap().results(&toy()), Vec::new());
    while let Some(logged) = batches.next_batch().unwrap() {
        rows.extend(logged.batch().rows());
    }
    rows
}

fn judges_the_toy(simulator: Simulator, cases: &[(u32, bool, bool)]) {
    for &(fault, any_nan, is_right) in cases {
        let bench = Bench::new();
        let testbench = prepare(&bench, simulator, fault, any_nan);
        let run = testbench.simulate(simulator, &bench.path("tb"), 256, |_| ()).unwrap();
        assert_eq!(run.ending, if is_right { Ending::Passed } else { Ending::Mismatched });
        assert_eq!(
            logged(&run.log.unwrap()) == vectors(&toy()).rows().collect::<Vec<_>>(),
            fault == 0
        );
    }
}

#[test]
#[ignore = "needs iverilog, ghdl and verilator"]
fn a_unit_with_no_spec_is_simulated() {
    judges_the_toy(Simulator::Icarus, &CASES);
    judges_the_toy(Simulator::Ghdl, &CASES);
    judges_the_toy(Simulator::Verilator, &CASES[3..]);
}

#[test]
#[ignore = "needs cocotb and iverilog"]
fn a_unit_with_no_spec_has_a_cocotb_test() {
    for (fault, any_nan, is_right) in CASES {
        let bench = Bench::new();
        let testbench = prepare(&bench, Simulator::Icarus, fault, any_nan);
        testbench.write(Language::Cocotb, &bench.path("tb"), 256).unwrap();
        bench
            .run("sh tb/run.sh")
            .gives(i32::from(!is_right), if is_right { "PASS: 256" } else { "are wrong" });
    }
}

#[test]
#[ignore = "needs iverilog"]
fn an_adder_is_simulated_and_its_latency_found() {
    let bench = Bench::new();
    let spec = "--op add --to fp16 --bits 8";
    bench.run(&format!("vecgen rtl {spec} --module inner -o inner.sv")).gives(0, "");
    bench.write(
        "top.sv",
        "module top(input clk, input [15:0] a, b, input [7:0] r, output reg [15:0] y);
           wire [15:0] sum; inner adder(.a(a), .b(b), .r(r), .y(sum), .flags());
           always @(posedge clk) y <= sum;
         endmodule",
    );
    let sim =
        |flags: &str| bench.run(&format!("vecgen sim {spec} --suite random --count 200 {flags}"));
    sim("").gives(0, "PASS: 200 vectors");
    sim("top.sv inner.sv --latency 1").gives(0, "PASS: 200 vectors");
    sim("top.sv inner.sv --latency 2").gives(1, "try --latency 1");
}
