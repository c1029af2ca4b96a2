//! `vecgen profiles`.

use serde_json::json;
use sr_spec::Profile;

use crate::cli::console::{self, Status};

/// List the vendors' instructions, or print one with its evidence as a spec to copy
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen profiles h100
  vecgen profiles blackwell-e4m3x4 > my-chip.yaml")]
pub struct Args {
    /// The profile to print. Any other text lists those that have it in their name or description
    #[arg(value_name = "NAME | FILTER")]
    name: Option<String>,
    /// Print JSON: a list, or one object if NAME is a profile's
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let text = args.name.unwrap_or_default();
    let filter = text.to_lowercase();
    let matches = |profile: &&Profile| {
        profile.name().contains(&filter) || profile.description().to_lowercase().contains(&filter)
    };
    let listed: Vec<_> = Profile::of_every_unit().iter().filter(matches).collect();
    console::print(match (Profile::named(&text), args.json) {
        (Ok(profile), false) => profile.yaml().to_owned(),
        (Ok(profile), true) => format!("{}\n", as_json(profile)),
        (Err(unknown), _) if listed.is_empty() => return Err(unknown.into()),
        (Err(_), false) => table(&listed),
        (Err(_), true) => {
            format!("{}\n", listed.into_iter().map(as_json).collect::<serde_json::Value>())
        }
    })?;
    Ok(Status::Fine)
}

/// A line for each profile. What one has to assume is too long for that, so it is only counted.
fn table(profiles: &[&Profile]) -> String {
    let evidence =
        |profile: &Profile| match (&profile.evidence().grade, profile.evidence().unconfirmed.len())
        {
            (grade, 0) => grade.clone(),
            (grade, count) => format!("{grade}; {count} unconfirmed"),
        };
    let names = profiles.iter().map(|profile| profile.name().len()).max().unwrap_or(0);
    let grades = profiles.iter().map(|profile| evidence(profile).len()).max().unwrap_or(0);
    let line = |profile: &&Profile| {
        format!(
            "{:names$}  {:grades$}  {}\n",
            profile.name(),
            evidence(profile),
            profile.description()
        )
    };
    profiles.iter().map(line).collect()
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
