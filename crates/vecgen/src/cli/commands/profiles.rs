//! `vecgen profiles`.

use serde_json::json;
use sr_spec::Profile;

use crate::cli::console::{self, Status};

/// List the vendors' instructions with their evidence, or print one as a spec to copy
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vecgen profiles blackwell-e4m3x4 > my-chip.yaml")]
pub struct Args {
    /// The profile to print
    name: Option<String>,
    /// Print JSON: a list, or one object if NAME is given
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let profile = args.name.as_deref().map(Profile::named).transpose()?;
    let all = Profile::of_every_unit().iter();
    console::print(match (profile, args.json) {
        (Some(profile), false) => profile.yaml().to_owned(),
        (Some(profile), true) => format!("{}\n", as_json(profile)),
        (None, false) => all.map(summary).collect(),
        (None, true) => format!("{}\n", all.map(as_json).collect::<serde_json::Value>()),
    })?;
    Ok(Status::Fine)
}

fn summary(profile: &Profile) -> String {
    let (spec, evidence) = (profile.spec(), profile.evidence());
    let mut text = format!("{:<24}{}\n", profile.name(), profile.description());
    text += &format!(
        "{:24}rule {}, r = {}; evidence: {}\n",
        "",
        spec.rule(),
        spec.bits(),
        evidence.grade
    );
    for doubt in &evidence.unconfirmed {
        text += &format!("{:24}unconfirmed: {doubt}\n", "");
    }
    text
}

fn as_json(profile: &Profile) -> serde_json::Value {
    let evidence = profile.evidence();
    json!({
        "name": profile.name(),
        "description": profile.description(),
        "spec": profile.spec(),
        "evidence": {"grade": evidence.grade, "sources": evidence.sources, "unconfirmed": evidence.unconfirmed},
    })
}
