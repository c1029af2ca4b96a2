//! Encodes on many threads and writes in order, in bounded memory.

use std::{io::Write, mem, ops::Range};

use rayon::prelude::*;

use crate::plan::Error;

/// About what one thread encodes at a time.
const PIECE_BYTES: usize = 1 << 17;
/// Two rounds are held at once, so this bounds the memory at any count of threads.
const MAX_PIECES_A_ROUND: usize = 64;

/// `range` in pieces of `size`; the last may be shorter.
pub(super) fn pieces(range: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> {
    let end = range.end;
    range.step_by(size as usize).map(move |start| start..end.min(start.saturating_add(size)))
}

/// Writes what `encode` appends for each piece of `range`. One round of pieces is encoded while the
/// round before it is written.
pub(super) fn write_in_order(
    range: Range<u64>,
    bytes_each: usize,
    encode: impl Fn(Range<u64>, &mut Vec<u8>) -> Result<(), Error> + Sync,
    out: &mut (dyn Write + Send),
    mut progress: impl FnMut(u64) + Send,
) -> Result<(), Error> {
    let piece = (PIECE_BYTES / bytes_each).max(1) as u64;
    // A lone thread has none to wait for, so its one piece can stay in the cache.
    let width = (24 * (rayon::current_num_threads() - 1) + 1).min(MAX_PIECES_A_ROUND);
    let (mut ready, mut next) = (vec![Vec::new(); width], vec![Vec::new(); width]);
    let encode_round = |round: Range<u64>, buffers: &mut [Vec<u8>]| {
        buffers.iter_mut().for_each(Vec::clear);
        let work: Vec<_> = pieces(round, piece).zip(buffers).collect();
        // The first error in order, so that the message does not depend on the threads either.
        let results =
            work.into_par_iter().with_max_len(1).map(|(piece, bytes)| encode(piece, bytes));
        results.find_first(Result::is_err).unwrap_or(Ok(()))
    };
    // Within the pool, the caller's thread is not one more beside those that were asked for.
    rayon::scope(|_| {
        let rounds = pieces(range.clone(), piece * width as u64);
        for round in rounds.chain(std::iter::once(range.end..range.end)) {
            let done = round.start - range.start;
            let (written, encoded) = rayon::join(
                || ready.iter().try_for_each(|bytes| out.write_all(bytes)),
                || encode_round(round, &mut next),
            );
            written?;
            encoded?;
            progress(done);
            mem::swap(&mut ready, &mut next);
        }
        Ok(())
    })
}
