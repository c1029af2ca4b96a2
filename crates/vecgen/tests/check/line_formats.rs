//! What is bound, what stops the run, and what the verdict says of both. A `/` stands for a line break.

use crate::run::{Folder, Run, generate};

const E4M3: &str = "--to e4m3 --bits 16 --overflow saturate";
const ADD8: &str = "--op add --to e4m3 --rule rne";
const ADD16: &str = "--op add --to fp16 --rule rne";
const SUB16: &str = "--op sub --to fp16 --rule rne";
const MX: &str = "--to e4m3 --block 4 --rule rne";

/// Runs a command on a log. Each of `more` is one argument.
fn run(command: &str, more: &[&str], log: &str) -> Run {
    let folder = Folder::new();
    folder.write("log", log.replace(" / ", "\n") + "\n");
    Run::of(folder.command(&format!("{command} log")).args(more))
}

fn check(spec: &str, more: &[&str], log: &str) -> Run {
    run(&format!("check {spec}"), more, log)
}

/// 40 right vectors, each followed by what `suffix` makes of its index and its result.
fn with_suffix(suffix: impl Fn(usize, u8) -> String) -> String {
    let line = |(index, line): (usize, &str)| {
        let [x, r, y, _] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        format!("x={x} r={r} y={y} {}\n", suffix(index, u8::from_str_radix(y, 16).unwrap()))
    };
    generate(E4M3, 40, "testfloat").lines().enumerate().map(line).collect()
}

#[test]
fn a_prefixed_line_of_short_fields_is_not_skipped() {
    check(ADD8, &[], "38 38 40 / DIFF 38 38 41").gives(1, "FAIL: 1 of 2");
    check(ADD8, &[], "38 38 40 / DIFF 38 38 40")
        .gives(0, "`DIFF {a} {b} {y}` (1 vector, from line 2)");
    let log = "38 38 40 / CHK 38 38 41";
    check(ADD8, &[], log).gives(2, "line 2: `CHK 38 38 41`: its numbers could be a vector");
    check(ADD8, &[], log)
        .gives(2, "--pattern 'CHK {a} {b} {y}'; if not, add --ignore 'CHK {_} {_} {_}'");
    check(ADD8, &["--pattern", "CHK {a} {b} {y}"], log).gives(1, "FAIL: 1 of 2");
    for format in ["CHK", "CHK {_} {_} {_}", "CHK 1 2 3"] {
        check(ADD8, &["--ignore", format], log).gives(0, "line 2, `CHK 38 38 41` (by --ignore)");
    }
}

#[test]
fn a_line_with_other_labels_stops_the_run() {
    check("--from fp16 --to e4m3 --rule rne", &[], "3c00 38 / val=3c80 q=3f")
        .gives(2, "--pattern 'val={x} q={y}'");
    let log = "3f880000 7fff 38 / val=3f880000 lfsr=1f q=3f";
    check(E4M3, &[], log).gives(2, "line 2");
    check(E4M3, &["--pattern", "val={x} lfsr={r} q={y}"], log).gives(1, "FAIL: 1 of 2");
    check(E4M3, &[], "x=3f880000 lfsr=8000 q=39").gives(2, "--pattern 'x={x} lfsr={r} q={y}'");
}

#[test]
fn an_unbound_number_that_could_be_a_result_stops_the_run() {
    let same = ["x=3f880000 r=8000 y=39 q=b9"; 40].join(" / ");
    let far = with_suffix(|_, y| format!("q={:02x}", y ^ 0x80));
    let unrelated = with_suffix(|index, _| format!("q={:02x}", index * index * 37 % 256));
    for log in [same, far, unrelated] {
        check(E4M3, &[], &log).gives(2, "could be y");
        check(E4M3, &["--column", "y=q"], &log).gives(1, "FAIL");
        check(E4M3, &["--ignore", "q"], &log).gives(0, "ignored: `q=");
    }
    // On the first line it could be a word.
    let wordy = with_suffix(|index, _| format!("q {:02x} seen", (0xab + index * index * 37) % 256));
    check(E4M3, &[], &wordy).gives(2, "could be y");
    // It is a constant until the lines come in bulk.
    let late = with_suffix(|index, _| format!("q={}", if index == 35 { "b9" } else { "07" }));
    check(E4M3, &[], &late).gives(2, "could be y");
}

