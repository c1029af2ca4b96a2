//! Advice on a matrix product, and on a generator's own words.

use std::fs;

use assert_cmd::Command;
use rand_chacha::rand_core::RngCore;
use serde_json::Value;
use sr_analysis::advice::{Gemm, Matrix};
use sr_arrays::{Chain, Input, Matmul, Output, Seed};
use sr_spec::Format;
use tempfile::TempDir;

use crate::{assert_close, rng, spec};

/// Values in [0, 1), of which every 16th row is 30 times as large, as a model's outliers are.
fn values(rows: usize, columns: usize, seed: u64) -> Vec<f64> {
    let mut rng = rng(seed);
    let scale = |index: usize| if (index / columns).is_multiple_of(16) { 30.0 } else { 1.0 };
    let value = |index| scale(index) * f64::from(rng.next_u32() % 8) / 8.0;
    (0..rows * columns).map(value).collect()
}

#[test]
fn a_sample_gives_the_error_and_the_gain_of_the_whole_product() {
    let (side, length) = (64, 256);
    let keys = spec("op: dot, terms: 2, a: bf16, to: bf16, window: 20, bits: 2");
    let (a, b) = (values(side, length, 1), values(side, length, 2));
    let matrix = |values| Matrix::new(Format::BF16, side, length, values).unwrap();
    let mut gemm = Gemm::new(&keys, matrix(&a), matrix(&b).transposed()).unwrap();
    gemm.samples = 512;
    let sampled = gemm.answer().unwrap().rows[2].measured.unwrap();

    let bf16 = |value: f64| (((value as f32).to_bits() >> 16) as u16).to_le_bytes();
    let a_codes: Vec<_> = a.iter().flat_map(|&value| bf16(value)).collect();
    let b_codes: Vec<_> =
        (0..length * side).flat_map(|at| bf16(b[at % side * length + at / side])).collect();
    let (a_codes, b_codes) = (Input::new("a", &a_codes, 2), Input::new("b", &b_codes, 2));
    let (mut whole, mut y) =
        (Matmul::new([side, length, side], a_codes, b_codes), vec![0; 2 * side * side]);
    whole.seed = Some(Seed::new(9, 0));
    whole
        .run(&Chain::new(&keys, sr_hw::Datapath::new).unwrap(), Output::new("y", &mut y, 2))
        .unwrap();
    let (mut squared, mut projected, mut norm) = (0.0, 0.0, 0.0);
    for (at, &code) in y.as_chunks().0.iter().enumerate() {
        let (row, column) = (&a[at / side * length..][..length], &b[at % side * length..]);
        let exact: f64 = row.iter().zip(column).map(|(a, b)| a * b).sum();
        let error = Format::BF16.decode(u16::from_le_bytes(code).into()) - exact;
        squared += error * error;
        projected += error * exact;
        norm += exact * exact;
    }
    assert!(projected / norm < -0.03, "{}", projected / norm);
    assert_close(sampled.signed_error, projected / norm, 0.2);
    assert_close(sampled.error, (squared / norm).sqrt(), 0.2);
}

struct Folder(TempDir);

impl Folder {
    /// With a.npy of 4 × 256, b.npy of 256 × 4, and logs of two generators of 6 bits.
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.save("a.npy", [4, 256], &values(4, 256, 1));
        folder.save("b.npy", [256, 4], &values(256, 4, 2));
        let mut rng = rng(3);
        let log = |word: &mut dyn FnMut() -> u32| -> String {
            let mut step = || Vec::from_iter((0..32).map(|_| format!("{:x}", word()))).join(" ");
            (0..256).map(|_| step() + "\n").collect()
        };
        folder.write("good.txt", log(&mut || rng.next_u32() % 64));
        folder.write("stuck.txt", log(&mut || rng.next_u32() % 32));
        folder
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn save(&self, name: &str, [rows, columns]: [usize; 2], values: &[f64]) {
        let header =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, {columns})}}\n");
        let mut bytes =
            [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes()].concat();
        bytes.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self.write(name, bytes);
    }

    fn advise(&self, flags: &str) -> assert_cmd::assert::Assert {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sr-analysis"));
        command.current_dir(&self.0).args(["advise", "--no-cells"]).args(flags.split(' ')).assert()
    }

    fn text(&self, flags: &str) -> String {
        let printed = self.advise(flags).success().get_output().stdout.clone();
        String::from_utf8(printed).unwrap().replace('\n', " ")
    }

    fn json(&self, flags: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{flags} --json"))).unwrap()
    }
}

const MATRICES: &str = "--op dot --a e4m3 --inputs a.npy --inputs b.npy --runs 64";

