//! A window on the input, in which lines are found without being copied.

use std::io::{self, Read};

use super::decode::Source;
use crate::Error;

pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
const MAX_BYTES_AHEAD: usize = MAX_LINE_BYTES / 2;
/// Holds the longest line and the one after it, with their ends.
const CAPACITY: usize = 2 * MAX_LINE_BYTES + 8;

pub(super) struct Buffer {
    source: Source,
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether the last line ended at a CR, so that an LF would belong to it.
    after_cr: bool,
    /// An error that was met while looking ahead. It is told once the lines before it are read.
    postponed: Option<Error>,
}

impl Buffer {
    pub(super) fn new(source: Source) -> Self {
        Self {
            source,
            bytes: vec![0; CAPACITY],
            start: 0,
            end: 0,
            after_cr: false,
            postponed: None,
        }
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

    /// Whether a line can be had without waiting.
    pub(super) fn has_line(&self) -> bool {
        let unread = self.unread();
        let skipped = usize::from(self.after_cr && unread.starts_with(b"\n"));
        memchr::memchr2(b'\n', b'\r', &unread[skipped..]).is_some()
    }

    /// The length of the next line with its LF, CRLF or CR; 0 at the end of the input.
    pub(super) fn line_length(&mut self) -> Result<usize, Error> {
        if self.after_cr && self.starts_with(b"\n")? {
            self.consume(1);
        }
        self.line_end(0)
    }

    /// The end of the line that starts `start` bytes ahead, at most a line's worth. A JSON array
    /// that is too long for a line is cut after an element.
    pub(super) fn line_end(&mut self, start: usize) -> Result<usize, Error> {
        let mut searched = start;
        loop {
            let unread = self.unread();
            let end = memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|at| searched + at);
            if end.unwrap_or(unread.len()) - start > MAX_LINE_BYTES {
                let line = &unread[start..][..MAX_LINE_BYTES];
                let cut = line.windows(2).rposition(|pair| matches!(pair, b"}," | b"],"));
                let cut = cut.filter(|_| matches!(line.trim_ascii_start(), [b'[' | b'{', ..]));
                let cause = "the line is longer than the limit of 1 MiB; is this a log?";
                return cut.map(|cut| start + cut + 2).ok_or_else(|| Error::new(cause));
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

    /// Up to `count` of the next lines, without consuming them. Unless it `may_wait`, it gives only
    /// those that have arrived.
    pub(super) fn lines_ahead(&mut self, count: usize, may_wait: bool) -> Vec<&[u8]> {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (mut searched, mut found) = (0, 0);
        while may_wait && searched < MAX_BYTES_AHEAD {
            // A line end counts twice if it is CRLF.
            found += self.unread()[searched..]
                .iter()
                .filter(|byte| is_line_end(byte))
                .take(2 * count)
                .count();
            searched = self.unread().len();
            if found >= 2 * count {
                break;
            }
            match self.fill() {
                Ok(true) => continue,
                Ok(false) => {}
                Err(error) => self.postponed = Some(error),
            }
            break;
        }
        let ahead = &self.unread()[..self.unread().len().min(MAX_BYTES_AHEAD)];
        let pieces = ahead.split_inclusive(is_line_end).take(2 * count);
        let lines = pieces.filter(|line| line.len() > 1 && line.last().is_some_and(is_line_end));
        lines.take(count).collect()
    }

    /// Whether nothing follows the first `length` unread bytes, which have no line end.
    pub(super) fn ends_within_line(&self, length: usize) -> bool {
        self.unread().len() == length && !matches!(self.unread().last(), Some(b'\n' | b'\r'))
    }

    /// Reads once. False at the end of the input.
    fn fill(&mut self) -> Result<bool, Error> {
        if let Some(error) = &self.postponed {
            return Err(error.clone());
        }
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
