//! How a log was read: what a verdict on it rests on.

use std::fmt;

use serde::Serialize;

/// Which text of a log was read as which field, and what was ignored.
///
/// The lists are short however long the log is. What was ignored is sorted by its [`Reason`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LogSummary {
    /// The line formats that held vectors.
    pub formats: Vec<BoundFormat>,
    /// The numbers beside vectors that were not judged, each as it first stood.
    pub ignored_numbers: Vec<Ignored>,
    /// The formats that were skipped though they had numbers, each by its first line.
    pub ignored_lines: Vec<Ignored>,
    /// Whether there was more than the lists hold.
    pub is_abridged: bool,
}

/// A line format, and the fields that its numbers were bound to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct BoundFormat {
    /// The binding, as `--pattern` would give it: `[{_}] x={x} r={r} got={y}`.
    pub pattern: String,
    /// Its first line.
    pub line: u64,
    /// How many vectors it held.
    pub vectors: u64,
    /// Whether it holds just the fields, under their own names or in their usual order.
    pub is_plain: bool,
}

/// A number or a line that was not judged.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ignored {
    /// The text, such as `tag=c5`.
    pub text: String,
    /// Its first line.
    pub line: u64,
    /// Why it does not stop the run.
    pub reason: Reason,
}

/// Why a number or a line is harmless. The reasons that deserve a look come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// `--ignore` names it.
    Waived,
    /// It has a result's width, but never changes.
    Constant,
    /// It has a result's width, but counts.
    Counter,
    /// Its numbers would fit a vector, but are decimal and shorter than any vector's in the log.
    TooShort,
    /// Another number is known to be the design's result.
    NotTheDesigns,
    /// It has not the width of a result.
    OtherWidth,
    /// Its numbers cannot be a vector.
    NoVector,
    /// It holds inputs and no result.
    NoResult,
    /// It equals the result on every line.
    EqualsResult,
    /// It is the testbench's expectation.
    Expected,
    /// Its label makes it a time, a count, a tag or a setting.
    Bookkeeping,
    /// Its label names an input, but another number is read as that input.
    SecondInput,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Waived => "by --ignore",
            Self::Constant => "a constant",
            Self::Counter => "a counter",
            Self::TooShort => "shorter than the vectors",
            Self::NotTheDesigns => "not the design's result",
            Self::OtherWidth => "not of a result's width",
            Self::NoVector => "no vector",
            Self::NoResult => "no result",
            Self::EqualsResult => "equal to the result",
            Self::Expected => "an expectation",
            Self::Bookkeeping => "bookkeeping",
            Self::SecondInput => "another number is that input",
        })
    }
}
