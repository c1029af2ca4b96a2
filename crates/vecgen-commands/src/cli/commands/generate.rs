//! `vecgen gen`.

use std::io::{self, IsTerminal};

use crate::suite;
use sr_spec::SpecArgs;

use crate::cli::{
    console::{self, Status, write_error},
    flags::{Assume, Destination, SuiteArgs},
};

/// Write golden vectors: `x r y flags`
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen gen --to e4m3 --bits 16 --overflow saturate -o e4m3.memh
  vecgen gen --to fp16 --suite random --count 1e9 --seed 7 --shard 3/64 -o part3.bin
  vecgen gen --profile blackwell-e4m3x4 --inputs model.safetensors -o weights.csv")]
pub struct Args {
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    suite: SuiteArgs,
    #[command(flatten)]
    assume: Assume,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    let assumptions = args.assume.resolve(&spec, &[])?;
    let (mut output, format) = args.destination.open()?;
    let generator = args.suite.generator_under(&spec, &assumptions)?;
    // A bar would be drawn across vectors that go to the terminal.
    let shows_bar = args.destination.output.is_some() || !io::stdout().is_terminal();
    let bar = shows_bar.then(|| console::progress("vectors", Some(generator.len())));
    let progress = |done| bar.iter().for_each(|bar| bar.set_position(done));
    generator.write(&mut output, format, progress).map_err(|error| match error {
        suite::Error::Write(error) => write_error(error),
        error => error.into(),
    })?;
    output.commit().map_err(write_error)?;
    drop(bar);
    if let Some(path) = args.destination.file() {
        let (count, suite) = (generator.len(), &generator.header().suite);
        console::note(format_args!(
            "wrote {count} vectors ({suite}, {format}) to {}",
            path.display()
        ));
    }
    generator.domain().lines().iter().for_each(console::note);
    Ok(Status::Fine)
}
