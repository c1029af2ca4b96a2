//! The second witness: the directed suite, on the user's own sources, in a simulator.

use std::{
    fs,
    path::{Path, PathBuf},
};

use sr_eda::{Error, Simulator, Verdict};

use crate::{
    cli::{commands::sim::Simulation, flags::Vectors, session::Report},
    suite::{Generator, Request, Suite},
};

pub enum Witness {
    /// The simulation's own verdict.
    Ran(Box<Report>),
    /// Why no simulator could run.
    Absent(String),
}

/// The directed suite, and a folder in which to run it.
pub fn prepare(subject: Simulation, folder: &Path) -> anyhow::Result<(Vectors, PathBuf)> {
    let folder = folder.join("simulation");
    fs::create_dir_all(&folder)?;
    let suite = Generator::new(subject.spec, Request::new(Suite::Directed))?;
    Ok((Vectors::Suite(Box::new(suite)), folder))
}

/// A simulation that starts and does not finish is an error, and so is a named simulator's absence.
pub fn call(subject: Simulation, verdict: &Verdict, folder: &Path) -> anyhow::Result<Witness> {
    let is_vhdl = matches!(Simulator::for_design(subject.design), Ok(Simulator::Ghdl));
    if is_vhdl && verdict.inner_word.is_some() {
        return Ok(Witness::Absent("GHDL cannot force an inner signal".to_owned()));
    }
    let (vectors, folder) = prepare(subject, folder)?;
    let error = match subject.judge(vectors, &folder) {
        Ok(report) => return Ok(Witness::Ran(Box::new(report))),
        Err(error) => error,
    };
    match error.downcast_ref().filter(|_| subject.simulator.is_none()) {
        Some(Error::MissingTool { program, .. }) => {
            Ok(Witness::Absent(format!("no simulator is installed; `{program}` would do")))
        }
        Some(Error::Tool { program, output }) => {
            let first = output.lines().find(|it| it.to_lowercase().contains("error"));
            let first = first.unwrap_or(output).trim();
            Ok(Witness::Absent(format!(
                "no simulator can read the design; `{program}` says: {first}"
            )))
        }
        _ => {
            Err(error
                .context("nothing is proved, since the simulation that cross-checks it broke off"))
        }
    }
}
