//! The outcome of the search.

use std::{fmt, sync::Arc};

use serde::Serialize;
use sr_spec::Spec;

use super::{account::Account, fault::Fault, vectors::Vectors};

/// A short log can fit hundreds of causes, and a list of them all helps no one.
const MOST_SHOWN: usize = 8;

/// The simplest causes that explain a whole log, and an account of it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Each explains every vector by itself. Changes of spec come first, and miswirings last.
    pub causes: Vec<Cause>,
    /// Why the search could not be finished, if it could not. No cause is named then.
    pub unfinished: Option<String>,
    /// What the design does. The diagnosis in a verdict always has one.
    pub account: Option<Account>,
    /// The distinct vectors that the search ran on.
    #[serde(skip)]
    pub(super) sample: Option<Arc<Vectors>>,
}

/// One way to get every vector of a log.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// The cause, as a clause.
    pub description: String,
    /// The spec that the design follows, if it is not the one that it was held to.
    pub spec: Option<Spec>,
    /// The known faults that the design has.
    pub faults: Vec<Fault>,
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.causes.as_slice(), &self.unfinished) {
            (_, Some(why)) => writeln!(f, "No cause is named, since {why}."),
            ([], None) => match self.account.as_ref().filter(|account| account.says_anything()) {
                Some(account) => account.fmt(f),
                None => writeln!(
                    f,
                    "No known cause explains the whole log, and no exception explains a part."
                ),
            },
            ([cause], None) => {
                writeln!(f, "Cause: {}.\nThat explains the whole log.", cause.description)?;
                cause.spec.iter().try_for_each(|spec| writeln!(f, "The design's spec: {spec}"))
            }
            (causes, None) => {
                let count = causes.len();
                writeln!(
                    f,
                    "{count} causes each explain the whole log; it cannot tell them apart:"
                )?;
                for cause in causes.iter().take(MOST_SHOWN) {
                    writeln!(f, "  - {}", cause.description)?;
                }
                if count > MOST_SHOWN {
                    let rest = count - MOST_SHOWN;
                    writeln!(f, "  and {rest} more. Run the directed suite to narrow them down.")?;
                }
                Ok(())
            }
        }
    }
}
