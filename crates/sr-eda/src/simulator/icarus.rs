//! Icarus Verilog.

use std::{path::Path, time::Duration};

use crate::{
    Design, Error,
    error::refuse,
    ports::{self, Port},
    process::{self, Step},
    render,
};

fn compile(design: &Design) -> Step {
    Step::new("iverilog").flags("-g2012").args(design.sources.icarus_options())
}

pub(super) fn build(design: &Design, files: Vec<String>) -> Step {
    compile(design).flags("-s sr_testbench -o sr_testbench.vvp").args(files)
}

/// `-n` makes `$stop` end the run, where it would wait at a prompt.
pub(super) fn run(folder: &str) -> Step {
    Step::new("vvp").args(["-n".to_owned(), format!("{folder}/sr_testbench.vvp")])
}

pub(super) fn ports(design: &Design, folder: &Path, limit: Duration) -> Result<Vec<Port>, Error> {
    render::template(folder, "probe.sv", &render::instance_context(design))?;
    let step = compile(design).flags("-s sr_probe -o probe.vvp");
    let output = step.args(design.sources.files.clone()).args(["probe.sv"]).run(folder, limit)?;
    // Icarus only warns of a parameter that does not exist.
    let is_unknown = |name: &&String| output.contains(&format!(" {name} not found in sr_probe."));
    if let Some(name) = design.parameters.keys().find(is_unknown) {
        refuse!("`{}` has no parameter `{name}`; check --param", design.top);
    }
    Ok(ports::icarus::read(process::lines(&folder.join("probe.vvp"))?))
}