fn bias(report: &Value, rule: &str, bits: u64) -> f64 {
    let mut rows = report["rows"].as_array().unwrap().iter();
    let row = rows.find(|row| row["rule"] == rule && row["bits"] == bits).unwrap();
    row["signed_bias"].as_f64().unwrap()
}

#[test]
fn the_bias_decides_where_the_error_would_not() {
    let folder = Folder::new();
    for data in [MATRICES, "--n 2000 --runs 30"] {
        let line = format!("{data} --to bf16 --tolerance 100");
        let (strict, lax) = (folder.json(&line), folder.json(&format!("{line} --max-bias 1")));
        let bits = strict["recommended"].as_u64().unwrap();
        assert!(bits > lax["recommended"].as_u64().unwrap(), "{strict}");
        assert!(bias(&strict, "sr", bits).abs() < 0.02 && bias(&strict, "sr", bits - 3) < -0.02);
        assert!(bias(&strict, "sr-c", bits - 3).abs() < bias(&strict, "sr", bits - 3).abs());
    }
}

#[test]
fn a_rule_that_wins_is_named_and_one_that_loses_is_not() {
    let folder = Folder::new();
    let short = folder.text("--to fp16 --n 100 --runs 50");
    assert!(short.contains("nearest wins") && short.contains("sr-c error"), "{short}");
    let stagnating = folder.text("--to bf16 --n 1000 --runs 50");
    assert!(
        !stagnating.contains("nearest wins") && stagnating.contains("sr-c wins"),
        "{stagnating}"
    );
    let wide = folder.text(&format!("{MATRICES} --to fp16 --scale 0.25"));
    assert!(wide.contains("4 x 256 times 256 x 4, from e4m3 into fp16"), "{wide}");
}

#[test]
fn a_generator_is_judged_on_the_same_work() {
    let folder = Folder::new();
    for data in [MATRICES, "--n 256 --runs 32"] {
        let trial =
            |log| folder.json(&format!("{data} --to bf16 --bits 6 --words {log}"))["words"].take();
        let (good, stuck) = (trial("good.txt"), trial("stuck.txt"));
        assert_eq!((&good["harmful"], &stuck["harmful"]), (&false.into(), &true.into()), "{good}");
        assert!(stuck["own"]["signed_bias"].as_f64().unwrap() < -0.05, "{stuck}");
    }
}

#[test]
fn any_dot_products_spec_serves() {
    let folder = Folder::new();
    let profile = folder.json("--profile h100-dot-fp16-binary32 --n 64 --runs 16");
    assert_eq!((&profile["shape"], &profile["rule_of_thumb"]), (&[16, 64, 16].into(), &1.into()));
    // Each product loses 2^-(r+1) of the last place 2^-4 on average, and is about a quarter.
    let fixed = folder.json("--op dot --a sfix8_En7 --to sfix16_En4 --n 64 --runs 256");
    assert_close(bias(&fixed, "sr", 1), -0.0625, 0.1);
    let transposed =
        folder.json("--op dot --to bf16 --inputs b.npy --inputs b.npy --transpose a --runs 16");
    assert_eq!(transposed["shape"], Value::from([4, 256, 4]));
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let folder = Folder::new();
    folder.write("wide.txt", "3f\n40\n");
    for (flags, cause) in [
        ("--op dot --to bf16 --inputs b.npy --inputs b.npy", "add --transpose a"),
        ("--op dot --to bf16 --inputs a.npy --inputs a.npy", "--transpose b"),
        ("--op dot --to bf16 --inputs a.npy", "--inputs twice"),
        ("--op dot --to bf16 --inputs a.npy --inputs b.npy --n 9", "sum over 256 terms"),
        ("--op dot --to bf16 --a e2m1 --inputs a.npy --inputs b.npy", "a.npy: element"),
        (
            "--op dot --to bf16 --a e4m3 --inputs a.npy --inputs b.npy --scale 1e-9",
            "product is zero",
        ),
        ("--op sum --to bf16 --terms 4 --n 9", "leave out --op sum"),
        ("--to bf16 --terms 4 --n 9 --c none", "no `c` to join them"),
        ("--to bf16 --n 9 --max-bias 0", "above 0"),
        ("--to int16 --n 9", "fixed-point"),
        ("--to bf16 --n 257 --words good.txt", "good.txt: the generator's log has 256 steps"),
        ("--to bf16 --n 2 --bits 6 --words wide.txt", "wide.txt, line 2: `40` is wider than 6"),
    ] {
        let message = folder.advise(flags).code(2).get_output().stderr.clone();
        let message = String::from_utf8_lossy(&message);
        assert!(message.contains(cause), "{flags}: {message}");
    }
}
