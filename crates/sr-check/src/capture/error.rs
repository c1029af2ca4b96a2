//! Why a log cannot be judged.

use sr_spec::Word;

/// A log that is unusable, or says too little. None of these is a verdict on the converter.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file cannot be read.
    #[error(transparent)]
    Read(#[from] sr_vectors::Error),
    /// The formats make no spec.
    #[error(transparent)]
    Spec(#[from] sr_spec::Error),
    /// There is no line.
    #[error("the log has no vectors, so there is nothing to judge")]
    Empty,
    /// No longer given: a log may have any length.
    #[error("the log has over 2^32 distinct lines; give a part of it")]
    TooLong,
    /// Some lines have an `r` and some do not.
    #[error("line {line} has other columns than line {first}; give every line the same fields")]
    Ragged {
        /// The line that differs.
        line: u64,
        /// The first line.
        first: u64,
    },
    /// A field does not fit the formats.
    #[error(
        "line {line}: {field} is {value:#x}, but these formats give it {bits} bits; check --to, \
         --from, the lanes and the order of the columns"
    )]
    TooWide {
        /// The line.
        line: u64,
        /// `x`, `y` or `flags`.
        field: &'static str,
        /// What the line has.
        value: Word,
        /// The field's width.
        bits: u32,
    },
    /// The false-alarm rate is no probability.
    #[error("the false-alarm rate is {0}; choose one above 0 and below 1, such as 1e-6")]
    Rate(f64),
    /// There are no probabilities to test.
    #[error("the rule {0} takes no random word, so check the log without --statistical")]
    NotStochastic(sr_spec::Rule),
    /// No longer given: a unit may have a scale.
    #[error("this unit has a scale")]
    HasScale,
    /// Nothing is wrong so far, but the log could not have shown a gross fault either.
    #[error("the log is too short to decide: {}", advice(*.lines, *.needed))]
    TooShort {
        /// How many lines it has.
        lines: u64,
        /// About how many lines of the same inputs would do, if any number would.
        needed: Option<u64>,
    },
    /// The temporary copy of the log cannot be written.
    #[error("cannot keep a copy of the log ({0}); set TMPDIR to a folder with room")]
    Spool(String),
    /// A clause cannot be read, or does not suit the unit.
    #[error(transparent)]
    Assumption(#[from] crate::scope::AssumptionError),
    /// Every line breaks one of these clauses.
    #[error("the assumptions ({0}) leave no vector, so nothing was checked")]
    NoneAdmitted(String),
    /// A step of a dot product has too many outcomes to list.
    #[error(
        "each step rounds {products} products with words of their own, and frequencies are worked \
         out for at most {limit}; force the words with --port r=SIGNAL, and drop --statistical"
    )]
    TooManyWords {
        /// How many products a step has.
        products: usize,
        /// How many it may have.
        limit: usize,
    },
    /// A clause speaks of values, and the log's codes could be those of several formats.
    #[error("the source could be fp16 or bf16, and the assumptions depend on which; give --from")]
    UnknownSource,
}

fn advice(lines: u64, needed: Option<u64>) -> String {
    let count = if lines == 1 { "1 line".to_owned() } else { format!("{lines} lines") };
    match needed {
        Some(needed) => format!("it has {count}, and with these inputs it takes about {needed}"),
        None => format!(
            "it has {count}, but in some lane no input that may round either way; `vecgen gen \
             --suite probe --repeat 10000` writes inputs that do"
        ),
    }
}
