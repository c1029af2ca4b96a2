//! Verilator.

use std::{path::Path, time::Duration};

use crate::{
    Design, Error,
    binding::{Direction, Port},
    design::Constant,
    process::{self, Step},
};

/// Below this many vectors, optimising the C++ takes longer than it saves.
const WORTH_OPTIMISING: u64 = 1_000_000;

/// A design's style is not ours to judge, so no warning stops the build. Nor does BLKANDNBLK, which
/// Verilator raises for a pipeline kept in one array, with stage 0 assigned and the rest clocked.
fn compile(design: &Design) -> Step {
    Step::new("verilator")
        .flags("--timing --timescale 1ns/1ps --relative-includes -Wno-fatal -Wno-lint -Wno-style")
        .flags("-Wno-BLKANDNBLK -Werror-MODDUP --no-MMD --Mdir verilated")
        .args([format!("+libext+{}", design.sources.extensions().join("+"))])
        .args(design.sources.verilog_options())
}

/// Verilator has no X. Random values in its place keep it from passing as a lucky zero.
pub(super) fn build(design: &Design, files: Vec<String>, count: u64, waves: bool) -> Step {
    let level = u8::from(count >= WORTH_OPTIMISING);
    compile(design)
        .flags("--binary -j 0 --top-module sr_testbench --x-assign unique --x-initial unique")
        .flags("--assert")
        .args(["-MAKEFLAGS".to_owned(), format!("OPT_FAST=-O{level} OPT_GLOBAL=-O{level}")])
        .args(waves.then_some("--trace"))
        .args(files)
}

pub(super) fn run(folder: &str) -> Step {
    Step::new(format!("{folder}/verilated/Vsr_testbench"))
        .flags("+verilator+rand+reset+2 +verilator+seed+1")
}

/// The ports come from the model's C++ header, which has outlasted Verilator's XML output.
pub(super) fn ports(design: &Design, folder: &Path, limit: Duration) -> Result<Vec<Port>, Error> {
    // `-G` takes only literals. If another value changes a width, the testbench will say so.
    let literals = design.parameters.iter().filter(|(_, it)| !matches!(it, Constant::Scoped(_)));
    compile(design)
        .flags("--cc --prefix Vprobe --top-module")
        .args([&design.top])
        .args(literals.map(|(name, value)| format!("-G{name}={}", value.verilog())))
        .args(&design.sources.files)
        .run(folder, limit)?;
    let header = process::lines(&folder.join("verilated/Vprobe.h"))?;
    Ok(header.filter_map(|line| port(&line)).collect())
}

/// Reads `VL_IN16(&r,15,0);`. An unpacked array, `VL_IN8((&a)[4],7,0);`, keeps its brackets.
fn port(line: &str) -> Option<Port> {
    let (kind, fields) = line.trim().strip_prefix("VL_")?.strip_suffix(");")?.split_once('(')?;
    let direction =
        Direction::from_word(kind.trim_end_matches(|c: char| c.is_numeric() || c == 'W'));
    let [name, high, low, ..] = fields.split(',').collect::<Vec<_>>()[..] else { return None };
    // Verilator respells C++'s keywords and doubled underscores.
    let name = name.replace(['&', '(', ')'], "").replace("__SYM__", "").replace("__05F", "_");
    let width = high.parse::<i32>().ok()?.abs_diff(low.parse().ok()?) + 1;
    Some(Port::new(&name, direction, width))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ports_are_read_from_the_header() {
        for (line, name, direction, width) in [
            ("    VL_IN8(&__SYM__register,4,1);", "register", Direction::Input, 4),
            ("    VL_OUTW(&a___05Fb,99,0,4);", "a__b", Direction::Output, 100),
            ("    VL_INOUT8(&vdd,0,0);", "vdd", Direction::Both, 1),
        ] {
            assert_eq!(port(line), Some(Port::new(name, direction, width)));
        }
        assert_eq!(port("    VL_UNCOPYABLE(Vprobe);"), None);
    }
}
