//! `vecgen coverage`.

use std::path::PathBuf;

use crate::coverage::{Coverage, Report};
use anyhow::Context;
use sr_hw::Converter;
use sr_spec::{Spec, SpecArgs, Word};
use sr_vectors::{Layout, Output, Reader, Record, Records};

use crate::cli::{
    console::{self, Status, print_json},
    flags::choose_spec,
};

/// Grade a vector file or log, and list its holes, each with a vector that fills it
///
/// Each line is `x r [y [flags]]` in hex, with no `r` under a deterministic rule, or a vector in any
/// format that `gen` writes. The spec may come from the file's header. This grades the inputs;
/// `vecgen check` judges the results.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen coverage --to e4m3 --bits 16 --overflow saturate sim.log --html coverage.html
  vecgen gen --to fp16 --suite random --count 100000 | vecgen coverage --fail-under 100")]
pub struct Args {
    /// The vectors or log [default: standard input]
    file: Option<PathBuf>,
    /// List every hole, not three of each family
    #[arg(long)]
    all: bool,
    /// Print the report as JSON, with every hole
    #[arg(long)]
    json: bool,
    /// Also write the report as one HTML page, with a map of exponent × class
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Leave out the bins that only flags can show, as for a log of results without flags
    #[arg(long)]
    no_flags: bool,
    /// Exit 1 if less than this share of the reachable bins is covered
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    fail_under: Option<f64>,
    #[command(flatten)]
    spec: SpecArgs,
}

/// How many vectors are graded at a time.
const BATCH: usize = 1 << 16;

fn percentage(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("choose a number from 0 to 100")
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let draft = args.spec.draft()?;
    let reader = Reader::open(args.file.as_deref())?;
    let spec = choose_spec(draft, &reader, None)?;
    let total = reader.header().map(|header| header.count);
    let report = grade(&spec, reader.records(Layout::inputs(&spec)), total, args.no_flags)?;

    if let Some(path) = &args.html {
        Output::write_file(path, report.html().as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    match (args.json, args.all) {
        (true, _) => print_json(&report)?,
        (false, true) => console::print(format_args!("{report:#}"))?,
        (false, false) => console::print(&report)?,
    }
    let missed = args.fail_under.filter(|&least| report.percent() < least);
    if let Some(least) = missed {
        console::note(format_args!("coverage is {}%, which is under {least}%", report.percent()));
    }
    Ok(Status::of(missed.is_none()))
}

fn grade(
    spec: &Spec,
    mut records: Records,
    total: Option<u64>,
    no_flags: bool,
) -> anyhow::Result<Report> {
    let bar = console::progress("vectors", total);
    let mut batch = next_batch(&mut records)?;
    let has_results = records.y_digits() > 0;
    let lacks_flags = has_results && batch.iter().all(|record| record.flags.is_none());
    let mut coverage =
        if no_flags || lacks_flags { Coverage::without_flags(spec) } else { Coverage::new(spec) };
    let (converter, mut first_wrong) = (Converter::new(spec), None);
    while !batch.is_empty() {
        let inputs: Vec<(Word, Word)> = batch.iter().map(|it| (it.x, it.vector().r)).collect();
        coverage.record_all(&inputs)?;
        if has_results && first_wrong.is_none() {
            first_wrong = batch.iter().find(|it| is_wrong(&converter, it)).map(|it| it.line);
        }
        bar.inc(batch.len() as u64);
        batch = next_batch(&mut records)?;
    }
    drop(bar);

    if let Some(note) = records.skipped_note() {
        console::note(format_args!("note: {note}"));
    }
    if lacks_flags && !no_flags {
        console::note("note: the results have no flags, so bins that only flags show are left out");
    }
    if let Some(line) = first_wrong {
        console::note(format_args!(
            "warning: {}, line {line}: the result is not the spec's, so either the design or the \
             spec is wrong; `vecgen check` says how",
            records.name()
        ));
    }
    Ok(coverage.report())
}

fn next_batch(records: &mut Records) -> Result<Vec<Record>, sr_vectors::Error> {
    records.take(BATCH).collect()
}

fn is_wrong(converter: &Converter, record: &Record) -> bool {
    let right = converter.convert(record.x, record.vector().r);
    record.y_unknown || right.is_ok_and(|right| right.y != record.y)
}
