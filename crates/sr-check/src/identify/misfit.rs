//! What can still be said of a log that no spec fits.

use std::fmt;

use serde::Serialize;
use sr_spec::Spec;

use super::sample::misses;
use crate::{capture::Capture, diagnose::Account, scope::Scope};

/// No spec gives every line of a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Misfit {
    /// How many lines there are.
    pub lines: u64,
    /// The spec that came nearest, if one came near.
    pub closest: Option<Closest>,
    /// That spec with its deviations.
    pub account: Option<Box<Account>>,
    /// What is known of the cause, in sentences.
    pub causes: Vec<String>,
    /// What the answer rests on.
    pub scope: Scope,
}

/// A spec that gives most lines of a log.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Closest {
    /// The spec.
    pub spec: Spec,
    /// How many lines it does not give. With a hidden word, those that no word gives.
    pub mismatches: u64,
    /// The first of them; 0 if there is none, as for a spec with another target.
    pub first_line: u64,
}

impl Misfit {
    pub(super) fn because(log: &Capture, causes: Vec<String>) -> Self {
        Self { lines: log.len(), closest: None, account: None, causes, scope: log.full_scope() }
    }

    /// With the spec of `account` as the closest.
    pub(super) fn with_account(self, log: &Capture, account: Option<Account>) -> Self {
        let closest = account.as_ref().map(|Account { spec, .. }| Closest {
            spec: spec.clone(),
            mismatches: misses(log, spec).count() as u64,
            first_line: misses(log, spec).next().map_or(0, |(_, line)| line),
        });
        Self { closest, account: account.map(Box::new), ..self }
    }
}

/// Only comments, so that the text can never be taken for a spec.
impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.lines;
        let mut text = vec!["No spec fits the log.".to_owned()];
        text.extend(self.causes.iter().cloned());
        text.extend(match (&self.closest, &self.account) {
            (Some(Closest { spec, .. }), None) => Some(format!("The closest spec has r = {}:\n  {spec}", spec.bits())),
            (Some(Closest { spec, mismatches: 0, .. }), Some(_)) => {
                Some(format!("With other formats, this one gives all {lines} lines:\n  {spec}"))
            }
            (Some(Closest { spec, mismatches, first_line }), Some(account)) => Some(format!(
                "The closest misses {mismatches} of {lines} lines, first line {first_line}:\n  {spec}\n\
                 The converter follows it, except:\n{}",
                account.table()
            )),
            (None, _) if self.causes.is_empty() => {
                Some("None comes close. Check --to, --from and the order of the columns.".to_owned())
            }
            (None, _) => None,
        });
        text.iter().flat_map(|part| part.lines()).try_for_each(|line| writeln!(f, "# {line}"))?;
        write_scope(f, &self.scope)
    }
}

/// As comments. That a log has no flags goes without saying, since it leaves `tininess` undecided.
pub(super) fn write_scope(f: &mut fmt::Formatter<'_>, scope: &Scope) -> fmt::Result {
    let mut lines = scope.lines();
    lines.retain(|line| !line.ends_with("the log has none"));
    lines.iter().try_for_each(|line| writeln!(f, "# {line}"))
}
