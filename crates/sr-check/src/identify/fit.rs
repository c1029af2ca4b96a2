//! The search for a spec that gives every line.

use sr_spec::Format;

use super::{
    closest::misfit,
    report::{Answer, Fit},
    survey::Survey,
};
use crate::log::{Capture, Error, Line, frames};

/// The search starts from at most this many lines, which is all of the probe suite.
const SAMPLE: usize = 20_000;

/// Finds the simplest spec that gives every line of `log`, and what else would.
///
/// The count of lanes and the operand's width come from the log, and so does the source unless it
/// is given.
pub fn identify(
    log: &Capture,
    target: Format,
    source: Option<Format>,
) -> Result<Answer<Fit>, Error> {
    let frames = frames(log, target, source)?;
    let all: Vec<&Line> = log.lines.iter().collect();
    let mut sample: Vec<&Line> = all.iter().copied().step_by(all.len().div_ceil(SAMPLE)).collect();
    loop {
        let survey = Survey::new(&frames, &sample, log.operand_bits());
        let (witnesses, was_cut_short) = (survey.witnesses(), survey.was_cut_short);
        if witnesses.is_empty() {
            return Ok(Answer::Misfit(misfit(log, &frames, &sample, was_cut_short)));
        }
        // Nothing is reported until it has met every line. The lines that a spec misses join the
        // sample, so the next round cannot offer it again.
        let missed = witnesses.iter().flat_map(|spec| log.misses(spec).into_iter().take(64));
        let known = sample.len();
        sample.extend(missed.map(|index| all[index]));
        if sample.len() == known {
            return Ok(Answer::Fit(Fit::new(log, &witnesses, was_cut_short)));
        }
    }
}
