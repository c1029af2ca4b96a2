//! Reads a settings file. This is the crate's one module that knows serde_yaml.
//!
//! A key's value is a scalar, a list of scalars or a mapping of scalars, so aliases cannot multiply
//! the input. Each is set while the parser stands on it, which gives an error its line.

use std::{fmt, path::Path};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Settings, settings::unknown_key};
use crate::{Error, error::quoted};

const MANY_VALUED: [&str; 7] = ["files", "file-list", "include", "define", "param", "port", "tie"];

pub(super) fn read(path: &Path, settings: &mut Settings) -> Result<(), Error> {
    let text = sr_spec::read_yaml_text(path).map_err(|error| Error::Settings(error.to_string()))?;
    let file = File { settings, folder: &path.with_file_name("") };
    serde_yaml::Deserializer::from_str(&text).deserialize_map(file).map_err(|error| {
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        let line = error.location().map_or(1, |at| at.line());
        Error::Settings(format!("{}:{line}: {cause:.400}", path.display()))
    })
}

struct File<'a> {
    settings: &'a mut Settings,
    folder: &'a Path,
}

impl<'de> Visitor<'de> for File<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a mapping of settings, such as `top: my_converter`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = map.next_key_seed(Text(|text: &str| {
            let key = text.to_lowercase().replace('_', "-");
            if Settings::KEYS.contains(&&*key) {
                once(&mut seen, key)
            } else {
                Err(unknown_key(text))
            }
        }))? {
            let set = |value: &str| self.settings.set_from(self.folder, &key, value);
            if MANY_VALUED.contains(&&*key) {
                map.next_value_seed(Values(set))?;
            } else {
                map.next_value_seed(Text(set))?;
            }
        }
        Ok(())
    }
}

fn once(seen: &mut Vec<String>, key: String) -> Result<String, Error> {
    if seen.contains(&key) {
        return Err(Error::Settings(format!("duplicate key {}; keep one", quoted(&key))));
    }
    seen.push(key.clone());
    Ok(key)
}

/// Hands one scalar to a closure, as it was written.
struct Text<F>(F);

impl<'de, T, F: FnOnce(&str) -> Result<T, Error>> DeserializeSeed<'de> for Text<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<T, D::Error> {
        yaml.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> Result<T, Error>> Visitor<'_> for Text<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name, a path or a number")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        self.0(text).map_err(E::custom)
    }
}

/// Hands each of a key's values to a closure; a mapping's as `NAME=VALUE`.
struct Values<F>(F);

impl<'de, F: FnMut(&str) -> Result<(), Error>> DeserializeSeed<'de> for Values<F> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<(), D::Error> {
        yaml.deserialize_any(self)
    }
}

impl<'de, F: FnMut(&str) -> Result<(), Error>> Visitor<'de> for Values<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a value, a list or a mapping")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        Text(self.0).visit_str(text)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(Text(&mut self.0))?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        let mut seen = Vec::new();
        while let Some(name) = map.next_key_seed(Text(|name: &str| once(&mut seen, name.into())))? {
            map.next_value_seed(Text(|value: &str| match value {
                "" => self.0(&name),
                _ => self.0(&format!("{name}={value}")),
            }))?;
        }
        Ok(())
    }
}
