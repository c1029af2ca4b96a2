//! A file of settings, each of which stands for a flag.

use std::{
    fmt::{self, Display},
    path::Path,
};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{
    parser::{Scalar, duplicate, each_key, parse, scalar},
    spec::DraftVisitor,
};
use crate::{Draft, Error, text::read_yaml_text};

/// Reads a YAML mapping of `keys`, and calls `set` with each key and value as a flag would have it.
///
/// A key among `many_valued` may also hold a list, or a mapping whose entries come as `NAME=VALUE`.
/// Every error names the file and the line, those from `set` too.
pub fn read_yaml_settings<Cause: Display>(
    path: impl AsRef<Path>,
    keys: &[&'static str],
    many_valued: &[&str],
    mut set: impl FnMut(&'static str, &str) -> Result<(), Cause>,
) -> Result<(), Error> {
    Draft::read_with_modes(path, keys, &[], many_valued, |_, key, value| set(key, value)).map(drop)
}

impl Draft {
    /// As [`read_yaml_settings`], for a file whose key `modes` may list mappings of `mode_keys`.
    ///
    /// `set` also hears which mode a setting belongs to. The key `spec` of a mode holds the keys of
    /// a spec; those are returned, one draft for each mode.
    #[doc(hidden)]
    pub fn read_with_modes<Cause: Display>(
        path: impl AsRef<Path>,
        keys: &[&'static str],
        mode_keys: &[&'static str],
        many_valued: &[&str],
        mut set: impl FnMut(Option<usize>, &'static str, &str) -> Result<(), Cause>,
    ) -> Result<Vec<Self>, Error> {
        let origin = path.as_ref().display().to_string();
        let mut modes = Vec::new();
        let settings =
            Settings { keys, mode_keys, many_valued, set: &mut set, mode: None, modes: &mut modes };
        parse(&read_yaml_text(path)?, Some(&origin), settings)?;
        Ok(modes)
    }
}

/// One mapping of settings: the file's own, or a mode's.
struct Settings<'a, F> {
    keys: &'a [&'static str],
    mode_keys: &'a [&'static str],
    many_valued: &'a [&'a str],
    set: &'a mut F,
    mode: Option<usize>,
    /// The spec keys of each mode that has been read.
    modes: &'a mut Vec<Draft>,
}

impl<F> Settings<'_, F> {
    fn of_next_mode(&mut self) -> Settings<'_, F> {
        Settings {
            keys: self.mode_keys,
            mode: Some(self.modes.len()),
            set: self.set,
            modes: self.modes,
            ..*self
        }
    }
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
    F: FnMut(Option<usize>, &'static str, &str) -> Result<(), Cause>,
{
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a mapping of settings, from {}", self.keys.join(", "))
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<(), A::Error> {
        let mut spec = Draft::default();
        each_key(map, self.keys, |key, map| {
            if key == "modes" && !self.mode_keys.is_empty() {
                return map.next_value_seed(Modes(self.of_next_mode()));
            }
            if key == "spec" && self.mode.is_some() {
                spec = map.next_value_seed(DraftVisitor)?;
                return Ok(());
            }
            let set = |value: &str| (self.set)(self.mode, key, value);
            if self.many_valued.contains(&key) {
                map.next_value_seed(Values(set))
            } else {
                map.next_value_seed(scalar(set))
            }
        })?;
        if self.mode.is_some() {
            self.modes.push(spec);
        }
        Ok(())
    }
}

/// The list of a file's modes.
struct Modes<'a, F>(Settings<'a, F>);

impl<'de, F> DeserializeSeed<'de> for Modes<'_, F>
where
    Self: Visitor<'de, Value = ()>,
{
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<(), D::Error> {
        yaml.deserialize_seq(self)
    }
}

impl<'de, Cause: Display, F> Visitor<'de> for Modes<'_, F>
where
    F: FnMut(Option<usize>, &'static str, &str) -> Result<(), Cause>,
{
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of modes, such as [{tie: {rm: 0}, spec: {rule: rne}}]")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self.0.of_next_mode())?.is_some() {}
        if self.0.modes.is_empty() {
            return Err(de::Error::custom("the list is empty; name a mode, or leave `modes` out"));
        }
        Ok(())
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
            if seen.iter().any(|earlier| earlier == name) {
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
