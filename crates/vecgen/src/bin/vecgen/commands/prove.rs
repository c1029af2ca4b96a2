//! `vecgen prove`.

use crate::console::Status;

/// Not built yet
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Status> {
    anyhow::bail!("`vecgen prove` is not built yet")
}
