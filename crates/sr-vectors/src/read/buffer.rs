//! A window on the input, in which lines are found without being copied.

use std::io::{self, Read};

use super::decode::Source;
use crate::Error;

const MOST_LINE_BYTES: usize = 1 << 20;
/// Holds the longest line, with room to read more.
const CAPACITY: usize = 2 * MOST_LINE_BYTES;

pub(super) struct Buffer {
    source: Source,
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether the last line ended at a CR, so that an LF would belong to it.
    after_cr: bool,
}

impl Buffer {
    pub(super) fn new(source: Source) -> Self {
        Self { source, bytes: vec![0; CAPACITY], start: 0, end: 0, after_cr: false }
    }

    /// What has been read and not yet consumed.
    pub(super) fn unread(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.start += count;
        self.after_cr = self.bytes[..self.start].ends_with(b"\r");
    }

    /// Reads until `count` bytes, at most a line's worth, are unread. False if the input ends first.
    pub(super) fn fill_to(&mut self, count: usize) -> Result<bool, Error> {
        while self.unread().len() < count {
            if !self.fill()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// It reads no further than the first byte that differs.
    pub(super) fn starts_with(&mut self, prefix: &[u8]) -> Result<bool, Error> {
        for (index, &byte) in prefix.iter().enumerate() {
            if !self.fill_to(index + 1)? || self.unread()[index] != byte {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The length of the next line with its LF, CRLF or CR; 0 at the end of the input.
    pub(super) fn line_length(&mut self) -> Result<usize, Error> {
        if self.after_cr && self.starts_with(b"\n")? {
            self.consume(1);
        }
        let mut searched = 0;
        loop {
            let unread = self.unread();
            let end = memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|at| searched + at);
            if end.unwrap_or(unread.len()) > MOST_LINE_BYTES {
                return Err(Error::new(
                    "the line is longer than the limit of 1 MiB; is this a log?",
                ));
            }
            if let Some(end) = end {
                return Ok(end + if unread[end..].starts_with(b"\r\n") { 2 } else { 1 });
            }
            searched = unread.len();
            if !self.fill()? {
                return Ok(searched);
            }
        }
    }

    /// Reads once. False at the end of the input.
    fn fill(&mut self) -> Result<bool, Error> {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        loop {
            match self.source.read(&mut self.bytes[self.end..]) {
                Ok(0) => {
                    // A terminal would otherwise wait for a second end of input.
                    self.source = Box::new(io::empty());
                    return Ok(false);
                }
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::unreadable(error)),
            }
        }
    }
}
