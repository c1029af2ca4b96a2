//! Writes a whole file, and checks it against its header.

use std::io::{self, Write};

use sr_spec::{Batch, Row, Signature};

use super::encoder::Encoder;
use crate::{FileFormat, Header, header::Declaration};

/// Writes a file a vector or a batch at a time, and checks it against its header.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    pub(crate) encoder: Encoder,
    due: u64,
    written: u64,
    pending: Vec<u8>,
}

impl<W: Write> Writer<W> {
    const BUFFER_BYTES: usize = 1 << 16;

    /// Begins a file.
    pub fn new(out: W, format: FileFormat, header: &Header) -> io::Result<Self> {
        Self::begin(out, Encoder::new(&header.spec, format), &header.into())
    }

    /// Begins a file that, as `csv` or `jsonl`, says what each vector is for.
    pub fn with_purposes(out: W, format: FileFormat, header: &Header) -> io::Result<Self> {
        Self::begin(out, Encoder::new(&header.spec, format).with_purposes(), &header.into())
    }

    /// Begins a file for a unit that has no spec.
    pub fn without_spec(
        out: W,
        format: FileFormat,
        header: &Header<Signature>,
    ) -> io::Result<Self> {
        Self::begin(out, Encoder::of_signature(&header.spec, format), &header.into())
    }

    fn begin(mut out: W, encoder: Encoder, header: &Declaration) -> io::Result<Self> {
        out.write_all(&encoder.declare(header))?;
        Ok(Self { out, encoder, due: header.run.count, written: 0, pending: Vec::new() })
    }

    /// Writes one vector, with its purpose if the file has those.
    pub fn write_row(&mut self, row: &Row, purpose: &str) -> io::Result<()> {
        self.check(row.signature())?;
        self.append(1, |encoder, out| encoder.row(row, purpose, out))
    }

    /// Writes every vector of `batch`, without purposes.
    pub fn write_batch(&mut self, batch: &Batch) -> io::Result<()> {
        self.check(batch.signature())?;
        self.append(batch.len(), |encoder, out| encoder.batch(batch, out))
    }

    fn check(&self, signature: &Signature) -> io::Result<()> {
        match signature == self.encoder.signature() {
            true => Ok(()),
            false => Err(invalid("the vector has other fields than the header".to_owned())),
        }
    }

    pub(crate) fn append(
        &mut self,
        count: usize,
        encode: impl FnOnce(&Encoder, &mut Vec<u8>),
    ) -> io::Result<()> {
        encode(&self.encoder, &mut self.pending);
        self.written += count as u64;
        if self.pending.len() >= Self::BUFFER_BYTES {
            self.out.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    /// Ends the file. It fails unless the header's count of vectors was written.
    pub fn finish(mut self) -> io::Result<W> {
        let Self { due, written, .. } = self;
        if written != due {
            let cause = format!("the header promises {due} vectors, but {written} were written");
            return Err(invalid(cause));
        }
        self.out.write_all(&self.pending)?;
        self.out.flush()?;
        Ok(self.out)
    }
}

fn invalid(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}
