//! `vecgen init`.

use std::{
    fs,
    path::{Component, Path, PathBuf},
};

use anyhow::{Context, ensure};
use sr_eda::{Options, Settings, Simulator};
use sr_spec::SpecArgs;
use sr_vectors::Output;

use crate::cli::{
    console::{self, Status},
    flags::SourceArgs,
    simulators::with_fallback,
};

/// Write a design file from a design's ports, with its guesses marked
///
/// A simulator reads the ports, and their names and widths suggest their roles. The spec's flags are
/// optional, and say which operands to look for. Check each line marked `guess`, settle each marked
/// `TO DO`, and give the file to `sim`, `testbench` or `prove` as --design.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen init --to e4m3 --bits 16 cvt_pkg.sv cvt.sv -o cvt.yaml
  vecgen sim --to e4m3 --bits 16 --design cvt.yaml")]
pub struct Args {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "output")]
    force: bool,
    /// icarus, verilator or ghdl [default: the first that is installed and reads the design]
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,
    #[command(flatten)]
    sources: SourceArgs,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let file =
        args.output.as_deref().filter(|path| *path != Path::new("-") && !path.starts_with("/dev"));
    if let Some(path) = file {
        let is_new = args.force || !path.is_file();
        ensure!(is_new, "{} exists; choose another name, or add --force", path.display());
    }
    let spec = if args.spec.draft()?.is_empty() { None } else { Some(args.spec.resolve()?) };
    let mut settings = Settings::default();
    args.sources.apply(&mut settings)?;
    let design = settings.finish()?;
    ensure!(design.has_files(), "name the design's files, as in `vecgen init cvt.sv`");
    let (wiring, open_questions) = with_fallback(args.simulator, &design, |simulator| {
        Ok(design.guess_wiring_for(spec.as_ref(), simulator, &Options::default())?)
    })?;

    let mut text = format!(
        "# How {} is wired, for `vecgen sim`, `testbench` and `prove --design`.\n\
         # Check each guess. Paths start from this file's folder.\n",
        design.top()
    );
    for (key, values) in args.sources.values() {
        let is_path = matches!(key, "files" | "file-list" | "include");
        let value = |value: &String| {
            Ok(quoted(&if is_path { seen_from(file, value)? } else { value.clone() }))
        };
        let values = values.iter().map(value).collect::<anyhow::Result<Vec<_>>>()?;
        if key != "top" && !values.is_empty() {
            text += &format!("{key}: [{}]\n", values.join(", "));
        }
    }
    text += &format!("top: {}\n{wiring}", design.top());
    match &args.output {
        Some(path) => Output::write_file(path, text)?,
        None => console::print(text)?,
    }
    if let Some(path) = file {
        console::note(format_args!("wrote {}; check its guesses", path.display()));
    }
    for question in open_questions {
        console::note(format_args!("warning: {question}"));
    }
    Ok(Status::Fine)
}

/// `path`, as the settings `file` must write it.
fn seen_from(file: Option<&Path>, path: &str) -> anyhow::Result<String> {
    let folder = file.and_then(Path::parent).filter(|folder| !folder.as_os_str().is_empty());
    let Some(folder) = folder.filter(|_| Path::new(path).is_relative()) else {
        return Ok(path.to_owned());
    };
    let from =
        fs::canonicalize(folder).with_context(|| format!("cannot find {}", folder.display()))?;
    let here = fs::canonicalize(".").context("cannot find the current folder")?;
    let shared = from.components().zip(here.components()).take_while(|(a, b)| a == b).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(here.components().skip(shared)).collect();
    Ok(way.join(path).display().to_string())
}

fn quoted(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_./=".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "''")) }
}
