//! The keys of a spec.

use serde::de::{self, MapAccess, SeqAccess};

use super::{
    format::FormatText,
    parser::{each_key, parse, scalar, string, visitor},
};
use crate::{
    Draft, Error, Evidence,
    lanes::{self, Lane},
    options::keyword,
};

const MAX_ITEMS: usize = 32;

pub(crate) fn draft(text: &str, origin: &str) -> Result<Draft, Error> {
    let text = text.trim_start_matches('\u{feff}');
    let mut draft = parse(text, Some(origin), DraftVisitor)?;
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

pub(crate) fn list(text: &str) -> Result<Vec<String>, Error> {
    parse(text, None, List)
}

visitor! {
    DraftVisitor -> Draft, deserialize_map, "a mapping of spec keys, such as `to: e4m3`",
    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Draft, A::Error> {
        let mut draft = Draft::default();
        let keys = [Draft::KEYS, &["name", "description", "evidence"]].concat();
        each_key(map, &keys, |key, map| {
            match key {
                "to" | "from" | "a" | "b" | "c" | "via" | "product" => {
                    map.next_value_seed(FormatText(|text: &str| draft.set(key, text)))?
                }
                "lanes" => draft.lanes = Some(map.next_value_seed(Lanes)?),
                "name" => draft.name = Some(map.next_value_seed(string())?),
                "description" => draft.description = Some(map.next_value_seed(string())?),
                "evidence" => draft.evidence = Some(map.next_value_seed(EvidenceSeed)?),
                _ => map.next_value_seed(scalar(|text: &str| draft.set(key, text)))?,
            }
            Ok(())
        })?;
        Ok(draft)
    }
}

visitor! {
    Lanes -> Vec<Lane>, deserialize_seq, "a list of lanes, such as [\"r[15:0]\", \"r[31:16]\"]",
    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Vec<Lane>, A::Error> {
        lanes::parse_list(&List.visit_seq(items)?).map_err(de::Error::custom)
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
            if list.len() == MAX_ITEMS {
                return Err(de::Error::custom(format!("the list is too long; the limit is {MAX_ITEMS} items")));
            }
            list.push(item);
        }
        Ok(list)
    }
}
