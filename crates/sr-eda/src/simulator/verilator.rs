//! Verilator.

use std::{fs, path::Path, time::Duration};

use super::launch::Launch;
use crate::{
    Design, Error, Options,
    ports::{self, Port},
    process::Step,
    render,
};

/// Up to this many vectors, a run takes far less time than the build.
const SHORT_RUN: u64 = 100_000;

/// Below this many vectors, optimising the C++ takes longer than it saves.
const WORTH_OPTIMISING: u64 = 1_000_000;

/// What `+verilator+rand+reset+` takes, to fill the unknown bits.
const ZEROS: u8 = 0;
const ONES: u8 = 1;
const RANDOM: u8 = 2;

/// A design's style is not ours to judge, so no warning stops the build. Nor does BLKANDNBLK, which
/// Verilator raises for a pipeline kept in one array, with stage 0 assigned and the rest clocked.
fn compile(design: &Design) -> Step {
    Step::new("verilator")
        .flags("--timing --timescale 1ns/1ps --relative-includes -Wno-fatal -Wno-lint -Wno-style")
        .flags("-Wno-BLKANDNBLK -Werror-MODDUP --no-MMD --Mdir verilated")
        .args([format!("+libext+{}", design.sources.extensions().join("+"))])
        .args(design.sources.verilog_options())
}

/// Verilator has no X. The value that stands in its place is left for each run to choose.
pub(super) fn build(design: &Design, files: Vec<String>, count: u64, waves: bool) -> Step {
    let level = u8::from(count >= WORTH_OPTIMISING);
    compile(design)
        .flags("--binary -j 0 --top-module sr_testbench --x-assign unique --x-initial unique")
        .flags("--assert")
        .args(["-MAKEFLAGS".to_owned(), format!("OPT_FAST=-O{level} OPT_GLOBAL=-O{level}")])
        .args(waves.then_some("--trace"))
        .args(files)
}

/// An unknown bit is tried as 0 and as 1, so it cannot pass by luck. Random values then try the
/// mixtures. Statistics compare two runs' logs, so there the seed, which `$urandom` takes, is kept.
pub(super) fn runs(folder: &str, files: Vec<String>, options: &Options, count: u64) -> Vec<Launch> {
    let random_runs = match count {
        _ if options.statistical => 0,
        ..=SHORT_RUN => 6,
        _ => 1,
    };
    let launch = |(fill, index)| {
        let seed = if options.statistical { 1 } else { index };
        let step = Step::new(format!("{folder}/verilated/Vsr_testbench"))
            .args([format!("+verilator+rand+reset+{fill}"), format!("+verilator+seed+{seed}")])
            // As in other simulators, the run goes on after an `$error`.
            .flags("+verilator+error+limit+1000000000")
            .args(&files);
        Launch { step, counts_early_errors: fill == ZEROS }
    };
    [ZEROS, ONES].into_iter().chain(vec![RANDOM; random_runs]).zip(1..).map(launch).collect()
}

/// Newer releases write their syntax tree only as JSON, and older ones only as XML.
pub(super) fn ports(design: &Design, folder: &Path, limit: Duration) -> Result<Vec<Port>, Error> {
    render::template(folder, "probe.sv", &render::instance_context(design))?;
    let tree = |flags| {
        let step = compile(design).flags("--top-module sr_probe").flags(flags);
        step.args(&design.sources.files).flags("probe.sv").run(folder, limit)?;
        let text = fs::read(folder.join("tree")).map_err(Error::io(folder))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    };
    let ports = match tree("--json-only --json-only-output tree") {
        Err(Error::Tool { output, .. }) if output.contains("Invalid option") => {
            ports::verilator::read_xml(&tree("--xml-only --xml-output tree")?)
        }
        json => ports::verilator::read_json(&json?),
    };
    ports.ok_or_else(|| Error::unexpected("verilator", format_args!("no module {}", design.top)))
}
