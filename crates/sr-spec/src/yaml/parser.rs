//! The one file that knows serde_yaml, which is archived and may need replacing.
//!
//! Every scalar is read as its text, so `0x7e00` and `no` mean what the key says they mean. Each
//! schema has a fixed depth, so aliases cannot multiply the input.

use std::fmt::{self, Display};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, Visitor};

use crate::{Error, error::quoted, options::keyword, text};

/// Reads `text` through `schema`. An error names `origin`, if the text has one, and the line.
pub(super) fn parse<'de, S: DeserializeSeed<'de>>(
    text: &'de str,
    origin: Option<&str>,
    schema: S,
) -> Result<S::Value, Error> {
    text::check_limits(text, origin)?;
    schema.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let mut cause = error.to_string();
        let location = error.location();
        if let Some(at) = &location {
            cause =
                cause.replacen(&format!(" at line {} column {}", at.line(), at.column()), "", 1);
        }
        // serde quotes a stray scalar whole, and it may be an entire file given by mistake.
        if let Some((_, expected)) = cause.rsplit_once(", expected ").filter(|_| cause.len() > 600)
        {
            cause = format!("expected {expected}");
        }
        let line = location.map(|at| at.line());
        let source = line.and_then(|line| text.lines().nth(line.checked_sub(1)?));
        if source.is_some_and(|source| source.starts_with('\t')) {
            cause += "; indent with spaces, not tabs";
        }
        Error::new(cause).in_file(origin, line)
    })
}

/// Hands a scalar's text to a closure. serde_yaml gives an error raised there the scalar's line.
pub(super) struct Scalar<F> {
    /// What the error says should have stood in place of a list or a mapping.
    pub expected: &'static str,
    pub take: F,
}

pub(super) fn scalar<F>(take: F) -> Scalar<F> {
    Scalar { expected: "a single value", take }
}

impl<'de, T, Cause: Display, F: FnOnce(&str) -> Result<T, Cause>> DeserializeSeed<'de>
    for Scalar<F>
{
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<T, D::Error> {
        yaml.deserialize_str(self)
    }
}

impl<T, Cause: Display, F: FnOnce(&str) -> Result<T, Cause>> Visitor<'_> for Scalar<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.take)(text).map_err(E::custom)
    }
}

pub(super) fn string() -> Scalar<impl FnOnce(&str) -> Result<String, Error>> {
    scalar(|text: &str| Ok(text.to_owned()))
}

/// Calls `value` for each key of a mapping, and refuses unknown and duplicate keys.
pub(super) fn each_key<'de, A: MapAccess<'de>>(
    mut map: A,
    keys: &[&'static str],
    mut value: impl FnMut(&'static str, &mut A) -> Result<(), A::Error>,
) -> Result<(), A::Error> {
    let mut seen = Vec::new();
    while let Some(key) = map.next_key_seed(scalar(|text: &str| {
        match keys.iter().find(|&&key| key == keyword(text)) {
            None => Err(Error::unknown("key", text, keys.iter().copied())),
            Some(key) if seen.contains(key) => Err(duplicate(key)),
            Some(&key) => Ok(key),
        }
    }))? {
        seen.push(key);
        value(key, &mut map)?;
    }
    Ok(())
}

pub(super) fn duplicate(key: &str) -> Error {
    Error::new(format!("duplicate key {}; keep one", quoted(key)))
}

/// Implements `DeserializeSeed` for a visitor, and says what it expects.
macro_rules! visitor {
    ($name:ident -> $value:ty, $method:ident, $expected:literal, $($visits:item)*) => {
        pub(super) struct $name;

        impl<'de> serde::de::DeserializeSeed<'de> for $name {
            type Value = $value;

            fn deserialize<D: serde::Deserializer<'de>>(self, yaml: D) -> Result<$value, D::Error> {
                yaml.$method(self)
            }
        }

        impl<'de> serde::de::Visitor<'de> for $name {
            type Value = $value;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($expected)
            }

            $($visits)*
        }
    };
}
pub(super) use visitor;
