//! Readers and writers of stochastic rounding test vectors, and a reader of tensors.
//!
//! Everything streams. A [`Writer`] writes one exact form of each [`FileFormat`]. A [`Reader`]
//! takes logs as simulators and spreadsheets save them, but fails on one that is empty or cut short.
//!
//! ```
//! use sr_spec::{Row, Spec};
//! use sr_vectors::{FileFormat, Header, Reader, Writer};
//!
//! let spec: Spec = "{to: e4m3, bits: 16}".parse()?;
//! let mut row = Row::new(&spec.signature());
//! for (field, value) in [0x3f88_0000_u32, 0x8000, 0x39, 0x01].into_iter().enumerate() {
//!     row.set_word(field, value.into());
//! }
//! let mut writer = Writer::new(Vec::new(), FileFormat::Memh, &Header::new(&spec, "mine", 1))?;
//! writer.write_row(&row, "")?;
//! let file = writer.finish()?;
//! assert!(file.ends_with(b"\n3f880000_8000_39_01\n"));
//!
//! let reader = Reader::new(std::io::Cursor::new(file), "mine.memh")?;
//! assert_eq!(reader.header().map(|header| &header.spec), Some(&spec));
//! let mut batches = reader.results(&spec.signature());
//! while let Some(logged) = batches.next_batch()? {
//!     assert_eq!(logged.batch().row(0), row);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod file_format;
mod handshake;
mod header;
mod logged;
mod output;
mod parts;
mod read;
mod released;
mod shard;
mod summary;
mod tensor;
mod write;

pub use error::Error;
pub use file_format::FileFormat;
pub use handshake::{Handshake, Waits};
pub use header::Header;
pub use logged::{Entry, Logged};
pub use output::Output;
#[doc(hidden)]
pub use read::plain_text;
pub use read::{Batches, ReadOptions, Reader};
pub use released::{Batch, Block, Columns, Layout, Record, Records, Vector};
pub use shard::Shard;
pub use summary::{BoundFormat, Ignored, LogSummary, Reason};
pub use tensor::{Dtype, Tensor};
pub use write::{Encoder, Writer};
