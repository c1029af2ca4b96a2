//! Wrong logs that once passed, each beside its right twin.

use std::fs::{self, File};

use crate::run::{E4M3, Folder, Run, check, generate};

#[test]
fn the_design_s_result_is_judged_wherever_it_stands() {
    let first = "3f880000 7fff 38 01\n";
    for (right, wrong) in [
        (
            format!("{first}MATCH 3f880000 8000 39 01"),
            format!("{first}MISMATCH 3f880000 8000 38 01"),
        ),
        (
            "x=3f880000 r=7fff y=38\nINFO: x=3f880000 r=8000 y=39".into(),
            "x=3f880000 r=7fff y=38\nERROR: x=3f880000 r=8000 y=38".into(),
        ),
        ("x=3f880000 r=8000 y=38 got=39".into(), "x=3f880000 r=8000 y=39 got=38".into()),
        (
            "x,r,y,flags,dut_y\n0x3f880000,0x8000,0x39,0x01,0x39".into(),
            "x,r,y,flags,dut_y\n0x3f880000,0x8000,0x39,0x01,0x38".into(),
        ),
        ("3f880000 8000 39 01 got 39 01 OK".into(), "3f880000 8000 39 01 got 38 01 FAIL".into()),
        (
            "stim,noise,golden,rtl\n3f880000,8000,39,39".into(),
            "stim,noise,golden,rtl\n3f880000,8000,39,01".into(),
        ),
    ] {
        check(E4M3, right + "\n").gives(0, "PASS");
        check(E4M3, wrong + "\n").gives(1, "FAIL: 1 of");
    }
}

#[test]
fn an_input_s_label_outranks_another_number_s_place() {
    for (spec, line, right, wrong) in [
        (E4M3, "in=3f880000 0007 rnd=8123 out=", "39", "38"),
        (E4M3, "rnd=8123 in=3f880000 0007 out=", "39", "38"),
        (
            "--op add --a fp16 --b fp16 --to e4m3 --rule rne",
            "lhs=3c00 0000 rhs=3c00 sum=",
            "40",
            "38",
        ),
    ] {
        check(spec, format!("{line}{right}\n")).gives(0, "PASS");
        check(spec, format!("{line}{wrong}\n")).gives(1, "FAIL: 1 of");
    }
    check(E4M3, "x=3f880000 r=8123 rnd=0007 y=39\n")
        .gives(0, "`rnd=0007` (another number is that input)");
}

#[test]
fn a_run_that_broke_off_fails() {
    let log = "3f880000 7fff 38 01\nUVM_FATAL tb.sv(10) @ 100: reporter [TIMEOUT] stuck\n";
    check(E4M3, log).gives(1, "line 2: `UVM_FATAL");
    let verdict = check(&format!("{E4M3} --json"), log).json();
    assert!(verdict["passed"] == false && verdict["simulator_error"].is_string());
    check(&format!("{E4M3} --allow-errors"), log).gives(0, "PASS");
    check(E4M3, "3f880000 7fff 38 01\nUVM_FATAL :    0\n").gives(0, "PASS");
}

#[test]
fn a_right_vector_that_the_testbench_calls_wrong_is_no_pass() {
    check(E4M3, "3f880000 8000 39 01 FAIL\n").gives(2, "--allow-errors");
    check(E4M3, "MISMATCH x=3f880000 r=8000 exp=38 got=39\n").gives(0, "PASS");
}

#[test]
fn the_flags_say_what_a_log_cannot() {
    let log = "x=3f880000 r=8000 y=39 chip=38\n";
    check(E4M3, log).gives(2, "--column y=NAME");
    check(&format!("{E4M3} --column y=chip"), log).gives(1, "FAIL");
    check(&format!("{E4M3} --column z=chip"), log).gives(2, "no such field");
    check(E4M3, "1065877504 32768 57 1\n").gives(2, "--decimal");
    check(&format!("{E4M3} --decimal"), "1065877504 32768 57 1\n").gives(0, "PASS");
    check(&format!("{E4M3} --decimal"), "1065877504 32768 56 1\n").gives(1, "FAIL");
    check(E4M3, "x=3f880000 r=8000 y=57\n").gives(2, "right in decimal");
}

#[test]
#[cfg(unix)]
fn the_expected_file_is_not_the_log() {
    let (folder, golden) = (Folder::new(), generate(E4M3, 20, "memh"));
    folder.write("g.memh", &golden);
    folder.write("copy.log", &golden);
    fs::hard_link(folder.path("g.memh"), folder.path("hard")).unwrap();
    std::os::unix::fs::symlink("g.memh", folder.path("soft")).unwrap();
    for log in ["g.memh", "./g.memh", "hard", "soft", "copy.log"] {
        folder.refuses(&format!("check --expect g.memh {log}"), &["nothing was checked"]);
    }
    folder.vecgen("check --expect g.memh", golden.as_str()).gives(2, "nothing was checked");

    let lines = generate(E4M3, 20, "testfloat");
    folder.write("g.txt", &lines);
    folder.write("sim.log", &lines);
    let mut redirected = folder.command(&format!("check {E4M3} --expect g.txt"));
    Run::of(redirected.stdin(File::open(folder.path("g.txt")).unwrap())).gives(2, "the log itself");
    folder.vecgen("check --expect g.memh sim.log", "").gives(0, "PASS");
    folder.vecgen(&format!("check {E4M3} --expect g.txt sim.log"), "").gives(0, "is it a copy?");
    folder.vecgen("check --expect g.memh", golden.replace('_', " ")).gives(0, "PASS");
}

#[test]
fn a_verdict_on_some_shards_says_which_are_missing() {
    let shard = |index| generate(&format!("{E4M3} --shard {index}/4"), 20, "memh");
    let shards = [1, 2, 3, 4].map(shard);
    check("", [&*shards[0], &shards[2]].concat()).gives(0, "shards 2,4 of 4 are missing");
    let verdict = check("--json", shards[1..].concat()).json();
    assert_eq!(verdict["missing_shards"], "shard 1 of 4 is missing");
    assert!(check("--json", shards.concat()).json()["missing_shards"].is_null());

    let folder = Folder::new();
    folder.write("part.memh", &shards[3]);
    let log = generate(&format!("{E4M3} --shard 4/4"), 20, "testfloat");
    folder.vecgen("check --expect part.memh", log).gives(0, "shards 1-3 of 4 are missing");
}
