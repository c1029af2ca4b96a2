//! Adders and multipliers as black boxes.

use crate::support::{Run, vecgen};

/// The probes of `spec`, as lines of the fields at `columns`.
fn probes(spec: &str, repeat: &str, columns: &[usize]) -> String {
    let run = vecgen(&format!("gen {spec} --suite probe {repeat} --format testfloat"), "");
    run.gives(0, "");
    let line = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        columns.iter().map(|&column| fields[column]).collect::<Vec<_>>().join(" ") + "\n"
    };
    run.stdout.lines().map(line).collect()
}

fn keys(run: &Run) -> Vec<&str> {
    run.stdout.lines().filter(|line| !line.starts_with('#')).collect()
}

#[test]
fn an_operations_probes_give_r_the_rule_via_and_window() {
    let cases: [(&str, &str, &[&str]); 4] = [
        ("--op add --to fp16", "--bits 6", &["rule: sr", "bits: 6"]),
        (
            "--op add --to bf16",
            "--bits 8 --rule sr-compare --via binary32",
            &["rule: sr-compare", "bits: 8", "via: binary32"],
        ),
        (
            "--op add --to fp16",
            "--bits 4 --window 15 --flush both",
            &["bits: 4", "window: 15", "flush: both"],
        ),
        (
            "--op mul --to e4m3 --a e5m2 --b fp16",
            "--bits 5 --rule sr-b",
            &["rule: sr-b", "bits: 5"],
        ),
    ];
    for (formats, hidden, found) in cases {
        let log = probes(&format!("{formats} {hidden}"), "", &[0, 1, 2, 3]);
        let run = vecgen(&format!("identify {formats}"), log);
        run.gives(0, "This spec gives all");
        assert!(found.iter().all(|key| keys(&run).contains(key)), "{hidden}: {}", run.stdout);
        for key in ["via", "window"] {
            assert_eq!(
                keys(&run).iter().any(|it| it.starts_with(key)),
                hidden.contains(key),
                "{}",
                run.stdout
            );
        }
    }
}

#[test]
fn long_run_an_adder_whose_word_is_hidden_is_checked_and_identified() {
    const ADD: &str = "--op add --to bf16";
    let log = probes(&format!("{ADD} --bits 3 --window 11"), "--repeat 1500", &[0, 1, 3]);
    let check = |spec: &str| vecgen(&format!("check {ADD} {spec} --statistical"), &log);
    check("--bits 3 --window 11").gives(0, "PASS");
    check("--bits 3").gives(1, "FAIL");
    check("--bits 2 --window 11").gives(1, "FAIL");
    // The window leaves the probes three bits to round, so a wider word has the same odds.
    check("--bits 8 --window 11").gives(0, "it would pass with r = 3 too");

    let run = vecgen(&format!("identify {ADD} --statistical"), &log);
    run.gives(0, "window: 11");
    assert!(keys(&run).contains(&"rule: sr"), "{}", run.stdout);
}

#[test]
fn a_binary64_source_is_checked_and_identified() {
    const SPEC: &str = "--from binary64 --to bf16";
    let log = probes(&format!("{SPEC} --bits 3"), "--repeat 1500", &[0, 2]);
    vecgen(&format!("check {SPEC} --bits 3 --statistical"), &log).gives(0, "PASS");
    vecgen(&format!("check {SPEC} --bits 9 --statistical"), &log).gives(1, "FAIL");
    let log = probes(&format!("{SPEC} --bits 6 --rule sr-c"), "", &[0, 1, 2]);
    vecgen(&format!("identify {SPEC}"), log).gives(0, "rule: sr-c\nbits: 6\n");
}

#[test]
fn a_cast_from_binary64_by_way_of_binary32_is_told_so() {
    const SPEC: &str = "--from binary64 --to fp16";
    let log = probes(&format!("{SPEC} --rule rne --via binary32"), "", &[0, 1]);
    vecgen(&format!("identify {SPEC}"), &log).gives(0, "via: binary32");
    vecgen(&format!("check {SPEC} --rule rne"), &log).gives(1, "matches `via: binary32`");
}
