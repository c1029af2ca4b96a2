//! A file of settings, each of which stands for a flag.

use std::{
    fmt::{self, Display},
    path::Path,
};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::parser::{Scalar, duplicate, each_key, parse, scalar};
use crate::{Error, text::read_yaml_text};

/// Reads a YAML mapping of `keys`, and calls `set` with each key and value as a flag would have it.
///
/// A key among `many_valued` may also hold a list, or a mapping whose entries come as `NAME=VALUE`.
/// Every error names the file and the line, those from `set` too.
pub fn read_yaml_settings<Cause: Display>(
    path: impl AsRef<Path>,
    keys: &[&'static str],
    many_valued: &[&str],
    set: impl FnMut(&'static str, &str) -> Result<(), Cause>,
) -> Result<(), Error> {
    let origin = path.as_ref().display().to_string();
    parse(&read_yaml_text(path)?, Some(&origin), Settings { keys, many_valued, set })
}

struct Settings<'a, F> {
    keys: &'a [&'static str],
    many_valued: &'a [&'a str],
    set: F,
}

impl<'de, F> DeserializeSeed<'de> for Settings<'_, F>
where
    Self: Visitor<'de, Value = ()>,
{
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<(), D::Error> {
        yaml.deserialize_map(self)
    }
}

impl<'de, Cause: Display, F> Visitor<'de> for Settings<'_, F>
where
    F: FnMut(&'static str, &str) -> Result<(), Cause>,
{
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a mapping of settings, from {}", self.keys.join(", "))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<(), A::Error> {
        each_key(map, self.keys, |key, map| {
            let set = |value: &str| (self.set)(key, value);
            if self.many_valued.contains(&key) {
                map.next_value_seed(Values(set))
            } else {
                map.next_value_seed(scalar(set))
            }
        })
    }
}

/// Hands each of a key's values to a closure; a mapping's as `NAME=VALUE`.
struct Values<F>(F);

impl<'de, Cause: Display, F: FnMut(&str) -> Result<(), Cause>> DeserializeSeed<'de> for Values<F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<(), D::Error> {
        yaml.deserialize_any(self)
    }
}

impl<'de, Cause: Display, F: FnMut(&str) -> Result<(), Cause>> Visitor<'de> for Values<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value, a list or a mapping")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        scalar(self.0).visit_str(text)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        let expected = "a name, a path or a number";
        while items.next_element_seed(Scalar { expected, take: &mut self.0 })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        let mut seen = Vec::new();
        while let Some(name) = map.next_key_seed(scalar(|name: &str| {
            if seen.iter().any(|it| it == name) {
                Err(duplicate(name))
            } else {
                Ok(name.to_owned())
            }
        }))? {
            map.next_value_seed(scalar(|value: &str| match value {
                "" => self.0(&name),
                _ => self.0(&format!("{name}={value}")),
            }))?;
            seen.push(name);
        }
        Ok(())
    }
}