#[test]
fn a_harmless_number_is_named_with_its_reason() {
    type Suffix = fn(usize, u8) -> String;
    let cases: [(Suffix, &str); 5] = [
        (|_, _| "k=c5".to_owned(), "`k=c5` (a constant)"),
        (|index, _| format!("k={:02x}", index % 16), "`k=00` (a counter)"),
        (|_, y| format!("k={y:02x}"), "(equal to the result)"),
        (
            |index, _| format!("k={:04x}", 0x1234 + index * index),
            "`k=1234` (not of a result's width)",
        ),
        (|index, _| format!("tag={:02x}", index * index % 256), "`tag=00` (bookkeeping)"),
    ];
    for (suffix, said) in cases {
        check(E4M3, &[], &with_suffix(suffix)).gives(0, said);
        check(E4M3, &["--strict"], &with_suffix(suffix)).gives(2, "line 1");
    }
    check(E4M3, &[], "3f880000 7fff 38 / Limits 10 10 0")
        .gives(0, "`Limits 10 10 0` (shorter than the vectors)");
    check(E4M3, &[], "0 0 0 / Limits 10 10 0").gives(2, "line 2");
}

#[test]
fn a_label_that_says_dut_is_never_ignored() {
    let spec = "--op add --to fp16 --bits 13";
    check(spec, &[], "a,b,r,y,dut_sum / 3c00,1000,1000,3c01,0000").gives(1, "FAIL");
    check(spec, &[], "a,b,r,y,dut_sum / 3c00,1000,1000,3c01,3c01").gives(0, "PASS");
    check(E4M3, &[], &with_suffix(|_, _| "dut_acc=0".to_owned())).gives(2, "y=dut_acc");
}

#[test]
fn a_crash_of_vivado_fails() {
    check(E4M3, &[], "3f880000 7fff 38 / FATAL_ERROR: Iteration limit 10000 is reached.")
        .gives(1, "line 2");
}

#[test]
fn data_is_never_taken_for_headings() {
    let eval = |log| run("eval --op sub --to e4m3 --rule rne", &[], log);
    assert_eq!(eval("38 40 / b a / 38 40").stdout, "38 40 B8 00\n0B 0A 01 00\n38 40 B8 00\n");
    assert_eq!(eval("b,a / 38,40 / b,a / 38,40").stdout, "40 38 38 00\n".repeat(2));
    eval("b a / 38 40").gives(2, "headings or data");
    run("eval --op mul --to e2m1 --rule rne", &[], "a,b / 1,2").gives(2, "headings or data");
}

#[test]
fn ordinary_logs_of_operations_are_read() {
    for log in [
        "op_a=3c00 op_b=3c00 res=$y",
        "operand_a=3c00 operand_b=3c00 result=$y",
        "op1=3c00 op2=3c00 out=$y",
        "a=3c00 b=3c00 sum=$y",
        "a=3c00 + b=3c00 = $y",
        "3c00 + 3c00 = $y",
        "fadd 3c00 3c00 $y",
        "// memory data file / 00111100000000000011110000000000$b00000000",
        "@0 / 00111100000000000011110000000000$b00000",
    ] {
        for (y, code) in [(0x4000, 0), (0x4001, 1)] {
            let log = log.replace("$y", &format!("{y:04x}")).replace("$b", &format!("{y:016b}"));
            check(ADD16, &[], &log).gives(code, "1 vector");
        }
    }
    for headings in ["op_b,op_a,res", "rhs,lhs,res", "in2,in1,out", "my_b,my_a,my_y"] {
        check(SUB16, &[], &format!("{headings} / 3c00,4000,3c00")).gives(0, "`{b},{a},{y}`");
        check(SUB16, &[], &format!("{headings} / 3c00,4000,bc00")).gives(1, "FAIL");
    }
}

