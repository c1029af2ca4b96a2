//! The solver against the simulators, on the example designs with one word of the source changed.
//!
//! `SR_SOURCE_MUTANTS=N` tries N mutants of each design.

use std::env;

use crate::bench::Bench;

/// Each word, and what a slip might put in its place.
const VERILOG: &[(&str, &str)] = &[
    ("wire ", "logic "),
    ("wire ", "wire signed "),
    ("assign ", "initial "),
    (" && ", " || "),
    (" && ", " & "),
    (" || ", " ^ "),
    (" + ", " - "),
    (" + ", " | "),
    (" - ", " + "),
    (" < ", " <= "),
    (" > ", " >= "),
    (" >> ", " >>> "),
    (" << ", " >> "),
    (" != ", " !== "),
    (" != ", " > "),
    ("'d0", "'dx"),
    ("'d0", "'d1"),
    ("'d0", "'dz"),
    ("[22", "[23"),
    ("[23", "[24"),
    (":0]", ":1]"),
    ("[3]", "[4]"),
    ("[2]", "[1]"),
    ("!", "~"),
    ("!", ""),
    (" <= ", " = "),
    ("posedge", "negedge"),
    ("(load1)", "(load2)"),
    ("(load2)", "(load3)"),
    ("(load3)", "(1)"),
    ("(load2)", "(valid[1])"),
];
const VHDL: &[(&str, &str)] = &[
    (" or ", " xor "),
    (" and ", " or "),
    (" + ", " - "),
    (" < ", " <= "),
    ("?>", "?>="),
    ("(x, r)", "(x)"),
    ("'0'", "'X'"),
    ("else 0", "else 1"),
    ("shift_left", "shift_right"),
    (": natural;", ": integer;"),
    ("unsigned(r)", "unsigned(not r)"),
    ("(22)", "(21)"),
];

/// Returns how many mutants were proved, and how many refuted.
fn campaign(file: &str, design: &str, slips: &[(&str, &str)], usual: usize) -> [usize; 2] {
    let bench = Bench::new();
    let text = bench.read(file);
    let is_code = |at: usize| {
        !["//", "--"].iter().any(|it| text[..at].rsplit('\n').next().unwrap().contains(it))
    };
    let mut mutants = Vec::new();
    for (word, slip) in slips {
        let places = text.match_indices(word).filter(|(at, _)| is_code(*at));
        mutants.extend(
            places.map(|(at, _)| format!("{}{slip}{}", &text[..at], &text[at + word.len()..])),
        );
    }
    let count =
        env::var("SR_SOURCE_MUTANTS").map_or(usual, |it| it.parse().unwrap()).min(mutants.len());
    let is_vhdl = file.ends_with(".vhd");
    let (mut proved, mut refuted) = (0, 0);
    for mutant in (0..count).map(|index| &mutants[index * mutants.len() / count]) {
        bench.write(file, mutant);
        // With Verilog the solver stands alone, so that no simulation hides its mistakes.
        let line = format!("{design} --json");
        let proof = if is_vhdl { bench.e4m3(&format!("prove {line}")) } else { bench.solve(&line) };
        let simulator = if is_vhdl { "ghdl" } else { "icarus" };
        let simulate =
            |vectors: &str| bench.e4m3(&format!("sim {design} --simulator {simulator} {vectors}"));
        if proof.code == 0 {
            proved += 1;
            let run = simulate(if is_vhdl { "--suite random --count 3000" } else { "" });
            assert!(run.code == 0 || run.stderr.contains("cannot read"), "{mutant}\n{run:?}");
        } else if proof.code == 1 {
            refuted += 1;
            let (json, is_clocked) = (proof.json(), design.contains("pipeline"));
            let [x, r] =
                ["x", "r"].map(|it| json["counterexample"][it].as_str().unwrap_or_default());
            if !is_clocked && json["cross_checked"] == false {
                bench.write("one.txt", format!("{x} {r}\n"));
                bench.write("one.memh", bench.e4m3("eval one.txt").stdout);
            }
            let run = simulate(if is_clocked || json["cross_checked"] == true {
                ""
            } else {
                "--vectors one.memh"
            });
            assert_ne!(run.code, 0, "{mutant}\n{proof:?}");
        }
    }
    eprintln!("{file}: of {count} mutants, {proved} proved, {refuted} refuted");
    [proved, refuted]
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_the_solver_and_icarus_agree_on_a_converter() {
    let [proved, refuted] = campaign("e4m3_sr.sv", "e4m3_sr.sv", VERILOG, 20);
    assert!(proved > 0 && refuted > 0);
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_the_solver_and_icarus_agree_on_a_handshake() {
    let [_, refuted] =
        campaign("e4m3_sr_pipeline.sv", "--design e4m3_sr_pipeline.yaml", VERILOG, 10);
    assert!(refuted > 0);
}

#[test]
#[ignore = "needs ghdl and yosys"]
fn the_solver_and_ghdl_agree() {
    let [_, refuted] = campaign("e4m3_sr.vhd", "e4m3_sr.vhd", VHDL, 4);
    assert!(refuted > 0);
}
