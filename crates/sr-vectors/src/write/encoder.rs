//! Turns vectors into bytes.
//!
//! All lines of a file have the same length and punctuation. So one blank line is made for the
//! spec, and a vector is a copy of it with the digits filled in.

use sr_spec::{Spec, Word};

use crate::{
    Columns, FileFormat, Header, Layout, Vector,
    header::BIN_MAGIC,
    layout::{FLAGS, NAMES, R, X, Y},
};

/// The two hex digits of each byte.
type DigitPairs = [[u8; 2]; 256];
static LOWER: DigitPairs = digit_pairs(b"0123456789abcdef");
static UPPER: DigitPairs = digit_pairs(b"0123456789ABCDEF");

/// Lines that are filled a column at a time, and so should stay in the first-level cache.
const TILE_LINES: usize = 256;

/// Appends vectors of one spec to a buffer, for callers that format on several threads.
///
/// Unlike a [`Writer`](crate::Writer), it expects that each field fits its width.
#[derive(Debug, Clone)]
pub struct Encoder {
    format: FileFormat,
    layout: Layout,
    blank: Vec<u8>,
    /// Where each field starts in a line.
    starts: [usize; 4],
    purposes: bool,
}

impl Encoder {
    /// An encoder for `spec`'s vectors.
    pub fn new(spec: &Spec, format: FileFormat) -> Self {
        let layout = Layout::results(spec);
        let (mut blank, mut starts) = (String::new(), [0; 4]);
        for &field in layout.fields() {
            let (between, before, after, end) = match format {
                FileFormat::Memh => ("_", String::new(), "", "\n"),
                FileFormat::Testfloat => (" ", String::new(), "", "\n"),
                FileFormat::Csv => (",", "0x".to_owned(), "", "\n"),
                FileFormat::Jsonl => {
                    let open = if field == X { "{" } else { "" };
                    (",", format!("{open}\"{}\":\"0x", NAMES[field]), "\"", "}\n")
                }
                FileFormat::Bin => ("", String::new(), "", ""),
            };
            let is_binary = format == FileFormat::Bin;
            let size = if is_binary { layout.bytes(field) } else { layout.digits(field) };
            starts[field] = blank.len() + before.len();
            blank.extend([&before, &"0".repeat(size), after]);
            blank.push_str(if field == FLAGS { end } else { between });
        }
        Self { format, layout, blank: blank.into_bytes(), starts, purposes: false }
    }

    /// This encoder, with a `purpose` field if the format is `csv` or `jsonl`.
    #[must_use]
    pub fn with_purposes(self) -> Self {
        Self { purposes: matches!(self.format, FileFormat::Csv | FileFormat::Jsonl), ..self }
    }

    /// What stands before the first vector. Only a run's first shard has the names of a `csv`
    /// file, so that the shards concatenate to one table.
    pub fn opening(&self, header: &Header) -> Vec<u8> {
        match self.format {
            FileFormat::Memh => header.text(false).into_bytes(),
            FileFormat::Csv if header.shard.index() == 1 => {
                let names = self.layout.fields().iter().map(|&field| NAMES[field]);
                let names: Vec<_> = names.chain(self.purposes.then_some("purpose")).collect();
                format!("{}\n", names.join(",")).into_bytes()
            }
            FileFormat::Bin => {
                let text = header.text(true);
                [&BIN_MAGIC[..], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat()
            }
            _ => Vec::new(),
        }
    }

    /// Appends one vector. `purpose` is used only [`with_purposes`](Self::with_purposes).
    pub fn vector(&self, vector: &Vector, purpose: &str, out: &mut Vec<u8>) {
        let line = out.len();
        out.extend_from_slice(&self.blank);
        let values = [vector.x, vector.r, vector.y, vector.flags.bits().into()];
        for &field in self.layout.fields() {
            self.fill_word(field, values[field], &mut out[line + self.starts[field]..]);
        }
        if self.purposes {
            self.append_purpose(purpose, out);
        }
    }

    /// Appends many vectors, without purposes.
    ///
    /// # Panics
    /// If a field of the spec is wider than 32 bits, or its column is shorter than `x`.
    pub fn columns(&self, columns: Columns<'_>, out: &mut Vec<u8>) {
        let tile = self.blank.repeat(TILE_LINES.min(columns.x.len()));
        for first in (0..columns.x.len()).step_by(TILE_LINES) {
            let rows = first..columns.x.len().min(first + TILE_LINES);
            let start = out.len();
            out.extend_from_slice(&tile[..rows.len() * self.blank.len()]);
            let lines = &mut out[start..];
            self.fill_column(X, &columns.x[rows.clone()], lines);
            if self.layout.bits(R) > 0 {
                self.fill_column(R, &columns.r[rows.clone()], lines);
            }
            self.fill_column(Y, &columns.y[rows.clone()], lines);
            self.fill_column(FLAGS, &columns.flags[rows], lines);
        }
    }

    fn pairs(&self) -> &'static DigitPairs {
        if self.format == FileFormat::Testfloat { &UPPER } else { &LOWER }
    }

    fn fill_word(&self, field: usize, value: Word, place: &mut [u8]) {
        let bytes = value.limbs().map(u64::to_le_bytes);
        let bytes = &bytes.as_flattened()[..self.layout.bytes(field)];
        match self.format {
            FileFormat::Bin => place[..bytes.len()].copy_from_slice(bytes),
            _ => fill_digits(&mut place[..self.layout.digits(field)], bytes, self.pairs()),
        }
    }

    fn fill_column<T: Copy + Into<u32>>(&self, field: usize, values: &[T], lines: &mut [u8]) {
        let (start, pairs) = (self.starts[field], self.pairs());
        let rows = lines.chunks_exact_mut(self.blank.len()).zip(values);
        let rows = rows.map(|(line, &value)| (line, value.into().to_le_bytes()));
        // A constant size lets the compiler unroll the loop over a field.
        macro_rules! by_size {
            ($($digits:literal)*) => {
                match (self.format, self.layout.digits(field)) {
                    $((FileFormat::Bin, $digits) => for (line, bytes) in rows {
                        const SIZE: usize = usize::div_ceil($digits, 2);
                        line[start..][..SIZE].copy_from_slice(&bytes[..SIZE]);
                    },
                    (_, $digits) => for (line, bytes) in rows {
                        fill_digits(&mut line[start..][..$digits], &bytes, pairs);
                    },)*
                    _ => panic!("{} is too wide for a column", NAMES[field]),
                }
            };
        }
        by_size!(1 2 3 4 5 6 7 8);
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

/// Writes the low digits of the little-endian `bytes`.
#[inline(always)]
fn fill_digits(digits: &mut [u8], bytes: &[u8], pairs: &DigitPairs) {
    let count = digits.len();
    for (index, &byte) in bytes[..count / 2].iter().enumerate() {
        digits[count - 2 * index - 2..][..2].copy_from_slice(&pairs[usize::from(byte)]);
    }
    if count % 2 == 1 {
        digits[0] = pairs[usize::from(bytes[count / 2])][1];
    }
}

const fn digit_pairs(digits: &[u8; 16]) -> DigitPairs {
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [digits[byte >> 4], digits[byte & 15]];
        byte += 1;
    }
    pairs
}
