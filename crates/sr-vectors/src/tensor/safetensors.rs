//! The header of a `.safetensors` file: its length in 64 bits, and then JSON.
//!
//! ```text
//! {"__metadata__": {…}, "weight": {"dtype": "F32", "shape": [3, 4], "data_offsets": [0, 48]}}
//! ```

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    io::{BufReader, Read},
};

use serde::{
    Deserialize, Deserializer,
    de::{self, IgnoredAny, MapAccess, Visitor},
};
use sr_lists::Order;

use super::{
    Dtype,
    part::{Part, value_count},
};
use crate::{Error, error::quoted};

const LENGTH_BYTES: u64 = 8;
/// The limit of the `safetensors` library.
const MAX_HEADER_BYTES: u64 = 100_000_000;

#[derive(Deserialize)]
struct Entry {
    dtype: String,
    shape: Vec<u64>,
    data_offsets: (u64, u64),
}

pub(super) fn starts_like(start: &[u8]) -> bool {
    matches!(start, [_, _, _, _, 0, 0, 0, 0, b'{', b'"' | b'}' | b' ' | b'\t' | b'\r' | b'\n', ..])
}

/// The tensors of floats in the order of their data, and the number of others.
pub(super) fn parts(file: &mut impl Read, size: u64) -> Result<(Vec<Part>, usize), Error> {
    let (mut entries, data_start) = read_header(file, size)?;
    entries.order_by_key(|(_, entry)| entry.data_offsets);
    let (mut parts, mut left_out, mut covered) = (Vec::new(), 0, 0);
    for (name, Entry { dtype, shape, data_offsets: (begin, end) }) in entries {
        let fault = |cause| Error::new(format!("the tensor {} {cause}", quoted(&name)));
        if begin != covered || end < begin {
            return Err(fault("overlaps another, or leaves a gap"));
        }
        if end > size - data_start {
            return Err(fault("ends after the file does; the file is cut short"));
        }
        covered = end;
        let Some(dtype) = Dtype::in_safetensors(&dtype) else {
            left_out += 1;
            continue;
        };
        let fills_bytes =
            |count: &u64| Some(count * u64::from(dtype.bits())) == (end - begin).checked_mul(8);
        let Some(count) = value_count(&shape).filter(fills_bytes) else {
            return Err(fault("has a shape that does not fit its `data_offsets`"));
        };
        let part =
            Part { is_packed: dtype.bits() < 8, ..Part::new(dtype, data_start + begin, count) };
        let row_length = shape.last().copied().unwrap_or(1);
        parts.push(Part { name: Some(name), row_length, ..part });
    }
    if covered != size - data_start {
        return Err(Error::new("bytes that belong to no tensor follow the last one"));
    }
    Ok((parts, left_out))
}

/// The files of a checkpoint, in the order of their names, from its `model.safetensors.index.json`.
pub(super) fn shard_names(index: impl Read) -> Result<BTreeSet<String>, Error> {
    #[derive(Deserialize)]
    struct Index {
        weight_map: BTreeMap<String, String>,
    }
    let index: Index = serde_json::from_reader(BufReader::new(index.take(MAX_HEADER_BYTES)))
        .map_err(|error| {
            Error::new(format!("it is no index of shards: {}", quoted(error.to_string())))
        })?;
    Ok(index.weight_map.into_values().collect())
}

/// The entries, and where the data begins.
fn read_header(file: &mut impl Read, size: u64) -> Result<(Vec<(String, Entry)>, u64), Error> {
    let cut_short = || Error::new("the .safetensors header is cut short");
    let mut length = [0; LENGTH_BYTES as usize];
    file.read_exact(&mut length).map_err(|_| cut_short())?;
    let length = u64::from_le_bytes(length);
    if length > MAX_HEADER_BYTES {
        return Err(Error::new(format!(
            "the .safetensors header claims {length} bytes, and the limit is 100 MB; is this a \
             .safetensors file?"
        )));
    }
    if LENGTH_BYTES + length > size {
        return Err(cut_short());
    }
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(file.take(length)));
    let entries = json.deserialize_map(Entries).and_then(|entries| json.end().map(|()| entries));
    let entries = entries.map_err(|error| {
        Error::new(format!("the .safetensors header is unusable: {}", quoted(error.to_string())))
    })?;
    Ok((entries, LENGTH_BYTES + length))
}

/// Unlike a map, this notices a repeated name, which the format forbids.
struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(String, Entry)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of tensors")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "__metadata__" => map.next_value().map(|IgnoredAny| ())?,
                _ => entries.push((name, map.next_value()?)),
            }
        }
        let mut names = BTreeSet::new();
        match entries.iter().find(|(name, _)| !names.insert(name)) {
            Some((name, _)) => Err(de::Error::custom(format!("two tensors are named {name}"))),
            None => Ok(entries),
        }
    }
}
