//! Logs that must not pass, and passes that must say what they left out.

use crate::run::{E4M3, Folder, check, generate};

const RIGHT: &str = "3f880000 8000 39 01\n";

fn without_last_line(text: &str) -> String {
    text[..=text.trim_end().rfind('\n').unwrap()].to_owned()
}

#[test]
fn a_log_with_no_vector_is_unusable() {
    for log in ["", "\n\n", "Simulation finished\n", "x r y flags\n", "// 3f880000 8000 39 01\n"] {
        check(E4M3, log).gives(2, "no vectors");
    }
    let header: String = generate(E4M3, 1, "memh");
    assert_eq!(check("", without_last_line(&header)).code, 2);
}

#[test]
fn a_damaged_line_is_unusable_and_is_named() {
    let lines =
        ["3f880000 8000", "3f880000 8000 39", "3f880000 18000 39 01", "3f88xxxx 8000 39 01"];
    for line in lines {
        // Enough lines before it that they come as a block.
        check(E4M3, format!("{}{line}\n{RIGHT}", RIGHT.repeat(200))).gives(2, "line 201");
    }
    check(E4M3, format!("3f880000 8000 39\n{RIGHT}")).gives(2, "line 1");
    check(E4M3, format!("{RIGHT}3f880000,1.00E+05,39,01\n")).gives(2, "spreadsheet");
}

#[test]
fn x_or_z_is_a_mismatch_even_where_zero_is_right() {
    for outputs in ["xx 00", "0Z 00", "8'hx 00", "00 xx"] {
        check(E4M3, format!("{RIGHT}00000000 0000 {outputs}\n")).gives(1, "X or Z");
    }
}

#[test]
fn fewer_vectors_than_the_header_promises_fail() {
    let whole = generate(E4M3, 100, "memh");
    check("", whole.as_str()).gives(0, "PASS: 100 vectors");
    check("", without_last_line(&whole)).gives(1, "promises 100 vectors");
}

#[test]
fn a_log_must_have_the_inputs_of_the_expected_file() {
    let folder = Folder::new();
    folder.write("golden.memh", generate(E4M3, 100, "memh"));
    let check = |log: String| folder.vecgen("check --expect golden.memh", log);
    let log = generate(E4M3, 100, "testfloat");

    check(log.clone()).gives(0, "PASS");
    check(log.lines().rev().map(|line| format!("{line}\n")).collect()).gives(0, "PASS");
    check(format!("{RIGHT}{log}{RIGHT}")).gives(0, "PASS: 102 vectors");
    check(without_last_line(&log)).gives(1, "99 of the 100 vectors in golden.memh");
    check(without_last_line(&log) + RIGHT).gives(1, "not those of golden.memh");
    check(RIGHT.repeat(200)).gives(1, "not those of golden.memh");
}

#[test]
fn an_expected_file_that_is_missing_empty_or_cut_is_unusable() {
    let folder = Folder::new();
    folder.write("empty", "");
    folder.write("cut", without_last_line(&generate(E4M3, 100, "memh")));
    for name in ["missing", "empty", "cut", "-"] {
        let log = generate(E4M3, 99, "testfloat");
        folder.vecgen(&format!("check {E4M3} --expect {name}"), log).gives(2, name);
    }
}

#[test]
fn a_header_never_overrules_the_flags() {
    let saturating = generate(&format!("{E4M3} --overflow saturate"), 2000, "memh");
    let check = |flags: &str| check(flags, saturating.as_str());
    check("--overflow ieee").gives(1, "the design matches `overflow: saturate`");
    check(E4M3).gives(1, "has `overflow: saturate`, but the spec given has `overflow: ieee`");
    check("--bits 15").gives(2, "`bits: 16`");
    assert_eq!(check(&format!("{E4M3} --overflow saturate")).stderr, "");
}

#[test]
fn a_log_with_no_header_needs_a_spec() {
    check("", RIGHT).gives(2, "--to");
}

#[test]
fn a_pass_says_what_it_left_out() {
    let log = format!("Icarus Verilog\n{RIGHT}done\n");
    check(E4M3, log.as_str()).gives(0, "skipped 2 lines");
    assert_eq!(check(&format!("{E4M3} --json"), log).json()["skipped"], 2);
    check(E4M3, "3f880000 8000 39\n").gives(0, "flags were not checked: the log has none");
    check(&format!("{E4M3} --no-flags"), RIGHT).gives(0, "flags were not checked");
    assert!(!check(E4M3, RIGHT).stdout.contains("not checked"));
}

#[test]
fn a_failure_shows_its_vectors_traces_and_cause() {
    let log =
        "3f800000 0000 38 00\n3b900000 c000 00 03\n3c000000 0000 00 03\n7f800000 0000 7f 10\n";
    assert!(!check(E4M3, log).stdout.contains("renormalize"), "traces wait for --trace");
    let run = check(&format!("{E4M3} --trace"), log);
    let parts = [
        "FAIL: 2 of 4 vectors wrong\n",
        "The first wrong vector, line 2:
  input     x = 0x3b900000 (0.00439453125)  r = 0xc000
  expected  y = 0x03 (0.005859375)  flags = 0x03 (inexact underflow)
  got       y = 0x00 (0.0)          flags = 0x03 (inexact underflow)\n",
        "The simplest of class `subnormal`, line 3:\n",
        "\n  2  subnormal ",
        "Cause: the design matches `flush: outputs`.\n",
    ];
    parts.iter().for_each(|part| run.gives(1, part));
    assert_eq!(run.stdout.matches("renormalize").count(), 2, "each has its trace");
}

#[test]
fn json_holds_the_whole_verdict() {
    let log = generate(&format!("{E4M3} --flush outputs"), 2000, "testfloat");
    let verdict = check(&format!("{E4M3} --json"), log).json();
    let counts =
        verdict["classes"].as_array().unwrap().iter().map(|it| it["count"].as_u64().unwrap());
    assert_eq!(verdict["mismatches"], counts.sum::<u64>());
    assert_eq!((&verdict["passed"], &verdict["vectors"]), (&false.into(), &2000.into()));
    assert!(verdict["first"]["got"]["y"].as_str().unwrap().ends_with('0'));
    assert!(verdict["diagnosis"]["causes"][0]["spec"].as_str().unwrap().contains("flush: outputs"));
}
