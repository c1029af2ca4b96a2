//! Accounts of faulty converters: they are whole, they add up, and they come first.

use rayon::prelude::*;
use sr_check::compare::{Comparer, Options, Scoreboard, Verdict};
use sr_ref::Reference;
use sr_spec::{Batch, Spec};
use sr_vectors::Logged;
use vecgen::suite::{Generator, Request, Suite};

use crate::reported::{REPORTED, Reported};

/// A suite, with `design`'s results and no flags.
pub fn run(spec: &Spec, suite: Suite, design: fn(u32, u32) -> u32) -> Logged {
    let (signature, y) = (spec.signature(), spec.signature().inputs().len());
    let mut batch = Batch::new(&signature, 0);
    let request = Request::new(suite);
    let request = if suite == Suite::Random { request.count(20_000) } else { request };
    for row in Generator::new(spec, request).unwrap().rows() {
        let mut row = row.unwrap();
        row.set_word(y, design(row.cells()[0], row.cells()[y - 1]).into());
        batch.push(&row);
    }
    Logged::new(batch, 1).without(&[y + 1])
}

pub fn judge(spec: &Spec, log: &Logged) -> Verdict {
    let mut comparer = Comparer::new(spec, Options::default());
    comparer.take(log).unwrap();
    comparer.finish().unwrap()
}

fn complaint(&(spec, design, phrases): &Reported) -> Option<String> {
    let spec: Spec = spec.parse().unwrap();
    let log = run(&spec, Suite::Directed, design);
    let verdict = judge(&spec, &log);
    let (report, diagnosis) = (verdict.to_string(), verdict.diagnosis.unwrap());
    let (answer, account) =
        (report.split("\n\n").next().unwrap(), diagnosis.account.as_ref().unwrap());

    let counted: u64 = account.exceptions.iter().map(|exception| exception.count).sum();
    let mut scoreboard = Scoreboard::new(Reference::new(&account.spec), Options::default());
    scoreboard.take(&log).unwrap();
    let fresh = diagnosis.recount(&run(&spec, Suite::Random, design)).unwrap();
    let failings = [
        (account.partial, "it is partial"),
        (phrases.iter().any(|phrase| !answer.contains(phrase)), "it lacks a phrase"),
        (report.lines().count() > 50, "it is too long"),
        (counted != scoreboard.finish().unwrap().mismatches, "it does not add up"),
        (fresh.unexplained > 0, "it is false on fresh vectors"),
    ];
    let (_, failing) = failings.into_iter().find(|(is_so, _)| *is_so)?;
    Some(format!("{failing}: {phrases:?}\n{answer}\n\n"))
}

#[test]
fn each_reported_fault_gets_a_true_cause_or_a_whole_account() {
    let complaints: String = REPORTED.par_iter().filter_map(complaint).collect();
    assert!(complaints.is_empty(), "{complaints}");
}
