//! The commands as a user runs them: what they print, and how they exit.

use serde_json::{Value, json};

use crate::support::{Folder, vecgen};

/// These fields of each line that a command prints.
fn columns(args: &str, stdin: &str, kept: &[usize]) -> String {
    let cut = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        kept.iter().map(|&index| fields[index]).collect::<Vec<_>>().join(" ") + "\n"
    };
    let run = vecgen(args, stdin);
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stdout.lines().map(cut).collect()
}

fn probed(black_box: &str) -> String {
    let probes = columns("gen --to e4m3 --bits 32 --suite probe --format testfloat", "", &[0, 1]);
    columns(&format!("eval {black_box}"), &probes, &[0, 1, 2])
}

fn repeated(spec: &str, repeats: u32, kept: &[usize]) -> String {
    columns(&format!("gen {spec} --suite probe --repeat {repeats} --format testfloat"), "", kept)
}

#[test]
fn the_answer_names_the_profile_and_is_a_spec_that_check_takes() {
    let log = probed("--profile rdna4-e4m3");
    let found = vecgen("identify --to e4m3", &log);
    assert_eq!(found.code, 0);
    for part in ["profile rdna4-e4m3\n", "\nbits: 20\n", "lanes: [\"r[31:12]\"]", "tininess: after"]
    {
        assert!(found.stdout.contains(part), "{part}\n{}", found.stdout);
    }
    let folder = Folder::new();
    folder.write("found.yaml", found.stdout);
    folder.vecgen("check --spec found.yaml", log).gives(0, "PASS");
}

#[test]
fn json_gives_the_flags_that_a_profile_needs() {
    let log = probed("--profile rdna4-e4m3 --overflow propagate");
    let found: Value =
        serde_json::from_str(&vecgen("identify --to e4m3 --json", &log).stdout).unwrap();
    assert_eq!((&found["fits"], &found["bits"]), (&json!(true), &json!([20])));
    assert_eq!(
        found["profiles"][0],
        json!({"name": "rdna4-e4m3", "with": ["--overflow propagate"]})
    );
}

#[test]
fn every_file_format_is_read_and_a_header_gives_the_formats() {
    let folder = Folder::new();
    for name in ["v.memh", "v.csv", "v.jsonl", "v.bin"] {
        let run = |args: &str| folder.run(&format!("{args} {name}"));
        run("gen --from bf16 --to e3m2 --bits 5 --suite probe -o");
        let has_header = name == "v.memh" || name == "v.bin";
        let found = run(if has_header { "identify" } else { "identify --to e3m2" });
        let found = String::from_utf8_lossy(&found).parse();
        assert_eq!(found, Ok(crate::spec("{from: bf16, to: e3m2, bits: 5}")), "{name}");
    }
}

#[test]
fn three_columns_may_be_x_y_and_flags() {
    let args = "gen --to e4m3 --rule rna --tininess after --suite probe --format testfloat";
    let found = vecgen("identify --to e4m3", &vecgen(args, "").stdout);
    assert_eq!(found.stdout.parse(), Ok(crate::spec("{to: e4m3, rule: rna, tininess: after}")));
}

#[test]
fn a_converter_that_ignores_its_operand_is_deterministic() {
    let probes = columns("gen --to e4m3 --bits 32 --suite probe --format testfloat", "", &[0, 1]);
    let inputs: String = probes.lines().map(|line| format!("{}\n", &line[..8])).collect();
    let results = columns("eval --to e4m3 --rule rup", &inputs, &[1]);
    let log: String =
        probes.lines().zip(results.lines()).map(|(a, b)| format!("{a} {b}\n")).collect();
    let found = vecgen("identify --to e4m3", &log).stdout;
    assert!(found.contains("rule: rup") && found.contains("do not depend on r"), "{found}");
}

#[test]
fn any_nan_and_no_flags_overlook_what_they_name() {
    let nans = "7fc00000 00 7e00\n7fc00000 01 7e01\n";
    let flags = "3f800000 00 3c00 01\n";
    for (log, flag) in [(nans, "--any-nan"), (flags, "--no-flags")] {
        assert_eq!(vecgen("identify --to fp16", log).code, 1);
        assert_eq!(vecgen(&format!("identify --to fp16 {flag}"), log).code, 0);
    }
}

#[test]
fn a_log_that_nothing_fits_is_exit_1_and_prints_no_spec() {
    for (log, cause) in [
        ("3f880000 38\n3f880000 39\n", "use --statistical"),
        ("3f880000 8000 55\n", "None comes close"),
        ("3f880000 8000 3x\n", "X or Z"),
    ] {
        let run = vecgen("identify --to e4m3", log);
        assert!(run.code == 1 && run.stdout.contains(cause), "{}{}", run.stdout, run.stderr);
        assert!(run.stdout.lines().all(|line| line.starts_with('#')));
    }
}

#[test]
fn nothing_to_judge_is_exit_2() {
    let line = "3f880000 38\n";
    for (args, log, cause) in [
        ("identify --to e4m3", "", "no vectors"),
        ("identify", line, "--to e4m3"),
        ("identify --to fp16 --op dot", line, "--terms"),
        ("identify --to e4m3", "3f880000 0 3c40\n", "line 1: y is 0x3c40"),
        ("identify --to e4m3", "3f880000 8000 39\n3f880000 38\n", "line 2"),
        ("identify --to e4m3 --statistical", line, "too short"),
        ("check --to e4m3 --statistical", line, "too short"),
        ("check --to e4m3 --statistical", "", "no vectors"),
        ("check --to e4m3 --statistical --rule rne", line, "without --statistical"),
        ("check --to e4m3 --statistical --false-alarm 1", line, "below 1"),
    ] {
        let run = vecgen(args, log);
        assert!(run.code == 2 && run.stderr.contains(cause), "{args}: {}", run.stderr);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn the_statistical_check_reads_any_columns() {
    let check = "check --to e4m3 --bits 16 --statistical";
    for kept in [&[0, 2][..], &[0, 2, 3], &[0, 1, 2], &[0, 1, 2, 3]] {
        let run = vecgen(check, repeated("--to e4m3 --bits 16", 1000, kept));
        assert!(run.code == 0 && run.stdout.contains("rate 1e-6"), "{}{}", run.stdout, run.stderr);
    }
    let run = vecgen(&format!("{check} --json"), repeated("--to e4m3 --bits 3", 1000, &[0, 2]));
    let verdict: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &verdict["findings"][0]["kind"]), (1, &json!("frequency")));

    let run = vecgen(check, "3f880000 38 00\n");
    assert!(run.code == 1 && run.stdout.contains("the flags 0x00"), "{}", run.stdout);
}

#[test]
fn the_estimate_is_a_spec_with_its_range_of_r() {
    let run =
        vecgen("identify --to bf16 --statistical", repeated("--to bf16 --bits 4", 2000, &[0, 2]));
    assert!(run.code == 0 && run.stdout.contains("# r is 4.\n"), "{}", run.stdout);
    assert_eq!(run.stdout.parse(), Ok(crate::spec("{to: bf16, bits: 4}")));
}
