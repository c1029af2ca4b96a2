//! Accounts of faulty converters: they are whole, they add up, and they come first.

use rayon::prelude::*;
use sr_check::compare::{Comparer, Options, Scoreboard, Verdict};
use sr_ref::Reference;
use sr_spec::{Batch, Spec};
use sr_vectors::Logged;
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    reported::{REPORTED, Reported},
    run::{E4M3, check, generate},
    support::vecgen,
};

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
    // The closest spec may have another target of the same width.
    let mut recast = Batch::new(&account.spec.signature(), log.len());
    recast.columns_mut().clone_from_slice(log.batch().columns());
    let mut scoreboard = Scoreboard::new(Reference::new(&account.spec), Options::default());
    scoreboard.take(&Logged::new(recast, 1).without(log.absent())).unwrap();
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
fn long_run_each_reported_fault_gets_a_true_cause_or_a_whole_account() {
    let complaints: String = REPORTED.par_iter().filter_map(complaint).collect();
    assert!(complaints.is_empty(), "{complaints}");
}

/// `log` as lines of text, each changed by `change`.
fn changed(log: &str, change: impl Fn(&mut Vec<String>)) -> String {
    let line = |line: &str| {
        let mut fields = line.split(' ').map(str::to_owned).collect();
        change(&mut fields);
        fields.join(" ") + "\n"
    };
    log.lines().map(line).collect()
}

/// The one exception of a whole account, after a check that it adds up.
fn sole_exception(spec: &str, log: &str) -> String {
    let verdict = check(&format!("{spec} --json"), log).json();
    let account = &verdict["diagnosis"]["account"];
    assert_eq!(
        (&account["unexplained"], &account["partial"]),
        (&0.into(), &false.into()),
        "{account}"
    );
    assert_eq!(account["exceptions"][0]["count"], verdict["mismatches"], "{account}");
    account["exceptions"][0]["description"].as_str().unwrap().to_owned()
}

#[test]
fn an_exception_may_be_of_one_lane_of_flags_or_of_x_and_z() {
    let packed = "--profile blackwell-e4m3x4";
    let log = changed(&generate(packed, 1500, "testfloat"), |fields| {
        if &fields[2][2..4] == "80" {
            fields[2].replace_range(2..4, "00");
        }
    });
    let exception = sole_exception(packed, &log);
    assert!(exception.contains("in lane 2") && exception.contains("gives 00"), "{exception}");

    let log = generate(E4M3, 3000, "testfloat");
    let is_negative = |fields: &[String]| fields[0].as_str() >= "8";
    let quiet = changed(&log, |fields| {
        if is_negative(fields) && fields[3] == "03" {
            fields[3] = "01".to_owned();
        }
    });
    let exception = sole_exception(E4M3, &quiet);
    assert!(
        exception.starts_with("a negative input")
            && exception.ends_with("does not raise underflow"),
        "{exception}"
    );

    let unknown = changed(&log, |fields| {
        if fields[0][1..] == *"F800000" && fields[0].starts_with(['7', 'F']) {
            fields[2] = "xx".to_owned();
        }
    });
    assert_eq!(sole_exception(E4M3, &unknown), "an infinite input: gives X or Z");
}

#[test]
fn a_stray_vector_is_left_unexplained_and_one_to_the_contrary_ends_an_exception() {
    let log = generate(E4M3, 3000, "testfloat");
    let saturated = changed(&log, |fields| {
        if fields[3] == "05" {
            fields[2] = "55".to_owned();
        }
    });
    let stray =
        check(&format!("{E4M3} --json"), format!("{saturated}3f8a1234 0000 11 01\n")).json();
    let account = &stray["diagnosis"]["account"];
    assert_eq!((&account["unexplained"], &account["partial"]), (&1.into(), &true.into()));
    assert_eq!(account["exceptions"].as_array().unwrap().len(), 1);

    let whole = sole_exception(E4M3, &saturated);
    assert!(
        !check(E4M3, format!("{saturated}4b123456 0000 7f 05\n"))
            .stdout
            .contains(whole.split(':').next().unwrap())
    );
}

#[test]
fn identify_gives_the_closest_spec_with_its_exceptions() {
    let hidden = "--from fp16 --to e4m3 --operand-bits 8 --lanes r[1:6] --overflow saturate";
    let log = vecgen(&format!("gen {hidden} --suite probe --format testfloat"), "").stdout;
    let top_binade_lost = changed(&log, |fields| {
        let y = u8::from_str_radix(&fields[2], 16).unwrap();
        fields[2] =
            format!("{:02x}", if y & 0x7f == 0x7f { y } else { y & 0x80 | (y & 0x7f).min(0x77) });
        fields.truncate(3);
    });
    let run = vecgen("identify --from fp16 --to e4m3", top_binade_lost);
    for words in ["No spec fits", "r[1:6]", "except:", "the top binade is lost"] {
        run.gives(1, words);
    }
    assert!(run.stdout.lines().all(|line| line.starts_with('#')));

    let flushed =
        vecgen("gen --to e5m2 --rule rne --flush outputs --flush-at before --format testfloat", "");
    vecgen("identify --to e5m2", flushed.stdout).gives(0, "flush-at: before");
}
