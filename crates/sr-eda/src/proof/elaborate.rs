//! Reads a design into Yosys, and refuses all that would let a proof succeed without meaning it.

use std::{path::Path, time::Duration};

use super::netlist::Netlist;
use crate::{Design, Error, ports::Port, render, yosys};

/// Flattens the adapter with no optimisation, which could choose a value for an `x`.
///
/// Two drivers of one wire would become an assumption that they agree, and `check` overlooks a
/// constant driver, so every assignment is made a buffer for the first check. The second sees only
/// the logic that reaches an output, split into bits lest a carry chain look like a loop. The solver
/// would read `z` as 0, `===` would hide an `x` from it, and initial values hold only once.
const FLATTEN: &str = "\
proc -noopt -norom
chformal -remove
setattr -unset keep_hierarchy; setattr -mod -unset keep_hierarchy
setattr -unset keep
insbuf
flatten -wb
hierarchy -top sr_adapter
tee -q -o drivers.txt check

opt_clean; memory_collect; memory_map
design -save flat
simplemap; opt_clean
tee -q -o logic.txt check

design -load flat
setundef -undef
chtype -map $eqx $eq; chtype -map $nex $ne
setattr -unset init
opt_clean
write_json design.json
write_rtlil design.il
";

/// Runs Yosys on one design.
pub(super) struct Reader<'a> {
    pub(super) design: &'a Design,
    pub(super) folder: &'a Path,
    pub(super) limit: Duration,
}

impl Reader<'_> {
    /// The ports of the top module, with its parameters set.
    pub(super) fn ports(&self) -> Result<Vec<Port>, Error> {
        render::template(self.folder, "probe.sv", &render::instance_context(self.design))?;
        self.run("probe", "proc -noopt -norom\nwrite_json probe.json\n")?;
        Netlist::read(self.folder, "probe.json")?.probed_ports()
    }

    /// Turns `adapter.sv` and the design into `design.il`.
    pub(super) fn flatten(&self) -> Result<(), Error> {
        self.run("adapter", FLATTEN)?;
        for (report, warning, what) in [
            ("drivers.txt", "multiple conflicting drivers", "a wire with more than one driver"),
            ("logic.txt", "is used but has no driver", "an undriven wire or output"),
            ("logic.txt", "found logic loop", "a logic loop"),
        ] {
            if let Some(detail) = finding(&yosys::read(self.folder, report)?, warning) {
                return Err(Error::Unprovable(format!("the design has {what}:\n{detail}")));
            }
        }
        Netlist::read(self.folder, "design.json")?.check_state()
    }

    /// Reads the design and `{ours}.sv`, whose module is the top, and then runs `script`.
    ///
    /// Yosys splits its options at spaces and has no quoting for them. So the files go on its
    /// command line, the defines in a file, and the folders behind links.
    fn run(&self, ours: &str, script: &str) -> Result<(), Error> {
        let sources = &self.design.sources;
        let defines =
            sources.defines.iter().map(|(name, value)| format!("`define {name} {value}\n"));
        render::write(&self.folder.join("defines.sv"), &defines.collect::<String>())?;
        let includes = self.links(
            "-I",
            "include",
            sources.search.path.iter().map(|it| it.display().to_string()),
        )?;
        let script = format!(
            "verilog_defaults -add -sv{includes}\nhierarchy -simcheck -top sr_{ours}\n{script}"
        );
        yosys::step(self.folder, &format!("{ours}.ys"), &script)?
            .args(["-q", "-f", &format!("verilog -sv -defer{includes}"), "defines.sv"])
            .args(&sources.files)
            .args([format!("{ours}.sv")])
            .run(self.folder, self.limit)
            .map(drop)
    }

    /// `option` and a plain name for each of `folders`.
    fn links(
        &self,
        option: &str,
        stem: &str,
        folders: impl Iterator<Item = String>,
    ) -> Result<String, Error> {
        let link = |(index, folder): (usize, String)| {
            #[cfg(unix)]
            let folder = {
                let name = format!("{stem}{index}");
                let link = self.folder.join(&name);
                if !link.is_symlink() {
                    std::os::unix::fs::symlink(folder, &link).map_err(Error::io(&link))?;
                }
                name
            };
            Ok(format!(" {option}{folder}"))
        };
        folders.enumerate().map(link).collect()
    }
}

/// The first of `check`'s warnings that has these words, with the wires that it lists.
fn finding(report: &str, words: &str) -> Option<String> {
    let warning = report.split("Warning: ").skip(1).find(|warning| warning.contains(words))?;
    let mut lines = warning.lines();
    let first = lines.next();
    let wires = lines.filter(|line| line.trim_start().starts_with("wire \\")).take(8);
    let lines: Vec<_> = first.into_iter().chain(wires).map(|line| format!("  {line}")).collect();
    Some(lines.join("\n").replace("sr_adapter.", "").replace("\\sr_instance.", ""))
}
