//! Turns vectors into bytes.
//!
//! All lines of a file have the same length and punctuation. So one blank line is made for the
//! signature, and a vector is a copy of it with the digits filled in.

use sr_spec::{Batch, Row, Signature, Spec};

use super::digits::{Place, Spelling};
use crate::{
    FileFormat, Header,
    header::{BIN_MAGIC, Declaration},
    parts::{Part, TILE},
};

/// Appends vectors of one signature to a buffer, for callers that format on several threads.
///
/// Unlike a [`Writer`](crate::Writer), it expects that each field fits its width.
#[derive(Debug, Clone)]
pub struct Encoder {
    format: FileFormat,
    signature: Signature,
    blank: Vec<u8>,
    /// For each field, where in a line each of its parts goes.
    places: Vec<Vec<(Place, Part)>>,
    purposes: bool,
}

impl Encoder {
    /// An encoder for `spec`'s vectors.
    pub fn new(spec: &Spec, format: FileFormat) -> Self {
        Self::of_signature(&spec.signature(), format)
    }

    /// An encoder for the vectors of any unit.
    pub fn of_signature(signature: &Signature, format: FileFormat) -> Self {
        let (mut blank, mut places) = (String::new(), Vec::new());
        for (index, field) in signature.fields().iter().enumerate() {
            let (between, before, after, end) = match format {
                FileFormat::Memh => ("_", String::new(), "", "\n"),
                FileFormat::Testfloat => (" ", String::new(), "", "\n"),
                FileFormat::Csv => (",", "0x".to_owned(), "", "\n"),
                FileFormat::Jsonl => {
                    let open = if index == 0 { "{" } else { "" };
                    (",", format!("{open}\"{}\":\"0x", field.name()), "\"", "}\n")
                }
                FileFormat::Bin => ("", String::new(), "", ""),
            };
            let spelling = Spelling::of(format);
            let start = blank.len() + before.len();
            let whole = start..start + spelling.size(field.bits());
            blank.extend([&before, &"0".repeat(whole.len()), after]);
            blank.push_str(if index + 1 == signature.fields().len() { end } else { between });
            let place = |part: Part| (spelling.place(&whole, &part), part);
            places.push(Part::all_of(field).into_iter().map(place).collect());
        }
        let (signature, blank) = (signature.clone(), blank.into_bytes());
        Self { format, signature, blank, places, purposes: false }
    }

    /// This encoder, with a `purpose` field if the format is `csv` or `jsonl`.
    #[must_use]
    pub fn with_purposes(self) -> Self {
        Self { purposes: matches!(self.format, FileFormat::Csv | FileFormat::Jsonl), ..self }
    }

    /// The fields of its vectors.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// What stands before the first vector. Only a run's first shard has the names of a `csv`
    /// file, so that the shards concatenate to one table.
    pub fn opening(&self, header: &Header) -> Vec<u8> {
        self.declare(&header.into())
    }

    /// As [`opening`](Self::opening), whether or not the unit has a spec.
    pub(super) fn declare(&self, declaration: &Declaration) -> Vec<u8> {
        match self.format {
            FileFormat::Memh => declaration.text(false).into_bytes(),
            FileFormat::Csv if declaration.run.shard.index() == 1 => {
                let names = self.signature.fields().iter().map(|field| field.name());
                let names: Vec<_> = names.chain(self.purposes.then_some("purpose")).collect();
                format!("{}\n", names.join(",")).into_bytes()
            }
            FileFormat::Bin => {
                let text = declaration.text(true);
                [&BIN_MAGIC[..], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat()
            }
            _ => Vec::new(),
        }
    }

    /// Appends every vector of `batch`, without purposes.
    ///
    /// # Panics
    /// If the batch has another signature.
    pub fn batch(&self, batch: &Batch, out: &mut Vec<u8>) {
        assert_eq!(batch.signature(), &self.signature);
        self.lines(batch.len(), out, |_, part, first, room, fill| {
            fill(part.gather(batch.columns(), first, room));
        });
    }

    /// Appends one vector. `purpose` is used only [`with_purposes`](Self::with_purposes).
    ///
    /// # Panics
    /// If the row has another signature.
    pub fn row(&self, row: &Row, purpose: &str, out: &mut Vec<u8>) {
        assert_eq!(row.signature(), &self.signature);
        self.line(|field| row.parts(field), purpose, out);
    }

    /// Appends one vector, given the parts of each field.
    pub(crate) fn line<Parts: IntoIterator<Item = u32>>(
        &self,
        parts: impl Fn(usize) -> Parts,
        purpose: &str,
        out: &mut Vec<u8>,
    ) {
        let start = out.len();
        out.extend_from_slice(&self.blank);
        for (field, places) in self.places.iter().enumerate() {
            for ((place, _), value) in places.iter().zip(parts(field)) {
                place.fill::<1>(&[value], &mut out[start..], self.blank.len());
            }
        }
        if self.purposes {
            self.append_purpose(purpose, out);
        }
    }

    /// Appends `count` vectors. For a field, its part and the index of a tile's first vector,
    /// `tile` hands the values to its last argument; it may gather them in the room it is lent.
    pub(crate) fn lines(
        &self,
        count: usize,
        out: &mut Vec<u8>,
        tile: impl Fn(usize, &Part, usize, &mut [u32], &mut dyn FnMut(&[u32])),
    ) {
        let (blanks, mut room) = (self.blank.repeat(TILE.min(count)), [0; TILE]);
        out.reserve(count * self.blank.len());
        for first in (0..count).step_by(TILE) {
            let (start, room) = (out.len(), &mut room[..TILE.min(count - first)]);
            out.extend_from_slice(&blanks[..room.len() * self.blank.len()]);
            for (field, places) in self.places.iter().enumerate() {
                for (place, part) in places {
                    tile(field, part, first, room, &mut |values| {
                        place.fill::<{ TILE / 2 }>(values, &mut out[start..], self.blank.len());
                    });
                }
            }
        }
    }

    fn append_purpose(&self, purpose: &str, out: &mut Vec<u8>) {
        let (line_end, ending) = match self.format {
            FileFormat::Jsonl => {
                ("}\n", format!(",\"purpose\":{}}}\n", serde_json::Value::from(purpose)))
            }
            _ => {
                let text = purpose.replace(char::is_control, " ").replace('"', "\"\"");
                // A spreadsheet would take such a cell for a formula.
                let guard = if text.starts_with(['=', '+', '-', '@']) { " " } else { "" };
                ("\n", format!(",\"{guard}{text}\"\n"))
            }
        };
        out.truncate(out.len() - line_end.len());
        out.extend_from_slice(ending.as_bytes());
    }
}
