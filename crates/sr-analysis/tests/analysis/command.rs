//! The command, as a user runs it.

use std::fs;

use assert_cmd::{Command, assert::Assert};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::assert_close;

/// A folder with a few raw binary32 tensors.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        for (name, values) in [
            ("x.bin", &[1.0 + f32::EPSILON, 0.001, -3.3, 500.0][..]),
            ("cancels.bin", &[1.5, -1.5]),
            ("zeros.bin", &[0.0]),
            ("nan.bin", &[1.0, f32::NAN]),
            ("empty.bin", &[]),
        ] {
            let bytes: Vec<u8> = values.iter().flat_map(|x| x.to_le_bytes()).collect();
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sr-analysis"));
        command.current_dir(&self.0).args(line.split(' '));
        command
    }

    fn run(&self, line: &str) -> Assert {
        self.command(line).assert()
    }

    fn text(&self, line: &str) -> String {
        String::from_utf8(self.run(line).success().get_output().stdout.clone()).unwrap()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{line} --json"))).unwrap()
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

fn stderr(assert: &Assert) -> String {
    String::from_utf8_lossy(&assert.get_output().stderr).into_owned()
}

#[test]
fn bounds_prints_the_four_keys_and_says_which_promise_nothing() {
    let (folder, line) = (Folder::new(), "bounds --op sum --n 6e3 --to fp16 --bits 7 --lambda 0.1");
    let (report, text) = (folder.json(line), folder.text(line));
    for (key, value) in [
        ("deterministic", 348.163),
        ("bias", 0.0468321),
        ("azuma_hoeffding", 35.2212),
        ("chebyshev", 16.5753),
    ] {
        assert_close(report[key].as_f64().unwrap(), value, 3e-6);
        let row = text.lines().find(|row| row.starts_with(key)).unwrap();
        assert!(row.contains(&value.to_string()), "{row}");
        assert_eq!(row.contains("promises nothing"), value > 1.0, "{row}");
    }
    assert_eq!(report["vacuous"], json!(["deterministic", "azuma_hoeffding", "chebyshev"]));
}

#[test]
fn a_bound_beyond_binary64_is_shown_by_its_logarithm() {
    let (folder, line) = (Folder::new(), "bounds --n 1e9 --profile blackwell-fp16");
    let report = folder.json(line);
    assert_eq!((&report["bits"], &report["deterministic"]), (&json!(13), &Value::Null));
    assert_close(report["log10"]["deterministic"].as_f64().unwrap(), 423_908.75, 1e-7);
    assert!(folder.text(line).contains("e423908 "));
    assert!(folder.text("bounds --n 1e15 --to fp16 --bits 7").contains("10^4.23909e11 "));
}

#[test]
fn bias_compares_a_profile_with_exact() {
    let (folder, line) = (Folder::new(), "bias --profile blackwell-e4m3x4 x.bin");
    let report = folder.json(line);
    assert_eq!(
        (&report["as_specified"]["bits"], &report["exact"]["bits"]),
        (&json!(16), &json!(20))
    );
    assert_eq!((&report["subnormal"], &report["out_of_range"]), (&json!(0.25), &json!(0.25)));
    assert_eq!(report["as_specified"]["never_up"], 0.25);
    assert_eq!(report["exact"]["never_up"], 0.0);
    assert_eq!(report["rows"].as_array().unwrap().len(), 4 * 20 + 1 + 5 + 1);
    assert_eq!(folder.json(&format!("{line} --scale 0.5"))["out_of_range"], 0.0);
    assert!(folder.text(line).contains("With `exact` (r = 20)"));
}

#[test]
fn advise_works_without_yosys_and_says_what_is_missing() {
    let folder = Folder::new();
    let run =
        folder.command("advise --to fp16 --n 200 --plot r.svg").env("PATH", "").assert().success();
    let text = String::from_utf8_lossy(&run.get_output().stdout);
    assert!(text.contains("Recommended: r = 4.") && !text.contains("cells"), "{text}");
    assert!(stderr(&run).contains("no cell counts"));
    assert!(folder.read("r.svg").contains("recommended: r = 4"));
}

#[test]
fn long_run_advise_takes_own_data_and_binary32() {
    let folder = Folder::new();
    let report = folder.json("advise --to binary32 --op dot --inputs x.bin --inputs x.bin --n 3");
    assert_eq!((&report["n"], &report["runs"]), (&json!(3), &json!(500)));
    let report = folder.json("advise --to bf16 --data x.bin --n 3 --no-cells");
    assert_close(report["kappa"].as_f64().unwrap(), 4.301 / 2.299, 0.01);
}

#[test]
#[ignore = "needs yosys"]
fn long_run_advise_counts_cells() {
    let report = Folder::new().json("advise --to e5m2 --n 2");
    let cells = |row: usize| report["rows"][row]["cells"].as_u64().unwrap();
    assert!(0 < cells(1) && cells(1) < cells(3), "{report}");
}

#[test]
fn a_study_gives_the_same_bytes_for_a_seed_at_any_thread_count() {
    let folder = Folder::new();
    for (name, size, curves) in
        [("sum", "--n 50", 7), ("dot", "--n 50 --low -1", 7), ("rosenbrock", "--steps 49", 16)]
    {
        let run = |flags: &str| {
            let text = folder.text(&format!("study {name} {size} --runs 100 -o out {flags}"));
            [text, folder.read(&format!("out/{name}.csv")), folder.read(&format!("out/{name}.svg"))]
        };
        let first = run("--threads 1 --seed 9");
        assert_eq!(first, run("--threads 5 --seed 9"));
        assert_ne!(first[1], run("--seed 10")[1]);
        assert_eq!(first[1].lines().count(), 1 + 50 * curves);
        assert!(first[2].contains("ideal SR") && first[2].contains("<polyline"));
    }
}

#[test]
fn every_column_of_a_studys_csv_is_filled() {
    let folder = Folder::new();
    for (name, size) in [("sum", "--n 20"), ("rosenbrock", "--steps 20")] {
        let report = folder.json(&format!("study {name} {size} --rule sr-c --bits 4 --runs 3"));
        let (csv, last) =
            (folder.read(&format!("{name}.csv")), report["rows"].as_array().unwrap().last());
        let [keys, cells] =
            [csv.lines().next(), csv.lines().last()].map(|line| line.unwrap().split(','));
        assert_eq!(keys.clone().count(), last.unwrap().as_object().unwrap().len());
        for (key, cell) in keys.zip(cells) {
            match &last.unwrap()[key] {
                Value::String(text) => assert_eq!(cell, text),
                number => assert_close(cell.parse().unwrap(), number.as_f64().unwrap(), 1e-15),
            }
        }
    }
}

#[test]
fn nonsense_gets_exit_2_and_its_cause() {
    let folder = Folder::new();
    for (line, cause) in [
        ("bounds --to fp16 --bits 7 --n 0", "n is 0"),
        ("bounds --to fp16 --bits 7 --n -4", "whole number"),
        ("bounds --to fp16 --bits 7 --n 1.55e1", "whole number"),
        ("bounds --to fp16 --bits 0 --n 9", "1 to 256"),
        ("bounds --to fp16 --bits 7 --n 9 --lambda 0", "between 0 and 1"),
        ("bounds --to fp16 --bits 7 --n 9 --lambda 1", "between 0 and 1"),
        ("bounds --to fp16 --bits 7 --n 9 --lambda nan", "between 0 and 1"),
        ("bounds --to fp16 --bits 7 --n 9 --kappa 0.5", "at least 1"),
        ("bounds --to fp16 --bits 7 --n 9 --kappa inf", "a sum of zero"),
        ("advise --to fp16 --n 0", "n is 0"),
        ("advise --to fp16 --n 9 --rule rne", "does not depend on r"),
        ("advise --to fp16 --n 9 --tolerance -1", "above 0"),
        ("advise --to fp16 --n 9 --runs 0", "runs is 0"),
        ("advise --to fp16 --inputs cancels.bin", "sum is zero"),
        ("advise --to fp16 --inputs nan.bin", "nan.bin: element 1: NaN"),
        ("advise --to fp16 --inputs empty.bin", "empty.bin"),
        ("advise --to e4m3 --inputs x.bin", "element 3: 500.0 is outside e4m3"),
        ("advise --to fp16 --inputs x.bin --n 5", "has 4 elements"),
        ("advise --to fp16 --op dot --inputs x.bin", "twice"),
        ("advise --to fp16 --op dot --inputs x.bin --inputs zeros.bin", "4 and 1 elements"),
        ("bias --to e4m3 nan.bin", "nan.bin: element 1: NaN"),
        ("bias --to e4m3 empty.bin", "empty.bin"),
        ("bias --to e4m3 zeros.bin", "every element is zero"),
        ("bias --to e4m3 missing.bin", "missing.bin"),
        ("study sum --n 0", "n is 0"),
        ("study sum --n 9 --high 0", "sum is zero"),
        ("study sum --low 2", "the lower first"),
        ("study dot --lambda 2", "between 0 and 1"),
        ("study dot --points 0", "points is 0"),
        ("study dot --n 2 -o x.bin", "cannot make the folder x.bin"),
        ("study rosenbrock --steps 0", "steps is 0"),
        ("study rosenbrock --rate -1", "above 0"),
        ("study rosenbrock --start 1e9,0", "outside fp16"),
    ] {
        let message = stderr(&folder.run(line).code(2).stdout(""));
        assert!(message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn every_command_has_an_example_and_completions() {
    let folder = Folder::new();
    let studies = ["study", "study sum", "study dot", "study rosenbrock"];
    for command in ["advise", "bounds", "bias", "completions"].iter().chain(&studies) {
        let help = folder.text(&format!("{command} --help"));
        assert!(help.split("Example:").nth(1).unwrap().contains(&format!("sr-analysis {command}")));
    }
    assert!(folder.text("completions bash").contains("rosenbrock"));
}
