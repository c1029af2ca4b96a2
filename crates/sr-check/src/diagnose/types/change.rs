//! The ways in which the spec that a design follows may differ from the one that it was checked against.

use sr_spec::{Format, Spec};

use super::fault::Fault;

/// Other values for one key, or for a few that go together.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Change {
    pub settings: Vec<(&'static str, String)>,
    /// How many changes it counts as. Flushing both inputs and outputs is two in one key.
    pub size: usize,
    /// What the design does, as a predicate, where the settings would not tell a reader.
    pub text: Option<String>,
    /// The known fault that it amounts to.
    pub fault: Option<Fault>,
}

impl Change {
    pub fn new(settings: Vec<(&'static str, String)>, size: usize) -> Self {
        Self { settings, size, text: None, fault: None }
    }

    /// The value of its first key.
    pub fn value(&self) -> &str {
        &self.settings[0].1
    }

    /// Says that this change and `fault` are one thing.
    pub fn amounts_to(&mut self, fault: Fault) {
        let (key, value) = &self.settings[0];
        self.text = Some(format!("matches `{key}: {value}`, so {fault}"));
        self.fault = Some(fault);
    }
}

/// Changes of which a spec can have only one.
pub(crate) type Key = Vec<Change>;

/// Each value that `key` could have, but the one that `spec` has.
pub(crate) fn other_values(spec: &Spec, key: &'static str) -> Key {
    other_values_among(spec, key, spec.distinct_values_of(key))
}

/// Each of `values` but the one that `spec` has for `key`.
pub(crate) fn other_values_among(spec: &Spec, key: &'static str, values: Vec<String>) -> Key {
    let entries = spec.entries();
    let settings = values.into_iter().map(|value| (key, value));
    let others = settings.filter(|setting| !entries.contains(setting));
    // Few designs compute in a format of 8 bits or fewer, and its short range mimics a flush.
    let size = |value: &str| match value.parse::<Format>() {
        Ok(format) if key == "via" && format.width() <= 8 => 2,
        _ => 1,
    };
    others.map(|(key, value)| Change::new(vec![(key, value.clone())], size(&value))).collect()
}

/// A spec, and how it differs from the one that the log was checked against.
#[derive(Debug, Clone)]
pub(crate) struct Variant {
    pub spec: Spec,
    pub changes: Vec<Change>,
}

impl Variant {
    /// `None` if the changes make no spec, the same spec, or one with other ports. It may ignore
    /// a port.
    pub fn new(checked: &Spec, changes: Vec<Change>) -> Option<Self> {
        let settings = changes.iter().flat_map(|change| &change.settings);
        let spec = checked.draft().finish_with(settings).ok()?;
        let (ports, own) = (checked.signature(), spec.signature());
        let fits = own.fields().iter().all(|field| {
            let port = ports.named(field.name()).map(|index| &ports[index]);
            port.is_some_and(|port| {
                (port.lanes(), port.lane_bits()) == (field.lanes(), field.lane_bits())
            })
        });
        (fits && (changes.is_empty() || spec != *checked)).then_some(Self { spec, changes })
    }

    pub fn unchanged(spec: &Spec) -> Self {
        Self { spec: spec.clone(), changes: Vec::new() }
    }

    pub fn changes_key(&self, key: &str) -> bool {
        self.changes.iter().any(|change| change.settings[0].0 == key)
    }

    pub fn size(&self) -> usize {
        self.changes.iter().map(|change| change.size).sum()
    }

    /// What the design does, as predicates. That for the keys starts with `verb`.
    pub fn predicates(&self, verb: &str) -> Vec<String> {
        let plain = self.changes.iter().filter(|change| change.text.is_none());
        let keys = plain.flat_map(|change| &change.settings).map(|(key, value)| {
            // binary32 is the usual format to compute in, and needs no remark.
            let rounds_twice = *key == "via" && !["none", "binary32"].contains(&value.as_str());
            format!("`{key}: {value}`{}", if rounds_twice { " (double rounding)" } else { "" })
        });
        let keys = Some(keys.collect::<Vec<_>>().join(", ")).filter(|keys| !keys.is_empty());
        let texts = self.changes.iter().filter_map(|change| change.text.clone());
        keys.map(|keys| format!("{verb} {keys}")).into_iter().chain(texts).collect()
    }
}
