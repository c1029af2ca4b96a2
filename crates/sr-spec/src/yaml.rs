//! The one module that knows serde_yaml, which is archived and may need replacing.
//!
//! Every scalar is read as its text, so `0x7e00` and `no` mean what the key says they mean. The
//! schema has a fixed depth and its lists are bounded, so aliases cannot multiply the input.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::{Draft, Error, Evidence, Format, format::Description, options::keyword, text};

const MOST_ITEMS: usize = 32;

pub(crate) fn draft(text: &str, origin: &str) -> Result<Draft, Error> {
    let text = text.trim_start_matches('\u{feff}');
    let mut draft = read(text, Some(origin), |yaml| yaml.deserialize_map(DraftVisitor))?;
    for &key in Draft::KEYS {
        let has_key =
            |line: &str| line.split_once(':').is_some_and(|(name, _)| keyword(name) == key);
        let place = match text.lines().position(has_key) {
            Some(index) => format!("{origin}:{}", index + 1),
            None if draft.has(key) || key == "to" => origin.to_owned(),
            None => continue,
        };
        draft.places.insert(key, place);
    }
    Ok(draft)
}

pub(crate) fn format(text: &str) -> Result<Format, Error> {
    read(text, None, |yaml| FormatSeed.deserialize(yaml))
}

pub(crate) fn list(text: &str) -> Result<Vec<String>, Error> {
    read(text, None, |yaml| List.deserialize(yaml))
}

fn read<T>(
    text: &str,
    origin: Option<&str>,
    visit: impl FnOnce(serde_yaml::Deserializer<'_>) -> serde_yaml::Result<T>,
) -> Result<T, Error> {
    text::check_limits(text, origin)?;
    visit(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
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
struct Scalar<F>(F);

impl<'de, T, F: FnOnce(&str) -> Result<T, Error>> DeserializeSeed<'de> for Scalar<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<T, D::Error> {
        yaml.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> Result<T, Error>> Visitor<'_> for Scalar<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a single value")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        self.0(text).map_err(E::custom)
    }
}

fn string() -> Scalar<impl FnOnce(&str) -> Result<String, Error>> {
    Scalar(|text: &str| Ok(text.to_owned()))
}

/// Calls `value` for each key of a mapping, and refuses unknown and duplicate keys.
fn each_key<'de, A: MapAccess<'de>>(
    mut map: A,
    keys: &[&'static str],
    mut value: impl FnMut(&'static str, &mut A) -> Result<(), A::Error>,
) -> Result<(), A::Error> {
    let mut seen = Vec::new();
    while let Some(key) = map.next_key_seed(Scalar(|text: &str| {
        match keys.iter().find(|&&key| key == keyword(text)) {
            None => Err(Error::unknown("key", text, keys.iter().copied())),
            Some(key) if seen.contains(key) => {
                Err(Error::new(format!("duplicate key `{key}`; keep one")))
            }
            Some(&key) => Ok(key),
        }
    }))? {
        seen.push(key);
        value(key, &mut map)?;
    }
    Ok(())
}

/// Implements `DeserializeSeed` for a visitor, and says what it expects.
macro_rules! visitor {
    ($name:ident -> $value:ty, $method:ident, $expected:literal, $($visits:item)*) => {
        struct $name;

        impl<'de> DeserializeSeed<'de> for $name {
            type Value = $value;

            fn deserialize<D: Deserializer<'de>>(self, yaml: D) -> Result<$value, D::Error> {
                yaml.$method(self)
            }
        }

        impl<'de> Visitor<'de> for $name {
            type Value = $value;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str($expected)
            }

            $($visits)*
        }
    };
}

visitor! {
    DraftVisitor -> Draft, deserialize_map, "a mapping of spec keys, such as `to: e4m3`",
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Draft, A::Error> {
        let mut draft = Draft::default();
        let keys = [Draft::KEYS, &["name", "description", "evidence"]].concat();
        each_key(map, &keys, |key, map| {
            match key {
                "to" => draft.to = Some(map.next_value_seed(FormatSeed)?),
                "lanes" => draft.lanes = map.next_value_seed(Lanes)?.lanes,
                "name" => draft.name = Some(map.next_value_seed(string())?),
                "description" => draft.description = Some(map.next_value_seed(string())?),
                "evidence" => draft.evidence = Some(map.next_value_seed(EvidenceSeed)?),
                _ => map.next_value_seed(Scalar(|text: &str| draft.set(key, text)))?,
            }
            Ok(())
        })?;
        Ok(draft)
    }
}

visitor! {
    FormatSeed -> Format, deserialize_any, "a format's name, such as e4m3, or a mapping that describes one",
    fn visit_str<E: de::Error>(self, name: &str) -> Result<Format, E> {
        Format::from_name(name).map_err(E::custom)
    }
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Format, A::Error> {
        let mut format = Description::default();
        each_key(map, Description::KEYS, |key, map| {
            map.next_value_seed(Scalar(|text: &str| format.set(key, text)))
        })?;
        format.finish().map_err(de::Error::custom)
    }
}

visitor! {
    Lanes -> Draft, deserialize_seq, "a list of lanes, such as [\"r[15:0]\", \"r[31:16]\"]",
    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Draft, A::Error> {
        let mut draft = Draft::default();
        draft.set_lanes(&List.visit_seq(items)?).map_err(de::Error::custom)?;
        Ok(draft)
    }
}

visitor! {
    EvidenceSeed -> Evidence, deserialize_map, "a mapping with grade, sources and unconfirmed",
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Evidence, A::Error> {
        let mut evidence = Evidence::default();
        each_key(map, &["grade", "sources", "unconfirmed"], |key, map| {
            match key {
                "grade" => evidence.grade = map.next_value_seed(string())?,
                "sources" => evidence.sources = map.next_value_seed(List)?,
                _ => evidence.unconfirmed = map.next_value_seed(List)?,
            }
            Ok(())
        })?;
        Ok(evidence)
    }
}

visitor! {
    List -> Vec<String>, deserialize_seq, "a list",
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<String>, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(string())? {
            if list.len() == MOST_ITEMS {
                return Err(de::Error::custom(format!("the list is too long; the limit is {MOST_ITEMS} items")));
            }
            list.push(item);
        }
        Ok(list)
    }
}
