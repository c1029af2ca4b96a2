//! Named specs for real chips, read from `profiles.yaml`.

use std::sync::LazyLock;

use crate::{Draft, Error, Evidence, Spec, options::keyword};

static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    let documents = include_str!("../profiles.yaml").split("---").skip(1);
    let read = |yaml: &'static str| Profile::read(yaml.trim_start());
    let mut profiles: Vec<_> =
        documents.map(|yaml| read(yaml).expect("a test reads every built-in profile")).collect();
    profiles.sort_by_key(|profile| !profile.spec.is_conversion());
    profiles
});

/// A built-in spec for a vendor's instruction, with its evidence.
#[derive(Debug, Clone)]
pub struct Profile {
    name: String,
    description: String,
    evidence: Evidence,
    draft: Draft,
    spec: Spec,
    yaml: &'static str,
}

impl Profile {
    fn read(yaml: &'static str) -> Result<Self, Error> {
        let mut draft = Draft::from_yaml(yaml, "profiles.yaml")?;
        draft.places.clear();
        Ok(Self {
            name: draft.name.take().unwrap_or_default(),
            description: draft.description.take().unwrap_or_default(),
            evidence: draft.evidence.take().unwrap_or_default(),
            spec: draft.finish()?,
            draft,
            yaml,
        })
    }

    /// Every built-in profile of a plain conversion.
    pub fn all() -> &'static [Self] {
        &PROFILES[..PROFILES.partition_point(|profile| profile.spec.is_conversion())]
    }

    /// Every built-in profile: [those](Self::all), and then the other units'.
    pub fn of_every_unit() -> &'static [Self] {
        &PROFILES
    }

    /// The profile of this name, in any case.
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        let found = PROFILES.iter().find(|profile| profile.name == keyword(name));
        found.ok_or_else(|| Error::unknown("profile", name, PROFILES.iter().map(Self::name)))
    }

    /// The name that `--profile` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The chip and the instruction, in a line.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// What the profile rests on.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The unit.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// The profile's keys, for flags to override.
    pub fn draft(&self) -> Draft {
        self.draft.clone()
    }

    /// The profile as a spec file.
    pub fn yaml(&self) -> &str {
        self.yaml
    }
}
