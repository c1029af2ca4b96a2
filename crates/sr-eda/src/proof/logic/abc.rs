//! Hands a hard question to ABC, the logic synthesiser and prover that comes with Yosys.
//!
//! ABC rewrites the logic and merges the nodes that it can prove equal, before its own SAT solver
//! starts. On two datapaths that are built differently, that is several times as fast as a solver
//! alone. The question is split into cases, which run on all cores. The cases are the same for any
//! number of cores, and so is the answer.

use std::{
    fs,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use rayon::prelude::*;

use super::{
    cone::Cone,
    graph::{Graph, Lit},
};
use crate::{
    Activity, Error, WorkFolder,
    process::{self, Step},
};

pub(super) const PROGRAM: &str = "yosys-abc";

const SCRIPT: &str = "read case.aig; dc2; ifraig; dc2; &get; &glucose; write_cex inputs.txt";

pub(super) enum Answer {
    Never,
    /// The goal is true with these values of the input nodes that it depends on.
    Under(Vec<(usize, bool)>),
    OutOfTime,
}

/// Whether `goal` can be true. The cases are all values of the input nodes `split`. ABC is stopped
/// once `has_time` is false.
pub(super) fn solve(
    graph: &Graph,
    goal: Lit,
    split: &[usize],
    activity: &Activity,
    has_time: impl Fn() -> bool + Sync,
) -> Result<Answer, Error> {
    let count = 1 << split.len();
    let (cleared, first_found) = (AtomicUsize::new(0), AtomicUsize::new(count));
    let report = |cleared| activity.set(format!("ABC has cleared {cleared} of {count} cases"));
    report(0);
    let solve_case = |case: usize| {
        let values = (0..).map(|place| case >> place & 1 == 1);
        let fixed: Vec<_> = split.iter().copied().zip(values).collect();
        let is_wanted = || has_time() && case < first_found.load(Relaxed);
        let answer = run(&Cone::new(graph, goal, &fixed), &fixed, is_wanted);
        if matches!(answer, Ok(Answer::Never)) {
            report(cleared.fetch_add(1, Relaxed) + 1);
            return None;
        }
        first_found.fetch_min(case, Relaxed);
        Some(answer)
    };
    let cases = (0..count).into_par_iter().with_max_len(1);
    cases.find_map_first(solve_case).unwrap_or(Ok(Answer::Never))
}

fn run(
    cone: &Cone,
    fixed: &[(usize, bool)],
    is_wanted: impl Fn() -> bool,
) -> Result<Answer, Error> {
    // ABC reads no circuit that has no inputs.
    if let Some(is_true) = cone.output.constant() {
        return Ok(if is_true { Answer::Under(fixed.to_vec()) } else { Answer::Never });
    }
    let folder = WorkFolder::new("abc")?;
    let [circuit, log, inputs] =
        ["case.aig", "abc.log", "inputs.txt"].map(|name| folder.path().join(name));
    fs::write(&circuit, cone.aiger()).map_err(Error::io(&circuit))?;
    // With -s, no abc.rc of the user's redefines a command.
    let step = Step::new(PROGRAM).args(["-s", "-c", SCRIPT]);
    let Some(succeeded) = step.watch(folder.path(), &log, is_wanted)? else {
        return Ok(Answer::OutOfTime);
    };
    let says =
        |word: &str| Ok(succeeded && process::lines(&log)?.any(|line| line.starts_with(word)));
    if says("UNSATISFIABLE")? {
        return Ok(Answer::Never);
    }
    if !says("SATISFIABLE")? {
        return Err(step.failure(process::digest(&log)?));
    }
    let digits = fs::read(&inputs).map_err(Error::io(&inputs))?;
    let found = cone.inputs.iter().zip(digits).map(|(&node, digit)| (node, digit == b'1'));
    // What ABC says of a fixed input means nothing, so the fixed values come last.
    Ok(Answer::Under(found.chain(fixed.iter().copied()).collect()))
}