#[test]
fn a_block_may_have_a_number_for_each_element() {
    let decimal = "1065353216, 1073741824, 1077936128, 1082130432";
    let hex = "'h3f800000, 'h40000000, 'h40400000, 'h40800000";
    for log in [
        format!("x='{{{decimal}}} y='{{104, 112, 116, $d}} scale=79"),
        format!("x='{{{decimal}}} y='{{104, 112, 116, $d}} scale=121"),
        format!("'{{x:'{{{decimal}}}, y:'{{104, 112, 116, $d}}, scale:121}}"),
        format!("'{{{hex}}} '{{'h68, 'h70, 'h74, 'h$h}} 79"),
        format!(r#"{{"x": [{decimal}], "y": [104, 112, 116, $d], "scale": 121}}"#),
        format!(
            r#"{{ / "x": [ / {} / ], / "y": "$h747068", / "scale": 121 / }}"#,
            decimal.replace(' ', " / ")
        ),
        format!("[[{decimal}], [104, 112, 116, $d], 121]"),
        "x3,x2,x1,x0,y,scale / 40800000,40400000,40000000,3f800000,$h747068,79".to_owned(),
        "x=4080000040400000400000003f800000 y[0]=68 y[1]=70 y[2]=74 y[3]=$h scale=79".to_owned(),
    ] {
        for (last, code) in [(0x78, 0), (0x77, 1)] {
            let log = log.replace("$d", &last.to_string()).replace("$h", &format!("{last:x}"));
            check(MX, &[], &log).gives(code, "1 vector");
        }
    }
}

#[test]
fn the_pattern_that_a_split_number_s_refusal_advises_reads_it() {
    let (log, pattern) = ("x=0 r=0 y=0\nx=3#880000 r=8000 y=00\n", "x={x}#{_} r={r} y={y}");
    check(E4M3, &[], log).gives(2, &format!("--pattern '{pattern}'"));
    check(E4M3, &["--pattern", pattern], log).gives(0, "PASS: 2 vectors");
    check(E4M3, &["--decimal"], log).gives(0, "PASS: 2 vectors");
}

#[test]
fn a_pattern_gives_a_binding_outright() {
    for (pattern, log) in [
        ("x={x} lfsr={r} q={y}", "[40] X = 3f880000  lfsr=8000 q=$y y=00"),
        ("{x}_{r}_{y}h", "3f880000_8000_$yh"),
        ("{y}{x}{r}", "$y3f8800008000"),
        ("{_} {y} <- {x} {r}", "17 $y <- 3f880000 8000"),
        (r#""v": {x}, "w": {r}, "q": {y}"#, r#"{"v": 1065877504, "w": 32768, "q": 0x$y}"#),
    ] {
        check(E4M3, &["--pattern", pattern], &log.replace("$y", "39")).gives(0, "PASS: 1 vector");
        check(E4M3, &["--pattern", pattern], &log.replace("$y", "38")).gives(1, "FAIL");
    }
    check(E4M3, &["--pattern", "q={z}"], "q=1").gives(2, "{z}: there is no such field");
    check(E4M3, &["--pattern", "q={_}"], "q=1").gives(2, "it has no field");
    check(E4M3, &["--ignore", "{_} {_}"], "q=1").gives(2, "any line");
}

#[test]
fn strict_wants_every_number_bound_or_waived() {
    let log = "Ran 10 tests / [40] x=3f880000 r=8000 y=39 cycle=7";
    let mut flags = vec!["--strict"];
    check(E4M3, &flags, log).gives(2, "--ignore 'Ran {_} tests'");
    flags.extend(["--ignore", "Ran {_} tests"]);
    check(E4M3, &flags, log).gives(2, "line 2");
    flags.extend(["--pattern", "[{_}] x={x} r={r} y={y}"]);
    check(E4M3, &flags, log).gives(2, "`cycle=7` is bound to no field");
    flags.extend(["--ignore", "cycle"]);
    check(E4M3, &flags, log).gives(0, "PASS");
}

#[test]
fn the_scope_shows_each_binding_and_what_was_ignored() {
    let log = with_suffix(|index, _| format!("cycle={index}")) + "Phase 3";
    let binding = "x={x} r={r} y={y} cycle={_}";
    for command in ["check", "coverage"] {
        let command = format!("{command} {E4M3}");
        let lines = format!(
            "read as: `{binding}` (40 vectors, from line 1)\nignored: `cycle=0` (bookkeeping)\n\
             ignored: lines like line 41, `Phase 3` (no vector)\n"
        );
        run(&command, &[], &log).gives(0, &lines);
        let scope = &run(&command, &["--json"], &log).json()["scope"]["log"];
        assert_eq!(scope["line"]["formats"][0]["pattern"], binding);
        assert_eq!(scope["skipped"]["ignored_numbers"][0]["reason"], "bookkeeping");
    }
    // What the scope shows can be given back.
    check(E4M3, &["--pattern", binding], &log).gives(0, "PASS: 40 vectors");
}

#[test]
fn our_own_files_add_nothing_to_the_scope() {
    for format in ["memh", "testfloat", "csv", "jsonl"] {
        let folder = Folder::new();
        let log = folder.run(&format!("gen {E4M3} --format {format}"));
        let verdict = folder.vecgen(&format!("check {E4M3} --strict"), log);
        verdict.gives(0, "PASS");
        assert!(
            !verdict.stdout.contains("read as") && !verdict.stdout.contains("ignored"),
            "{}",
            verdict.stdout
        );
    }
}
