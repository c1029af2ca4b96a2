//! What the tests share.

use std::io::{self, Cursor, Read};

use sr_spec::{Flags, Spec};
use sr_vectors::{Batch, FileFormat, Header, Layout, Reader, Record, Vector, Writer};

pub fn e4m3() -> Spec {
    "{to: e4m3, bits: 16}".parse().unwrap()
}

pub fn vector(x: u32, r: u32, y: u32, flags: u8) -> Vector {
    Vector { x: x.into(), r: r.into(), y: y.into(), flags: Flags::from_bits_retain(flags) }
}

pub fn written(spec: &Spec, format: FileFormat, vectors: &[Vector]) -> Vec<u8> {
    let header = Header::new(spec, "test", vectors.len() as u64);
    let mut writer = Writer::new(Vec::new(), format, &header).unwrap();
    vectors.iter().for_each(|vector| writer.write(vector).unwrap());
    writer.finish().unwrap()
}

/// What a reader made of a file.
#[derive(Debug, Default, PartialEq)]
pub struct Reading {
    pub records: Vec<Record>,
    pub skipped: u64,
    pub error: Option<String>,
}

impl Reading {
    pub fn vectors(&self) -> Vec<Vector> {
        self.records.iter().map(Record::vector).collect()
    }
}

/// Gives a few bytes at a time, as a pipe may.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let most = 1 + self.0.position().pow(2) / 64 + self.0.position() % 3;
        self.0.by_ref().take(most).read(out)
    }
}

/// Reads a file record by record from a trickle, and in blocks. The two must agree.
pub fn read(file: impl AsRef<[u8]>, layout: Layout) -> Reading {
    let source = || Cursor::new(file.as_ref().to_vec());
    let failed =
        |error: sr_vectors::Error| Reading { error: Some(error.to_string()), ..Reading::default() };
    let singly = Reader::new(Trickle(source()), "log").map_or_else(failed, |reader| {
        let (mut records, mut reading) = (reader.records(layout), Reading::default());
        for record in &mut records {
            match record {
                Ok(record) => reading.records.push(record),
                Err(error) => reading.error = Some(error.to_string()),
            }
        }
        Reading { skipped: records.skipped(), ..reading }
    });
    let in_blocks = Reader::new(source(), "log").map_or_else(failed, |reader| {
        let (mut records, mut all) = (reader.records(layout), Vec::new());
        let error = loop {
            match records.next_batch() {
                Ok(Some(Batch::Block(block))) => {
                    all.extend((0..block.len()).map(|row| block.record(row)))
                }
                Ok(Some(Batch::One(record))) => all.push(record),
                end => break end.err().map(|error| error.to_string()),
            }
        };
        assert_eq!(records.count_read(), all.len() as u64);
        Reading { records: all, skipped: records.skipped(), error }
    });
    assert_eq!(singly, in_blocks);
    singly
}

pub fn read_e4m3(file: impl AsRef<[u8]>) -> Reading {
    read(file, Layout::results(&e4m3()))
}
