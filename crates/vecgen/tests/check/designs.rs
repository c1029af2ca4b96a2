//! Faulty RTL, simulated on the directed suite: the diagnosis must name the fault that was planted,
//! or no cause where it knows none.

use rayon::prelude::*;

use crate::run::{Folder, Run};

/// A right design: its spec, and the macros of `narrow.sv` that differ from `DEFAULTS`.
#[derive(Clone, Copy)]
struct Design(&'static str, &'static [&'static str]);

const DEFAULTS: &str = "SATURATE=0 TOWARD_ZERO=0 HAS_INF=0 ONE_ZERO=0";
const E4M3: &str = "EW=4 MW=3 BIAS=7 MAX=8'h7e INF=8'h7f NAN=8'h7f";
const E5M2: &str = "EW=5 MW=2 BIAS=15 MAX=8'h7b INF=8'h7c NAN=8'h7e HAS_INF=1";
const FP16: &str = "EW=5 MW=10 BIAS=15 MAX=16'h7bff INF=16'h7c00 NAN=16'h7e00 HAS_INF=1";
const BF16: &str = "EW=8 MW=7 BIAS=127 MAX=16'h7f7f INF=16'h7f80 NAN=16'h7fc0 HAS_INF=1";
const E2M1: &str = "EW=2 MW=1 BIAS=1 MAX=4'h7 INF=4'h7 NAN=4'h7";
const FNUZ: &str = "EW=4 MW=3 BIAS=8 MAX=8'h7f INF=8'h80 NAN=8'h80 ONE_ZERO=1";
const SR: &str = "STOCHASTIC= RULE=sum[16]";
const RNE: &str = "RULE=guard&&(sticky||kept[0])";

const E4M3_SR: Design =
    Design("--to e4m3 --bits 16 --overflow saturate", &[E4M3, SR, "SATURATE=1"]);
const E4M3_SR_NO_FLAGS: Design = Design("--to e4m3 --bits 16 --no-flags", &[E4M3, SR]);
const E4M3_RNE: Design = Design("--to e4m3 --rule rne", &[E4M3, RNE]);
const E4M3_RNE_NO_FLAGS: Design = Design("--to e4m3 --rule rne --no-flags", &[E4M3, RNE]);
const E5M2_SR: Design = Design("--to e5m2 --bits 16", &[E5M2, SR]);
const FP16_SR: Design = Design("--to fp16 --bits 16", &[FP16, SR]);
const FP16_RNE: Design = Design("--to fp16 --rule rne", &[FP16, RNE]);
const FP16_RTZ: Design = Design("--to fp16 --rule rtz", &[FP16, "RULE=0 TOWARD_ZERO=1"]);
const BF16_SR: Design = Design("--to bf16", &[BF16, SR]);
const BF16_COMPARE: Design =
    Design("--to bf16 --rule sr-compare", &[BF16, "STOCHASTIC= RULE=trailing>word"]);
const E2M1_RNE: Design = Design("--to e2m1 --rule rne", &[E2M1, RNE]);
const FNUZ_RNE: Design = Design("--to e4m3fnuz --rule rne", &[FNUZ, RNE]);
const PACKED: Design = Design("--profile blackwell-e4m3x4", &[E4M3, SR, "SATURATE=1 FOUR_LANES="]);

/// A design, some of its text, what replaces that, and what every cause named must say.
type Planted = (Design, &'static str, &'static str, &'static [&'static str]);

#[rustfmt::skip]
const KNOWN: &[Planted] = &[
    // From bug reports.
    (BF16_SR, "y = is_nan ? `NAN :", "y = is_nan ? (x + r) >> 16 :", &["increment is added to a NaN"]),
    (BF16_SR, "is_nan ? `NAN :", "is_nan ? x[31:16] :", &["NaN is truncated"]),
    (FP16_RTZ, "is_inf ? infinity", "is_inf ? too_big", &["infinity is treated as overflow", "`overflow: saturate`"]),
    (BF16_COMPARE, "trailing>word", "trailing>=word", &["exact values move"]),
    (BF16_COMPARE, "trailing>word", "word>trailing", &["comparison is inverted"]),
    (E5M2_SR, "trailing + word;", "(rest[60:40] + 22'd0 + word) >> 5;", &["sits too low"]),
    (FP16_SR, "up = `RULE", "up = kept != 0 && `RULE", &["no rounding below the least subnormal"]),
    (E4M3_RNE, "{field, kept[MW-1:0]} + up", "(field << MW) | ({1'b0, kept[MW-1:0]} + up)", &["carry into the exponent"]),
    (FP16_SR, "{field, kept[MW-1:0]} + up", "{field, kept[MW-1:0] + up}", &["carry into the exponent"]),
    (E2M1_RNE, "{sig, 40'b0} >> shift", "{sig >> shift, 40'b0}", &["sticky bits are lost"]),
    (E4M3_SR, "depth > 40 ? 6'd40 : depth[5:0]", "depth[4:0]", &["shift count"]),
    (E4M3_SR, "over ? too_big", "over ? limit | 1", &["saturation lands on the NaN code"]),
    (E4M3_RNE, "over ? too_big", "rounded >= 'h78 ? {sign, 7'h78}", &["top binade"]),
    (FNUZ_RNE, "sign && !(`ONE_ZERO && rounded == 0)", "sign", &["negative underflow"]),
    (E4M3_RNE_NO_FLAGS, "{sig, 40'b0} >> shift", "{sig[23:13] + (sig[12] && (sig[13] || sig[11:0] != 0) && !(&sig[23:13])), 53'b0} >> shift", &["double rounding"]),
    (FP16_RNE, "!kept[MW];", "rounded[MW+9:MW] == 0;", &["tininess is read off"]),
    // Another spec.
    (E4M3_SR_NO_FLAGS, "rounded[W-1:0]}", "rounded[W-1:MW] == 0 ? 7'd0 : rounded[W-1:0]}", &["`flush: outputs`"]),
    (BF16_SR, "{e != 0, frac}", "e != 0 ? {1'b1, frac} : 24'd0", &["`flush: inputs`"]),
    (E5M2_SR, "`TOWARD_ZERO ? limit : infinity", "limit", &["`overflow: propagate`"]),
    (FP16_SR, "is_nan ? `NAN", "is_nan ? {sign, 6'h3f, frac[21:13]}", &["`nan: payload`"]),
    (E5M2_SR, "is_nan ? `NAN", "is_nan ? 8'hff", &["`nan: 0xff`"]),
    (FP16_RNE, "guard&&(sticky||kept[0])", "guard", &["`rule: rna`"]),
    (E4M3_SR, "trailing + word;", "trailing + word + rest[43];", &["`rule: sr-b`"]),
    // Wires.
    (E4M3_SR, "word     = r;", "word = {r[15:4], 4'b0};", &["only the top 12 random bits", "low 4 random bits are stuck at 0"]),
    (E5M2_SR, "word     = r;", "word = r | 16'h0040;", &["random bit 6 is stuck at 1"]),
    (FP16_SR, "word     = r;", "word = {r[15:11], r[3], r[9:4], r[10], r[2:0]};", &["bits 3 and 10 are swapped"]),
    (BF16_SR, "word     = r;", "word = ~r;", &["word is inverted", "`rule: sr-compare`"]),
    (E4M3_SR, "word     = r;", "word = r[7:0];", &["top 8 random bits are stuck at 0"]),
    (E2M1_RNE, "assign y = is_nan ? `NAN : is_inf ? infinity : over ? too_big : finite", "assign y = 4'h2 | (is_nan ? `NAN : is_inf ? infinity : over ? too_big : finite)", &["result bit 1 is stuck at 1"]),
    (FP16_RNE, "tiny && inexact,", "1'b0,", &["underflow flag is never raised"]),
    (PACKED, "r[i^15]", "r[i]", &["reversed in lane 1 and in lane 3"]),
    (PACKED, "y[15:8], f1);\n  narrow lane2 (x[95:64], r[31:16], y[23:16]", "y[23:16], f1);\n  narrow lane2 (x[95:64], r[31:16], y[15:8]", &["lanes 1 and 2 are swapped in the result"]),
];

#[rustfmt::skip]
const UNKNOWN: &[Planted] = &[
    (E4M3_SR, "word     = r;", "word = sign ? ~r : r;", &[]),
    (E5M2_SR, "up = `RULE", "up = e != 8'd127 && `RULE", &[]),
    (FP16_RNE, "10'd1 - exp", "10'd2 - exp", &[]),
    (E4M3_SR, "rounded > `MAX", "rounded >= `MAX", &[]),
    (BF16_SR, "sum      = trailing + word", "sum = {9'd0 + trailing[15:8] + word[15:8], 8'd0} ^ (guard << 16)", &[]),
    (FP16_SR, "{sign && !", "{sign && rounded != 0 && !", &[]),
    (E5M2_SR, "tiny && inexact,", "tiny && sig != 0,", &[]),
    (E4M3_RNE, "is_inf ? infinity", "is_inf ? 8'bx", &[]),
];

fn simulate(Design(spec, macros): Design, from: &str, to: &str) -> Run {
    let define = |it: &str| {
        let (name, value) = it.split_once('=').unwrap();
        format!("`undef {name}\n`define {name} {value}\n")
    };
    let settings = [DEFAULTS].iter().chain(macros).flat_map(|list| list.split(' '));
    let text = settings.map(define).collect::<String>() + include_str!("narrow.sv");
    assert!(from.is_empty() || text.matches(from).count() == 1, "`{from}` must stand once");
    let top = if text.contains("`define FOUR_LANES") { "narrow_x4" } else { "narrow" };

    let folder = Folder::new();
    folder.write("narrow.sv", text.replacen(from, to, 1));
    folder.vecgen(&format!("sim {spec} narrow.sv --top {top} --simulator icarus --json"), "")
}

/// What is amiss with the diagnosis of a planted fault.
fn complaint(&(design, from, to, accepted): &Planted) -> Option<String> {
    let run = simulate(design, from, to);
    run.gives(1, "");
    let verdict = run.json();
    let causes = verdict["diagnosis"]["causes"].as_array().unwrap().iter();
    let causes: Vec<_> = causes.map(|cause| cause["description"].as_str().unwrap()).collect();
    let is_right = |cause: &&str| accepted.iter().any(|text| cause.contains(text));
    let has_planted = accepted.first().is_none_or(|text| causes.iter().any(|it| it.contains(text)));
    (!has_planted || !causes.iter().all(is_right))
        .then(|| format!("{} with `{to}`: {causes:?}", design.0))
}

#[test]
#[ignore = "needs iverilog"]
fn the_designs_are_right_before_a_fault_is_planted() {
    let mut designs: Vec<_> = KNOWN.iter().chain(UNKNOWN).map(|planted| planted.0).collect();
    designs.sort_by_key(|design| design.0);
    designs.dedup_by_key(|design| design.0);
    designs.par_iter().for_each(|&design| simulate(design, "", "").gives(0, ""));
}

#[test]
#[ignore = "needs iverilog"]
fn planted_faults_are_named() {
    assert_eq!(KNOWN.par_iter().filter_map(complaint).collect::<Vec<_>>(), [""; 0]);
}

#[test]
#[ignore = "needs iverilog"]
fn long_run_faults_of_no_known_kind_get_no_cause() {
    assert_eq!(UNKNOWN.par_iter().filter_map(complaint).collect::<Vec<_>>(), [""; 0]);
}
