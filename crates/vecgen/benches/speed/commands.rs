//! Whole commands, on all cores. TestFloat's programs are used if they are on PATH.

use std::{
    fs::{self, File},
    hint::black_box,
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use anyhow::{Context, ensure};

use crate::measure::{best_of, row, softfloat};

const VECTORS: u64 = 20_000_000;
const SPEC: &str = "--to fp16 --bits 16";
const TESTFLOAT_SPEC: &str = "--to fp16 --rule rne --nan payload --tininess after";

/// `line` is a program and its arguments, with spaces between.
fn command(line: &str) -> Command {
    let mut words = line.split(' ');
    let program = words.next().unwrap_or_default();
    let mut command =
        Command::new(if program == "vecgen" { env!("CARGO_BIN_EXE_vecgen") } else { program });
    command.args(words).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn finish(command: &mut Command) -> anyhow::Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

fn nanoseconds_a_vector(line: &str, input: Option<&Path>) -> anyhow::Result<f64> {
    let stdin =
        || anyhow::Ok(input.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from));
    Ok(best_of(3, || finish(command(line).stdin(stdin()?)))? * 1e9 / VECTORS as f64)
}

pub fn files() -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let (our_file, their_file) = (folder.path().join("ours"), folder.path().join("theirs"));
    let our_gen = format!("vecgen gen {SPEC} --suite random --format testfloat --count {VECTORS}");
    finish(command(&our_gen).stdout(File::create(&our_file)?))?;
    let generate = nanoseconds_a_vector(&our_gen, None)?;
    let check = nanoseconds_a_vector(&format!("vecgen check {SPEC}"), Some(&our_file))?;
    if ["testfloat_gen", "testfloat_ver"]
        .iter()
        .any(|program| command(&format!("{program} -help")).status().is_err())
    {
        println!("| `gen --suite random` | {generate:.2} ns | TestFloat is not on PATH | |");
        println!("| `check` of that | {check:.2} ns | TestFloat is not on PATH | |");
        return Ok(());
    }

    let their_gen = format!("testfloat_gen -tininessafter -n {VECTORS} f32_to_f16");
    finish(command(&their_gen).stdout(File::create(&their_file)?))?;
    ensure!(
        fs::metadata(&their_file)?.len() == 17 * VECTORS,
        "testfloat_gen wrote another number of vectors"
    );
    row(
        "`gen --suite random`",
        "ns",
        generate,
        "`testfloat_gen`",
        nanoseconds_a_vector(&their_gen, None)?,
    );
    let their_check =
        nanoseconds_a_vector("testfloat_ver -tininessafter f32_to_f16", Some(&their_file))?;
    row("`check` of that", "ns", check, "`testfloat_ver`", their_check);
    let check = nanoseconds_a_vector(&format!("vecgen check {TESTFLOAT_SPEC}"), Some(&their_file))?;
    row("`check` of TestFloat's file", "ns", check, "`testfloat_ver`", their_check);
    Ok(())
}

pub fn verify() -> anyhow::Result<()> {
    let peer = best_of(1, || {
        black_box((0..=u32::MAX).fold(0, |all, x| all ^ softfloat(x)));
        Ok(())
    })?;
    for spec in ["--to e4m3 --bits 16", SPEC] {
        let ours = best_of(1, || finish(&mut command(&format!("vecgen verify {spec}"))))?;
        row(&format!("`verify {spec}`"), "s", ours, "SoftFloat, once, on one core", peer);
    }
    Ok(())
}

pub fn memory() -> anyhow::Result<()> {
    for power in [8, 9] {
        let line = format!(
            "vecgen gen {SPEC} --suite random --format testfloat --count {}",
            10u64.pow(power)
        );
        let mut generate = command(&line).stdout(Stdio::piped()).spawn()?;
        let check = command(&format!("vecgen check {SPEC}"))
            .stdin(generate.stdout.take().context("no pipe")?)
            .spawn()?;
        let (generate, check) = thread::scope(|scope| {
            let check = scope.spawn(|| peak_megabytes(check));
            (peak_megabytes(generate), check.join().expect("it does not panic"))
        });
        println!(
            "| peak memory at 10^{power} vectors | `gen` {:.1} MB, `check` {:.1} MB | | |",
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
        thread::sleep(Duration::from_millis(20));
    }
    ensure!(child.wait()?.success(), "vecgen failed");
    Ok(kibibytes.context("the process ended before it could be measured")? * 1024.0 / 1e6)
}
