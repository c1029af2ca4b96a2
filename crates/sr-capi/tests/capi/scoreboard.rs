//! The DPI-C scoreboard under Verilator: it passes right designs and fails wrong ones.

use std::{fs, process::Command};

use sr_spec::{Profile, Spec};
use tempfile::TempDir;

use crate::tools::{attempt, in_crate, library_folder, run};

const SOURCES: [&str; 3] = [
    "include/sr_capi_pkg.sv",
    "examples/scoreboard/sr_scoreboard_pkg.sv",
    "examples/scoreboard/testbench.sv",
];

/// The example testbench around a design whose faults are chosen at run time, to save builds.
struct Simulation(TempDir);

impl Simulation {
    fn build(spec: &Spec) -> Self {
        let folder = TempDir::new().unwrap();
        let (x, r, y) = (spec.x_bits(), spec.r_bits(), spec.y_bits());
        let right = sr_hw::Converter::new(spec).rtl_named("right").unwrap();
        fs::write(folder.path().join("right.sv"), right).unwrap();
        run(Command::new("verilator")
            .args(["--binary", "-Wall", "-Wno-DECLFILENAME", "--top-module", "testbench"])
            .args(["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"])
            .args([format!("-GX_BITS={x}"), format!("-GR_BITS={r}"), format!("-GY_BITS={y}")])
            .args(["X", "R", "Y"].iter().zip([x, r, y]).map(|(it, bits)| format!("-D{it}={bits}")))
            .args(SOURCES.map(in_crate))
            .args([in_crate("tests/capi/faulty.sv"), "right.sv".into()])
            .arg(library_folder().join("libsr_capi.a"))
            .current_dir(&folder));
        Self(folder)
    }

    /// Verilator aborts on `$fatal`, so a core file would land in the folder.
    fn expect(&self, arguments: &[&str], should_pass: bool, text: &str) {
        let mut command = Command::new(self.0.path().join("obj_dir/Vtestbench"));
        let (passed, printed) =
            attempt(command.args(arguments).arg("+count=2000").current_dir(&self.0));
        assert_eq!((passed, printed.contains("PASS")), (should_pass, should_pass), "{printed}");
        assert!(printed.contains(text), "{arguments:?} did not print {text:?}:\n{printed}");
    }

    fn passes_only_the_right_design(&self, spec: &str) {
        self.expect(&[spec], true, " checked, 0 wrong");
        self.expect(&[spec, "+stuck_word_bit"], false, "the design gives");
        self.expect(&[spec, "+no_underflow"], false, "renormalize");
    }
}

#[test]
#[ignore = "needs Verilator"]
fn a_word_of_148_bits() {
    let yaml = "{to: e2m1, bits: full}";
    let simulation = Simulation::build(&yaml.parse().unwrap());
    fs::write(simulation.0.path().join("spec.yaml"), yaml).unwrap();
    simulation.passes_only_the_right_design("+spec=spec.yaml");
    simulation.expect(&[&format!("+yaml={yaml}")], true, "PASS");
}

#[test]
#[ignore = "needs Verilator"]
fn a_packed_instruction() {
    let profile = "+profile=blackwell-e4m3x4";
    let simulation = Simulation::build(Profile::named("blackwell-e4m3x4").unwrap().spec());
    simulation.passes_only_the_right_design(profile);
    simulation.expect(&[profile, "+yaml=overflow: ieee"], false, "the design gives");
    simulation.expect(&[profile, "+count=0"], false, "FAIL: 0 checked");
    simulation.expect(&["+profile=blackwell-e4m3"], false, "the spec needs X_BITS=32");
    simulation.expect(&["+profile=hopper"], false, "unknown profile `hopper`");
    simulation.expect(&[], false, "no target");
}
