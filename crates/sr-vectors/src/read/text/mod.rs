//! Reads a text log by its line formats.
//!
//! A log is the output of a few print statements. With its numbers masked, a line shows which of
//! them printed it:
//!
//! ```text
//! line      [40] x=3f880000 r=8000 y=39 tag=c5
//! format    [#] x=# r=# y=# tag=#
//! binding   [{_}] x={x} r={r} y={y} tag={_}
//! ```
//!
//! Each format is bound to the fields once, at its first line. All its other lines are read through
//! that binding, with no further guessing. What a binding leaves over is accounted for: it is
//! harmless by a rule of the manual and is named in the [summary](crate::LogSummary), or it stops
//! the run.
//!
//! | step | files |
//! |---|---|
//! | cut the input into lines | `source`, `joiner` |
//! | mask a line's numbers | `token`, `mask`, `pattern` |
//! | say which number is which field | `claims`, by `table`, `labels` or `order`, with `names` |
//! | gather those claims into a binding, and keep it | `binding`, `formats` |
//! | read a line through its binding | `parser`, `decoder`, `number`, `pairing` |
//! | account for the rest | `leftover`, `split`, `watch`, `failure`, `ledger` |

mod binding;
mod claims;
mod decoder;
mod failure;
mod formats;
mod joiner;
mod labels;
mod ledger;
mod leftover;
mod mask;
mod names;
mod number;
mod order;
mod pairing;
mod parser;
mod pattern;
mod source;
mod split;
mod table;
mod token;
mod watch;

pub(super) use source::{Text, peek_header};
