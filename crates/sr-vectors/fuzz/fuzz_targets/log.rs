//! The log reader never panics, never ends well with no vector, and its two paths agree.

#![no_main]

use std::io::Cursor;

use sr_vectors::{Batch, Error, Layout, Reader, Record, Records};

fn open(data: &[u8], layout: Layout) -> Result<Records, Error> {
    Ok(Reader::new(Cursor::new(data.to_vec()), "log")?.records(layout))
}

fn in_blocks(mut records: Records) -> Result<Vec<Record>, Error> {
    let mut all = Vec::new();
    while let Some(batch) = records.next_batch()? {
        match batch {
            Batch::Block(block) => all.extend((0..block.len()).map(|row| block.record(row))),
            Batch::One(record) => all.push(record),
        }
    }
    Ok(all)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let layout = match data.len() % 4 {
        0 => Layout::new(16, 0, 6),
        1 => Layout::new(32, 256, 16).with_optional_r(),
        _ => Layout::new(32, 16, 8),
    };
    let singly = open(data, layout).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    assert_eq!(singly, open(data, layout).and_then(in_blocks));
    assert_ne!(singly, Ok(Vec::new()));
});
