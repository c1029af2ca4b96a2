//! Writes vector files.

mod encoder;

use std::io::{self, Write};

pub use encoder::Encoder;
use sr_spec::WidthError;

use crate::{FileFormat, Header, Vector};

/// Writes a file a vector at a time, and holds it to its header.
#[derive(Debug)]
pub struct Writer<W> {
    out: W,
    encoder: Encoder,
    header: Header,
    written: u64,
    pending: Vec<u8>,
}

impl<W: Write> Writer<W> {
    const BUFFER_BYTES: usize = 1 << 16;

    /// Begins a file.
    pub fn new(out: W, format: FileFormat, header: &Header) -> io::Result<Self> {
        Self::begin(out, Encoder::new(&header.spec, format), header)
    }

    /// Begins a file that, as `csv` or `jsonl`, says what each vector is for.
    pub fn with_purposes(out: W, format: FileFormat, header: &Header) -> io::Result<Self> {
        Self::begin(out, Encoder::new(&header.spec, format).with_purposes(), header)
    }

    fn begin(mut out: W, encoder: Encoder, header: &Header) -> io::Result<Self> {
        out.write_all(&encoder.opening(header))?;
        Ok(Self { out, encoder, header: header.clone(), written: 0, pending: Vec::new() })
    }

    /// Writes one vector. It fails if a field is wider than the spec allows.
    pub fn write(&mut self, vector: &Vector) -> io::Result<()> {
        self.write_with_purpose(vector, "")
    }

    /// Writes one vector, with its purpose if the file has those.
    pub fn write_with_purpose(&mut self, vector: &Vector, purpose: &str) -> io::Result<()> {
        let spec = &self.header.spec;
        (spec.check_inputs(vector.x, vector.r))
            .and_then(|()| WidthError::check("y", vector.y, spec.y_bits()))
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        self.encoder.vector(vector, purpose, &mut self.pending);
        self.written += 1;
        if self.pending.len() >= Self::BUFFER_BYTES {
            self.out.write_all(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    /// Ends the file. It fails unless the header's count of vectors was written.
    pub fn finish(mut self) -> io::Result<W> {
        if self.written != self.header.count {
            let (promised, written) = (self.header.count, self.written);
            let cause =
                format!("the header promises {promised} vectors, but {written} were written");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        self.out.write_all(&self.pending)?;
        self.out.flush()?;
        Ok(self.out)
    }
}
