//! Named specs for real chips, read from `profiles.yaml`.

use std::sync::LazyLock;

use crate::{Draft, Error, Spec, options::keyword};

static PROFILES: LazyLock<Vec<Profile>> = LazyLock::new(|| {
    let documents = include_str!("../profiles.yaml").split("---").skip(1);
    documents
        .map(|yaml| Profile::read(yaml.trim_start()).expect("a test reads every built-in profile"))
        .collect()
});

/// Why a profile can be believed, and how far.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// One or more of `silicon` (captured results), `spec` (the vendor's text), `code` (the
    /// vendor's emulator or RTL) and `paper`.
    pub grade: String,
    /// Where the facts come from.
    pub sources: Vec<String>,
    /// What the profile has to assume.
    pub unconfirmed: Vec<String>,
}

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

    /// Every built-in profile.
    pub fn all() -> &'static [Self] {
        &PROFILES
    }

    /// The profile of this name, in any case.
    pub fn named(name: &str) -> Result<&'static Self, Error> {
        let found = Self::all().iter().find(|profile| profile.name == keyword(name));
        found.ok_or_else(|| Error::unknown("profile", name, Self::all().iter().map(Self::name)))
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

    /// The conversion.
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
