//! A format, by its name or as a mapping of its fields.

use serde::de::{self, MapAccess};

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
