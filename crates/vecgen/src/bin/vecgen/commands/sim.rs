//! `vecgen sim`.

use crate::console::Status;

/// Not built yet
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<Status> {
    anyhow::bail!("`vecgen sim` is not built yet")
}
