//! Finds the spec that an unknown converter follows, from a log of what it did.
//!
//! ```
//! use sr_check::{compare::Options, identify::identify, log::Log};
//! use sr_vectors::Reader;
//!
//! // 1.0625 is half way between two values of e4m3, and 1.03125 a quarter of the way.
//! let text = "3f880000 1 38\n3f880000 2 39\n3f840000 2 38\n3f840000 3 39\n";
//! let target = "e4m3".parse()?;
//! let mut records = Reader::new(text.as_bytes(), "log")?.records(Log::layout());
//! let log = Log::read(&mut records, target, Options::default())?;
//!
//! let fit = identify(&log, target, None)?.fit().expect("a spec fits");
//! assert_eq!(fit.spec, "{to: e4m3, bits: 2}".parse()?);
//! assert!(fit.undecided.iter().any(|open| open.key == "overflow"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod hidden;
mod misfit;
mod profiles;
mod report;
mod search;
mod survey;
mod undecided;
mod wiring;

use rayon::prelude::*;
use sr_ref::Reference;
use sr_spec::{Format, Spec};

pub use hidden::{Estimate, estimate};
pub use misfit::{Closest, Misfit};
pub use profiles::ProfileMatch;
pub use report::{Answer, Fit};
pub use undecided::Undecided;

use crate::log::{Error, Line, Log, frames};
use survey::Survey;

/// The search starts from at most this many lines, which is all of the probe suite.
const SAMPLE: usize = 20_000;

/// Finds the simplest spec that gives every line of `log`, and what else would.
///
/// The count of lanes and the operand's width come from the log, and so does the source unless it
/// is given.
pub fn identify(log: &Log, target: Format, source: Option<Format>) -> Result<Answer<Fit>, Error> {
    let frames = frames(log, target, source)?;
    let all: Vec<&Line> = log.lines.iter().collect();
    let mut sample: Vec<&Line> = all.iter().copied().step_by(all.len().div_ceil(SAMPLE)).collect();
    loop {
        let survey = Survey::new(&frames, &sample, log.operand_bits());
        let (witnesses, was_cut_short) = (survey.witnesses(), survey.was_cut_short);
        if witnesses.is_empty() {
            return Ok(Answer::Misfit(Misfit::new(log, &frames, &sample, was_cut_short)));
        }
        // Nothing is reported until it has met every line. The lines that a spec misses join the
        // sample, so the next round cannot offer it again.
        let missed = witnesses.iter().flat_map(|spec| misses(log, spec).into_iter().take(64));
        let known = sample.len();
        sample.extend(missed.map(|index| all[index]));
        if sample.len() == known {
            return Ok(Answer::Fit(Fit::new(log, &witnesses, was_cut_short)));
        }
    }
}

/// The indices of the distinct lines that `spec` does not give.
fn misses(log: &Log, spec: &Spec) -> Vec<usize> {
    let reference = Reference::new(spec);
    (0..log.lines.len()).into_par_iter().filter(|&i| !log.lines[i].fits(&reference)).collect()
}

fn fits<'a>(spec: &Spec, lines: impl IntoIterator<Item = &'a Line>) -> bool {
    let reference = Reference::new(spec);
    lines.into_iter().all(|line| line.fits(&reference))
}
