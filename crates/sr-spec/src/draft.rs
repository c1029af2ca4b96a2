//! A spec in the making: keys gathered from profiles, files and flags.

use std::{collections::BTreeMap, path::Path};

use crate::{
    Align, Error, Evidence, Flush, Format, Nan, Overflow, Rule, Spec, Tininess,
    lanes::{self, MOST_LANES, Wiring},
    options::{Bits, boolean, keyword, width},
    text, validate, yaml,
};

/// Keys of a spec, each valid alone but not yet checked together.
///
/// ```
/// let mut flags = sr_spec::Draft::default();
/// flags.set("overflow", "saturate")?;
/// let file = sr_spec::Draft::from_yaml("to: e5m2\nbits: 8\n", "my.yaml")?;
/// assert_eq!(file.overridden_by(flags).finish()?.bits(), 8);
/// # Ok::<(), sr_spec::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Draft {
    pub(crate) to: Option<Format>,
    pub(crate) from: Option<Format>,
    pub(crate) rule: Option<Rule>,
    pub(crate) bits: Option<Bits>,
    pub(crate) overflow: Option<Overflow>,
    pub(crate) nan: Option<Nan>,
    pub(crate) flush: Option<Flush>,
    pub(crate) align: Option<Align>,
    pub(crate) tininess: Option<Tininess>,
    pub(crate) relu: Option<bool>,
    pub(crate) operand_bits: Option<u32>,
    pub(crate) lane_bits: Option<u32>,
    pub(crate) lanes: Option<Vec<Wiring>>,
    pub(crate) name: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) evidence: Option<Evidence>,
    /// The file and line of each key that came from a file.
    pub(crate) places: BTreeMap<&'static str, String>,
}

impl Draft {
    /// The keys that decide a conversion. A file may also have `name`, `description` and `evidence`.
    pub const KEYS: &'static [&'static str] = &[
        "to",
        "from",
        "rule",
        "bits",
        "overflow",
        "nan",
        "flush",
        "align",
        "tininess",
        "relu",
        "operand-bits",
        "lane-bits",
        "lanes",
    ];

    /// Reads YAML. `origin` names the text in messages.
    pub fn from_yaml(text: &str, origin: &str) -> Result<Self, Error> {
        yaml::draft(text, origin)
    }

    /// Reads a YAML file, in UTF-8, UTF-16 or a legacy code page. It must set some key.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let origin = path.as_ref().display().to_string();
        let draft = Self::from_yaml(&text::read_yaml_text(path)?, &origin)?;
        if draft.is_empty() {
            let cause = "the file sets no key; a spec needs at least a target, as in `to: e4m3`";
            return Err(Error::new(cause).at(origin));
        }
        Ok(draft)
    }

    /// Sets one of [`KEYS`](Self::KEYS) from text, as a flag would. Lanes are separated by `;`,
    /// or written as a YAML list.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let key = keyword(key);
        match key.as_str() {
            "to" => self.to = Some(value.parse()?),
            "from" => self.from = Some(value.parse()?),
            "rule" => self.rule = Some(value.parse()?),
            "bits" => self.bits = Some(value.parse()?),
            "overflow" => self.overflow = Some(value.parse()?),
            "nan" => self.nan = Some(value.parse()?),
            "flush" => self.flush = Some(value.parse()?),
            "align" => self.align = Some(value.parse()?),
            "tininess" => self.tininess = Some(value.parse()?),
            "relu" => self.relu = Some(boolean(value)?),
            "operand-bits" => self.operand_bits = Some(width(value)?),
            "lane-bits" => self.lane_bits = Some(width(value)?),
            "lanes" if value.trim_start().starts_with('[') => {
                self.set_lanes(&yaml::list(value)?)?
            }
            "lanes" => self.set_lanes(&value.split(';').collect::<Vec<_>>())?,
            _ => return Err(Error::unknown("key", &key, Self::KEYS.iter().copied())),
        }
        self.places.remove(key.as_str());
        Ok(())
    }

    pub(crate) fn set_lanes(&mut self, lanes: &[impl AsRef<str>]) -> Result<(), Error> {
        if !(1..=MOST_LANES).contains(&lanes.len()) {
            return Err(Error::new(format!("{} lanes; list 1 to {MOST_LANES}", lanes.len())));
        }
        self.lanes =
            Some(lanes.iter().map(|lane| lanes::parse(lane.as_ref())).collect::<Result<_, _>>()?);
        Ok(())
    }

    /// The target, if it is set.
    pub fn target(&self) -> Option<Format> {
        self.to
    }

    /// Whether `key`, one of [`KEYS`](Self::KEYS), is set.
    pub fn has(&self, key: &str) -> bool {
        match key {
            "to" => self.to.is_some(),
            "from" => self.from.is_some(),
            "rule" => self.rule.is_some(),
            "bits" => self.bits.is_some(),
            "overflow" => self.overflow.is_some(),
            "nan" => self.nan.is_some(),
            "flush" => self.flush.is_some(),
            "align" => self.align.is_some(),
            "tininess" => self.tininess.is_some(),
            "relu" => self.relu.is_some(),
            "operand-bits" => self.operand_bits.is_some(),
            "lane-bits" => self.lane_bits.is_some(),
            "lanes" => self.lanes.is_some(),
            _ => false,
        }
    }

    /// Whether no key is set.
    pub fn is_empty(&self) -> bool {
        !Self::KEYS.iter().any(|key| self.has(key))
    }

    /// These keys, with each that `upper` sets replaced.
    #[must_use]
    pub fn overridden_by(mut self, upper: Self) -> Self {
        self.places.retain(|key, _| !upper.has(key));
        self.places.extend(upper.places);
        Self {
            to: upper.to.or(self.to),
            from: upper.from.or(self.from),
            rule: upper.rule.or(self.rule),
            bits: upper.bits.or(self.bits),
            overflow: upper.overflow.or(self.overflow),
            nan: upper.nan.or(self.nan),
            flush: upper.flush.or(self.flush),
            align: upper.align.or(self.align),
            tininess: upper.tininess.or(self.tininess),
            relu: upper.relu.or(self.relu),
            operand_bits: upper.operand_bits.or(self.operand_bits),
            lane_bits: upper.lane_bits.or(self.lane_bits),
            lanes: upper.lanes.or(self.lanes),
            ..self
        }
    }

    /// Checks the keys together and fills in the defaults.
    pub fn finish(&self) -> Result<Spec, Error> {
        validate::spec(self)
    }
}
