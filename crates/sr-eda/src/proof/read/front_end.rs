//! The ways in which Yosys can read Verilog, and the passes that follow.

use std::{fmt, path::Path, time::Duration};

use sr_hw::Datapath;
use sr_spec::Spec;

use crate::{
    Error,
    process::{self, is_installed},
    proof::circuit::{Circuit, Netlist},
    render, yosys,
};

/// Flattens with no optimisation, which could choose a value for an `x`. Each assignment becomes a
/// buffer, so that a wire keeps its own driver: two drivers then show, and one can be cut.
///
/// The first lines are `proc`, step by step. `proc_dff` looks through plain assignments, so a
/// register fed by `always @* rnd = s[31:16]` would read `s`, and miss a cut of `rnd`. A `$pmux`
/// stays whole, since a newer `simplemap` would choose a value for two items that match at once.
pub(super) const LOWER: &str = "\
proc_clean; proc_rmdead; proc_prune; proc_init; proc_arst
proc_mux; proc_dlatch
tee -q insbuf
proc_dff; proc_memwr; proc_clean
setattr -unset keep_hierarchy; setattr -mod -unset keep_hierarchy
tee -q insbuf
flatten -wb
hierarchy -top sr_adapter
async2sync t:$dffsr t:$dffsre
dffunmap
demuxmap
tee -q simplemap t:$*dff* t:$*latch* %u t:$sr %u t:$eqx %u t:$nex %u t:$pmux %u %n
tee -q insbuf
setattr -unset src t:$_*
";

/// Goes before [`LOWER`] if a wire is to be cut, since `proc_prune` would look through
/// `wire rnd = s[31:16]`. Not otherwise, since an initial value must still be seen to be constant.
pub(super) const KEEP_WIRES: &str = "tee -q insbuf\n";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct FrontEnd {
    program: &'static str,
    /// Whether it is `read_slang`, and not Yosys's own `read_verilog`.
    pub(super) is_slang: bool,
}

impl FrontEnd {
    /// Yosys's own.
    pub(super) fn plain() -> Self {
        Self { program: yosys::program(), is_slang: false }
    }

    /// Those to try, in order. The WebAssembly build is slow to start, so it comes last.
    pub(super) fn candidates() -> Vec<Self> {
        let plain = Self::plain();
        let mut candidates = vec![Self { is_slang: true, ..plain }, plain];
        if plain.program != yosys::PORTABLE && is_installed(yosys::PORTABLE) {
            candidates.push(Self { program: yosys::PORTABLE, is_slang: true });
        }
        candidates
    }

    /// The commands that read `files` and elaborate `top`. Arrays become plain registers.
    pub(super) fn read(self, files: &str, top: &str, keeps_hierarchy: bool) -> String {
        if !self.is_slang {
            return format!(
                "read_verilog -sv -defer -mem2reg {files}\nhierarchy -simcheck -top {top}\n"
            );
        }
        format!(
            "read_slang -j 1 --single-unit --compat vcs --no-proc --no-implicit-memories \
             --ignore-assertions --ignore-timing -Wno-index-oob -Wno-range-oob {}--top {top} {files}\n",
            if keeps_hierarchy { "--best-effort-hierarchy " } else { "" }
        )
    }

    /// Runs `script`, and returns the JSON of the netlist and all that was printed.
    pub(super) fn run(
        self,
        script: &str,
        folder: &Path,
        limit: Duration,
    ) -> Result<(String, String), Error> {
        let script = format!("{script}write_json netlist.json\n");
        let step = yosys::step(self.program, folder, "read.ys", &script)?;
        let log = step.run(folder, limit).map_err(|error| {
            let log =
                process::text(&folder.join(format!("{}.log", self.program))).unwrap_or_default();
            let errors =
                log.lines().filter(|line| line.contains("ERROR: ") || line.contains("error: "));
            let errors: Vec<_> = errors.take(10).map(|line| format!("  {line:.300}")).collect();
            if errors.is_empty() { error } else { error.reworded(|_| errors.join("\n")) }
        })?;
        Ok((process::text(&folder.join("netlist.json"))?, log))
    }
}

impl fmt::Display for FrontEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.program, if self.is_slang { "read_slang" } else { "read_verilog" })
    }
}

/// The model's RTL, under a name of its own.
pub(crate) fn model_rtl(spec: &Spec) -> String {
    Datapath::new(spec).rtl_named("sr_golden_model").expect("the name is an identifier")
}

/// The circuit of that RTL.
pub(crate) fn model(rtl: &str, folder: &Path, limit: Duration) -> Result<Circuit, Error> {
    render::write(&folder.join("model.sv"), rtl)?;
    let script = FrontEnd::plain().read("model.sv", "sr_golden_model", false)
        + "proc -noopt -norom; flatten; hierarchy -top sr_golden_model\n\
           simplemap; opt_clean -purge; setattr -unset src\n";
    let (json, _) = FrontEnd::plain().run(&script, folder, limit)?;
    Circuit::new(&Netlist::parse(&json, "sr_golden_model")?, &[])
}
