//! What a `memh` or `bin` file says of itself.
//!
//! ```text
//! // sr-vectors format 1
//! // generator: vecgen 0.1.0
//! // spec: {to: e4m3, from: binary32, rule: sr, bits: 16, …}
//! // suite: random
//! // seed: 0
//! // count: 1000
//! // fields: x[63:32] r[31:16] y[15:8] flags[4:0]
//! ```

use std::{collections::BTreeMap, fmt::Display, str::FromStr};

use sr_spec::Spec;

use crate::{Error, Layout, Shard, error::quoted, layout::NAMES};

const TITLE: &str = "sr-vectors format";
const VERSION: u32 = 1;
/// Ends the header.
const LAST_KEY: &str = "fields";
const MOST_KEYS: usize = 32;

/// Opens a `bin` file. The length of the header's text follows as 32 bits, and then that text.
pub(crate) const BIN_MAGIC: &[u8; 8] = b"\x89SRVEC\r\n";

/// How the vectors of a file were made, and how many there are.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The program that wrote the file, and its version.
    pub generator: String,
    /// The conversion.
    pub spec: Spec,
    /// The name of the suite.
    pub suite: String,
    /// A fingerprint of the tensor that gave the inputs.
    pub inputs: Option<String>,
    /// The seed of whatever was drawn at random.
    pub seed: Option<u64>,
    /// How many times in a row each input stands.
    pub repeat: u64,
    /// Which part of the run this file is.
    pub shard: Shard,
    /// The vectors in all shards together.
    pub total: u64,
    /// The vectors in this file.
    pub count: u64,
}

impl Header {
    /// The header of a whole run of `count` vectors.
    pub fn new(spec: &Spec, suite: &str, count: u64) -> Self {
        Self {
            generator: concat!("vecgen ", env!("CARGO_PKG_VERSION")).to_owned(),
            spec: spec.clone(),
            suite: suite.to_owned(),
            inputs: None,
            seed: None,
            repeat: 1,
            shard: Shard::WHOLE,
            total: count,
            count,
        }
    }

    /// The header of one shard of the same run.
    #[must_use]
    pub fn for_shard(&self, shard: Shard) -> Self {
        let range = shard.range(self.total);
        Self { shard, count: range.end - range.start, ..self.clone() }
    }

    /// The header as comment lines.
    pub(crate) fn text(&self, binary: bool) -> String {
        let is_part = self.shard != Shard::WHOLE;
        let entries = [
            ("generator", Some(self.generator.clone())),
            ("spec", Some(self.spec.to_string())),
            ("suite", Some(self.suite.clone())),
            ("inputs", self.inputs.clone()),
            ("seed", Some(self.seed.map_or("none".to_owned(), |seed| seed.to_string()))),
            ("repeat", (self.repeat != 1).then(|| self.repeat.to_string())),
            ("shard", is_part.then(|| self.shard.to_string())),
            ("total", is_part.then(|| self.total.to_string())),
            ("count", Some(self.count.to_string())),
            (LAST_KEY, Some(self.bit_ranges(binary))),
        ];
        let lines = entries.into_iter().filter_map(|(key, value)| {
            // A line break in a value would end the comment.
            Some(format!("// {key}: {}\n", value?.replace(char::is_control, " ")))
        });
        format!("// {TITLE} {VERSION}\n{}", lines.collect::<String>())
    }

    /// Where each field lies in a `memh` word, or in a `bin` record read as a little-endian integer.
    fn bit_ranges(&self, binary: bool) -> String {
        let layout = Layout::results(&self.spec);
        let fields = layout.fields();
        let ranges = fields.iter().enumerate().map(|(place, &field)| {
            let low: usize = match binary {
                true => fields[..place].iter().map(|&below| 8 * layout.bytes(below)).sum(),
                false => fields[place + 1..].iter().map(|&below| 4 * layout.digits(below)).sum(),
            };
            format!("{}[{}:{low}]", NAMES[field], low + layout.bits(field) as usize - 1)
        });
        ranges.collect::<Vec<_>>().join(" ")
    }
}

/// Gathers a header from the comments of a file.
#[derive(Debug, Default)]
pub(crate) struct HeaderParser {
    /// The keys so far, if a header has begun.
    open: Option<BTreeMap<String, String>>,
}

impl HeaderParser {
    /// Takes the text after a `//`, and gives the header that it completes.
    pub(crate) fn comment(&mut self, text: &[u8]) -> Result<Option<Header>, Error> {
        let text = String::from_utf8_lossy(text);
        if let Some(version) = text.trim().to_ascii_lowercase().strip_prefix(TITLE) {
            self.expect_closed()?;
            check_version(version.trim())?;
            self.open = Some(BTreeMap::new());
        } else if let (Some(keys), Some((key, value))) = (&mut self.open, text.split_once(':')) {
            let key = key.trim().to_ascii_lowercase();
            if key == LAST_KEY {
                return self.open.take().map(|keys| parse(&keys)).transpose();
            }
            let is_repeated = keys.insert(key.clone(), value.trim().to_owned()).is_some();
            if is_repeated || keys.len() > MOST_KEYS {
                let key = quoted(key);
                return Err(Error::new(format!("the header has one key too many: {key}")));
            }
        }
        Ok(None)
    }

    /// Fails in the middle of a header.
    pub(crate) fn expect_closed(&self) -> Result<(), Error> {
        match self.open {
            Some(_) => Err(Error::new("the header is cut short: it has no `// fields:` line")),
            None => Ok(()),
        }
    }
}

fn check_version(text: &str) -> Result<(), Error> {
    match text.parse::<u32>() {
        Ok(VERSION) => Ok(()),
        Ok(version) if version > VERSION => Err(Error::new(format!(
            "the file has format version {version}, newer than the version {VERSION} that this \
             release reads; upgrade vecgen"
        ))),
        _ => Err(Error::new(format!("{} is no format version; expected {VERSION}", quoted(text)))),
    }
}

/// Unknown keys are ignored, so that a later release may add some within one format version.
fn parse(keys: &BTreeMap<String, String>) -> Result<Header, Error> {
    let missing = |key| Error::new(format!("the header has no `// {key}:` line"));
    let count = value(keys, "count")?.ok_or_else(|| missing("count"))?;
    let is_unseeded = keys.get("seed").is_some_and(|seed| seed.eq_ignore_ascii_case("none"));
    Ok(Header {
        generator: value(keys, "generator")?.unwrap_or_default(),
        spec: value(keys, "spec")?.ok_or_else(|| missing("spec"))?,
        suite: value(keys, "suite")?.unwrap_or_default(),
        inputs: value(keys, "inputs")?,
        seed: if is_unseeded { None } else { value(keys, "seed")? },
        repeat: value(keys, "repeat")?.unwrap_or(1),
        shard: value(keys, "shard")?.unwrap_or_default(),
        total: value(keys, "total")?.unwrap_or(count),
        count,
    })
}

fn value<T: FromStr<Err: Display>>(
    keys: &BTreeMap<String, String>,
    key: &str,
) -> Result<Option<T>, Error> {
    let parsed = keys.get(key).map(|text| text.parse()).transpose();
    parsed.map_err(|error| Error::new(format!("the header's `{key}` is unusable: {error}")))
}
