//! The parts of a scope, together.

use std::fmt;

use serde::Serialize;
use sr_vectors::Batches;

use super::{
    comparison::Comparison, configuration::Configuration, domain::Domain, log::Log,
    protocol::Protocol, random_word::RandomWord,
};

/// All that limits a verdict. The default limits nothing, and prints nothing.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Scope {
    /// Which inputs were tried.
    pub domain: Domain,
    /// Which outputs count as equal.
    pub comparison: Comparison,
    /// How the design was built and tied.
    pub configuration: Configuration,
    /// Which timing of the inputs and outputs was tried or proved.
    pub protocol: Protocol,
    /// Where the random word came from.
    pub random_word: RandomWord,
    /// How the log was read.
    pub log: Log,
}

impl Scope {
    /// Notes how `log` was read, once it has been read to its end, and the clauses under which a
    /// header says that its vectors were made.
    pub fn note_log(&mut self, log: &Batches, made_under: Vec<String>) {
        self.log = Log::of(log);
        self.domain.made_under = made_under;
    }

    /// A line for each limit.
    pub fn lines(&self) -> Vec<String> {
        let Self { domain, comparison, configuration, protocol, random_word, log } = self;
        [
            domain.lines(),
            comparison.lines(),
            configuration.lines(),
            protocol.lines(),
            random_word.lines(),
            log.lines(),
        ]
        .concat()
    }
}

/// Its [lines](Scope::lines), each with its line break.
impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}
