//! A format, by its name or as a mapping of its fields.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};

use super::parser::{each_key, parse, scalar, visitor};
use crate::{Error, Format, format::Description};

pub(crate) fn format(text: &str) -> Result<Format, Error> {
    parse(text, None, FormatSeed)
}

visitor! {
    FormatSeed -> Format, deserialize_any, "a format's name, such as e4m3, or a mapping that describes one",
    fn visit_str<E: de::Error>(self, name: &str) -> Result<Format, E> {
        Format::from_name(name).map_err(E::custom)
    }
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Format, A::Error> {
        let mut format = Description::default();
        each_key(map, Description::KEYS, |key, map| {
            map.next_value_seed(scalar(|text: &str| format.set(key, text)))
        })?;
        format.finish().map_err(de::Error::custom)
    }
}

/// Hands a closure a format's name, or its mapping on one line. An error raised there gets the
/// value's line.
pub(super) struct FormatText<F>(pub F);

impl<'de, F: FnOnce(&str) -> Result<(), Error>> DeserializeSeed<'de> for FormatText<F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<(), D::Error> {
        yaml.deserialize_any(self)
    }
}

impl<'de, F: FnOnce(&str) -> Result<(), Error>> Visitor<'de> for FormatText<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        FormatSeed.expecting(f)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<(), E> {
        self.0(name).map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<(), A::Error> {
        self.visit_str(&FormatSeed.visit_map(map)?.to_string())
    }
}
