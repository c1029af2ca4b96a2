//! Accounts of faulty converters: they are whole, they add up, and they come first.

use rayon::prelude::*;
use sr_check::compare::{Comparer, Options, Verdict};
use sr_spec::{Batch, Spec};
use sr_vectors::Logged;
use vecgen::suite::{Generator, Request, Suite};

use crate::reported::{REPORTED, Reported};

/// The directed suite, with `design`'s results and no flags.
pub fn run(spec: &Spec, design: fn(u32, u32) -> u32) -> Logged {
    let (signature, y) = (spec.signature(), spec.signature().inputs().len());
    let mut batch = Batch::new(&signature, 0);
    for row in Generator::new(spec, Request::new(Suite::Directed)).unwrap().rows() {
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
    let verdict = judge(&spec, &run(&spec, design));
    let report = verdict.to_string();
    let Some(account) = verdict.diagnosis.and_then(|it| it.account) else { return Some(report) };
    let answer = report.split("\n\n").next().unwrap();
    println!("{answer}\n");
    let counted: u64 = account.exceptions.iter().map(|exception| exception.count).sum();
    let is_fine = !account.partial
        && phrases.iter().all(|phrase| answer.contains(phrase))
        && report.lines().count() <= 50
        && (account.spec.r_bits() != spec.r_bits()
            || counted == judge(&account.spec, &run(&spec, design)).mismatches);
    (!is_fine).then(|| format!("{spec} should say {phrases:?}:\n{answer}\n\n"))
}

#[test]
fn each_reported_fault_gets_a_true_cause_or_a_whole_account() {
    let complaints: String = REPORTED.par_iter().filter_map(complaint).collect();
    assert!(complaints.is_empty(), "{complaints}");
}
