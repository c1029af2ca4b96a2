//! `sr-analysis advise`.

mod adder;
mod args;
mod matrices;
mod progress;
mod report;
mod vectors;
mod words;

use anyhow::{Context, ensure};
pub use args::Args;
use sr_vectors::Output;

use crate::cli::console;

pub fn run(args: Args) -> anyhow::Result<()> {
    let draft = args.spec.draft()?;
    let report = if matrices::is_asked_for(&args, &draft)? {
        matrices::report(&args, draft)?
    } else {
        ensure!(args.transpose.is_empty(), "--transpose is for matrices; add --op dot");
        vectors::report(&args, draft)?
    };
    if let Some(path) = &args.plot {
        Output::write_file(path, report.plot()?.as_bytes())
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    if args.json {
        console::print_json(&report.to_json())
    } else {
        console::print(report.to_text())
    }
}
