//! `vecgen merge`.

mod receipts;
mod shards;
mod vectors;

use std::path::PathBuf;

use crate::cli::{console::Status, flags::Destination};

/// Confirm that the shards of a run are all there and whole, and join them
///
/// It takes the memh or bin files of `gen --shard`, or the receipts of `verify --shard --json`, in
/// any order. If a shard is missing, cut short or of another run, it names the ones to run again,
/// writes nothing and exits with 2.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  parallel vecgen gen --to e4m3 --suite random --count 1e6 --shard {}/8 -o part{}.bin ::: $(seq 8)
  vecgen merge part*.bin -o whole.memh")]
pub struct Args {
    /// The shards
    #[arg(required = true, value_name = "SHARD")]
    files: Vec<PathBuf>,
    /// Only confirm the shards; write nothing
    #[arg(long, conflicts_with_all = ["output", "format"])]
    check: bool,
    #[command(flatten)]
    destination: Destination,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    if let Some(path) =
        args.files.iter().find(|path| path.as_os_str() == "-" || (path.exists() && !path.is_file()))
    {
        anyhow::bail!(
            "{} is not a regular file; name the shards, as in `parts/*.bin`",
            path.display()
        );
    }
    let destination = (!args.check).then_some(&args.destination);
    if args.files.iter().any(|path| receipts::is_receipt(path)) {
        anyhow::ensure!(args.destination.format.is_none(), "receipts are JSON; leave out --format");
        receipts::merge(&args.files, destination)
    } else {
        vectors::merge(&args.files, destination)
    }
}
