//! The simulation cross-check: the directed suite, on the user's own sources, in a simulator.

use std::{
    fs,
    path::{Path, PathBuf},
};

use sr_check::scope::Assumptions;
use sr_eda::Error;

use crate::{
    cli::{commands::sim::Simulation, flags::Vectors, session::Report},
    suite::{Generator, Request, Suite},
};

pub enum CrossCheck {
    /// The simulation's own verdict.
    Ran(Box<Report>),
    /// Why no simulator could run.
    Absent(String),
}

/// The directed suite of each mode, and a folder in which to run them.
pub fn prepare(
    subject: Simulation,
    assumptions: &[Assumptions],
    folder: &Path,
) -> anyhow::Result<(Vec<Vectors>, PathBuf)> {
    let folder = folder.join("simulation");
    fs::create_dir_all(&folder)?;
    let mut suites = Vec::new();
    for (spec, assumptions) in subject.specs().into_iter().zip(assumptions) {
        let request = Request::new(Suite::Directed).assume(assumptions.clone());
        suites.push(Vectors::Suite(Box::new(Generator::new(spec, request)?)));
    }
    Ok((suites, folder))
}

/// A simulation that starts and does not finish is an error, and so is a named simulator's absence.
pub fn run(
    subject: Simulation,
    assumptions: &[Assumptions],
    folder: &Path,
) -> anyhow::Result<CrossCheck> {
    let (vectors, folder) = prepare(subject, assumptions, folder)?;
    let error = match subject.judge(vectors, &folder) {
        Ok(report) => return Ok(CrossCheck::Ran(Box::new(report))),
        Err(error) => error,
    };
    match error.downcast_ref().filter(|_| subject.simulator.is_none()) {
        Some(Error::MissingTool { program, .. }) => {
            Ok(CrossCheck::Absent(format!("no simulator is installed; `{program}` would do")))
        }
        Some(Error::Tool { program, output }) => {
            let first = output.lines().find(|line| line.to_lowercase().contains("error"));
            let first = first.unwrap_or(output).trim();
            Ok(CrossCheck::Absent(format!(
                "no simulator can read the design; `{program}` says: {first}"
            )))
        }
        _ => {
            Err(error
                .context("nothing is proved, since the simulation that cross-checks it broke off"))
        }
    }
}
