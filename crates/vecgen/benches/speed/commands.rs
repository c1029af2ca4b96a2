//! Whole commands, on one thread. TestFloat's programs are used if they are on PATH.

use std::{
    fs,
    hint::black_box,
    io::{BufRead, BufReader, BufWriter, Write},
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use anyhow::{Context, ensure};
use tempfile::NamedTempFile;

use crate::{
    measure::{Row, best_of, print_best, softfloat},
    units::FIXED_POINT,
};

const ELEMENTS: u64 = 10_000_000;
const TESTFLOAT_KEYS: &str = "--rule rne --any-nan --tininess after";
const PASSES: u32 = 5;
const LOG_LINES: u64 = 1_000_000;
const LOG_SPEC: &str = "--to fp16 --bits 16";

/// `line` is a program and its arguments, with spaces between.
fn command(line: &str) -> Command {
    let mut words = line.split(' ');
    let program = words.next().unwrap_or_default();
    let mut command =
        Command::new(if program == "vecgen" { env!("CARGO_BIN_EXE_vecgen") } else { program });
    command.env("RAYON_NUM_THREADS", "1");
    command.args(words).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn finish(command: &mut Command) -> anyhow::Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

fn random_suite(spec: &str, count: u64) -> String {
    format!("vecgen gen {spec} --suite random --format testfloat --count {count}")
}

/// A command that writes vectors, and one that checks them.
struct Pair {
    write: String,
    check: String,
    file: NamedTempFile,
}

impl Pair {
    fn new(write: String, check: String) -> anyhow::Result<Self> {
        let file = NamedTempFile::new()?;
        finish(command(&write).stdout(file.reopen()?))?;
        Ok(Self { write, check, file })
    }

    fn ours(spec: &str, lanes: u64) -> anyhow::Result<Self> {
        Self::new(random_suite(spec, ELEMENTS / lanes), format!("vecgen check {spec}"))
    }

    /// The least time of `line` for each element, with the file as its input.
    fn nanoseconds(&self, line: &str) -> anyhow::Result<f64> {
        let rounds = if line.starts_with("vecgen") { 3 } else { 1 };
        let seconds = best_of(rounds, || finish(command(line).stdin(self.file.reopen()?)))?;
        Ok(seconds * 1e9 / ELEMENTS as f64)
    }

    fn against(&self, spec: &str, name: &'static str, peer: &Self) -> anyhow::Result<Vec<Row>> {
        let jobs = [("gen", &self.write, &peer.write), ("check", &self.check, &peer.check)];
        let row = |(job, ours, theirs): (&str, &String, &String)| {
            let peer = (name, peer.nanoseconds(theirs)?);
            Ok(Row::new(format!("`{job} {spec}`"), self.nanoseconds(ours)?, peer))
        };
        jobs.into_iter().map(row).collect()
    }
}

pub fn files() -> anyhow::Result<()> {
    for (spec, lanes, name, peer) in [
        ("--profile blackwell-e4m3x4", 4, "one lane", "--profile blackwell-e4m3"),
        ("--to e4m3 --bits 32", 1, "r = 16", "--to e4m3 --bits 16"),
        ("--to fp16 --bits 32", 1, "r = 16", "--to fp16 --bits 16"),
    ] {
        let (ours, peer) = (Pair::ours(spec, lanes)?, Pair::ours(peer, 1)?);
        print_best(PASSES, || ours.against(spec, name, &peer))?;
    }

    if lacks_testfloat() {
        println!("| `gen` and `check` | | TestFloat is not on PATH | |");
        return Ok(());
    }
    for (unit, bits, function, line_length) in
        [("--to fp16", 16, "f32_to_f16", 17), ("--op add --to fp16", 13, "f16_add", 18)]
    {
        let spec = format!("{unit} --bits {bits}");
        let write = format!("testfloat_gen -tininessafter -n {ELEMENTS} {function}");
        let check = format!("testfloat_ver -tininessafter {function}");
        let (ours, peer) = (Pair::ours(&spec, 1)?, Pair::new(write, check)?);
        let is_whole = fs::metadata(&peer.file)?.len() == line_length * ELEMENTS;
        ensure!(is_whole, "testfloat_gen wrote another number of vectors");
        print_best(PASSES, || {
            let mut rows = ours.against(&spec, "TestFloat", &peer)?;
            let same_file = random_suite(&format!("{unit} --rule rne"), ELEMENTS);
            let job = format!("`gen {unit} --rule rne`");
            rows.push(Row::new(job, peer.nanoseconds(&same_file)?, ("TestFloat", rows[0].peer)));
            for nan in ["payload", "canonical"] {
                let check = format!("vecgen check {unit} {TESTFLOAT_KEYS} --nan {nan}");
                let job = format!("`check --any-nan --nan {nan}` of TestFloat's `{function}`");
                rows.push(Row::new(job, peer.nanoseconds(&check)?, ("TestFloat", rows[1].peer)));
            }
            Ok(rows)
        })?;
    }
    Ok(())
}

pub fn fixed_point() -> anyhow::Result<()> {
    let flags = |keys: &str| format!("--{}", keys.replace(": ", " ").replace(", ", " --"));
    for (keys, peer) in FIXED_POINT {
        let (ours, peer) = (Pair::ours(&flags(keys), 1)?, Pair::ours(&flags(peer), 1)?);
        print_best(PASSES, || ours.against(&flags(keys), "fp16", &peer))?;
    }
    Ok(())
}

fn lacks_testfloat() -> bool {
    let is_missing = |program| command(&format!("{program} -help")).status().is_err();
    ["testfloat_gen", "testfloat_ver"].into_iter().any(is_missing)
}

/// A log of `count` random vectors of `LOG_SPEC`. `print` makes a line from its index and its fields.
fn log(count: u64, print: impl Fn(u64, [&str; 4]) -> String) -> anyhow::Result<NamedTempFile> {
    let mut generate = command(&random_suite(LOG_SPEC, count)).stdout(Stdio::piped()).spawn()?;
    let mut file = BufWriter::new(NamedTempFile::new()?);
    let lines = BufReader::new(generate.stdout.take().context("no pipe")?).lines();
    for (index, line) in (0..).zip(lines) {
        let line = line?.to_lowercase();
        let fields = Vec::from_iter(line.split(' ')).try_into().ok().context("not four fields")?;
        writeln!(file, "{}", print(index, fields))?;
    }
    ensure!(generate.wait()?.success(), "vecgen failed");
    Ok(file.into_inner()?)
}

fn uvm_line(index: u64, name: &str, [x, r, y, flags]: [&str; 4]) -> String {
    format!("UVM_INFO tb.sv(42) @ {}: {name} [SB] x={x} r={r} y={y} flags={flags}", 10 * index)
}

/// Logs with a simulator's prefix.
pub fn logs() -> anyhow::Result<()> {
    let check = format!("vecgen check {LOG_SPEC}");
    for count in [LOG_LINES / 10, LOG_LINES] {
        // The index in letters gives each line a word of its own.
        let name = |index: u64| {
            (0..5)
                .map(|place| char::from(b'g' + (index / 20_u64.pow(place) % 20) as u8))
                .collect::<String>()
        };
        let file =
            log(count, |index, fields| uvm_line(index, &format!("sb.{}", name(index)), fields))?;
        let peak = peak_megabytes(command(&check).stdin(file.reopen()?).spawn()?)?;
        println!("| peak memory, {count} lines with a format each | `check` {peak:.1} MB | | |");
    }
    if lacks_testfloat() {
        println!("| `check` of a UVM log | | TestFloat is not on PATH | |");
        return Ok(());
    }
    let padded = log(LOG_LINES, |index, fields| uvm_line(index, "sb", fields))?;
    let unpadded = log(LOG_LINES, |index, fields| {
        let digits = fields.map(|field| {
            Some(field.trim_start_matches('0')).filter(|rest| !rest.is_empty()).unwrap_or("0")
        });
        uvm_line(index, "sb", digits)
    })?;
    let peer = Pair::new(
        format!("testfloat_gen -tininessafter -n {LOG_LINES} f32_to_f16"),
        "testfloat_ver -tininessafter f32_to_f16".to_owned(),
    )?;
    let nanoseconds = |line: &str, file: &NamedTempFile| {
        let seconds = best_of(1, || finish(command(line).stdin(file.reopen()?)))?;
        anyhow::Ok(seconds * 1e9 / LOG_LINES as f64)
    };
    print_best(PASSES, || {
        let theirs = ("TestFloat", nanoseconds(&peer.check, &peer.file)?);
        Ok(vec![
            Row::new("`check` of a UVM log", nanoseconds(&check, &padded)?, theirs),
            Row::new("the same with `%0h`", nanoseconds(&check, &unpadded)?, theirs),
        ])
    })
}

pub fn verify() -> anyhow::Result<()> {
    let peer = best_of(1, || {
        black_box((0..=u32::MAX).fold(0, |all, x| all ^ softfloat(x)));
        Ok(())
    })?;
    let sweep = |spec: &str| best_of(1, || finish(&mut command(&format!("vecgen verify {spec}"))));
    let mut usual = 0.0;
    for spec in ["--to fp16 --bits 16", "--to e4m3 --bits 16"] {
        usual = sweep(spec)?;
        Row::new(format!("`verify {spec}`"), usual, ("SoftFloat, once", peer)).print("s");
    }
    for spec in ["--to e4m3 --bits 32", "--to e4m3 --bits full"] {
        Row::new(format!("`verify {spec}`"), sweep(spec)?, ("r = 16", usual)).print("s");
    }
    Ok(())
}

pub fn memory() -> anyhow::Result<()> {
    let units = ["--to fp16", "--op fma --to fp16 --bits 13", "--profile nvfp4-te"];
    for (spec, power) in units.into_iter().flat_map(|spec| [(spec, 7), (spec, 8)]) {
        let line = random_suite(spec, 10u64.pow(power));
        let mut generate = command(&line).stdout(Stdio::piped()).spawn()?;
        let check = command(&format!("vecgen check {spec}"))
            .stdin(generate.stdout.take().context("no pipe")?)
            .spawn()?;
        let (generate, check) = thread::scope(|scope| {
            let check = scope.spawn(|| peak_megabytes(check));
            (peak_megabytes(generate), check.join().expect("it does not panic"))
        });
        println!(
            "| peak memory, 10^{power} vectors of `{spec}` | `gen` {:.1} MB, `check` {:.1} MB | | |",
            generate?, check?
        );
    }
    Ok(())
}

/// The kernel's high-water mark of resident memory, as last read before the process ends.
fn peak_megabytes(mut child: Child) -> anyhow::Result<f64> {
    let mut kibibytes = None;
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let mark = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok()
        });
        kibibytes = mark.or(kibibytes);
        thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "vecgen failed");
    Ok(kibibytes.context("the process ended before it could be measured")? * 1024.0 / 1e6)
}
