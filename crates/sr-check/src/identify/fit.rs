//! The search for a spec that gives every line.

use sr_spec::{Format, Spec};

use super::{
    closest::misfit,
    report::{Answer, Fit},
    survey::Survey,
};
use crate::capture::{Capture, Error, Line, frames};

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
    let mut sample = sample(log);
    let (mut found, mut was_cut_short) = witnesses(log, &frames, &mut sample);
    // A cast from binary64 is often two: to binary32, and on from there.
    if found.is_empty() && source == Some(Format::BINARY64) {
        let twice = frames.iter().filter_map(|frame| frame.with("via", "binary32").ok());
        let twice: Vec<_> = twice.collect();
        if !twice.is_empty() {
            let (again, is_cut_short) = witnesses(log, &twice, &mut sample.clone());
            (found, was_cut_short) = (again, was_cut_short || is_cut_short);
        }
    }
    Ok(match found.is_empty() {
        true => Answer::Misfit(misfit(log, &frames, &sample, was_cut_short)),
        false => Answer::Fit(Fit::new(log, &found, was_cut_short)),
    })
}

/// The lines that the search starts from.
pub(super) fn sample(log: &Capture) -> Vec<&Line> {
    log.lines.iter().step_by(log.lines.len().div_ceil(SAMPLE)).collect()
}

/// The best spec that gives every line, and one for each other value that a key can have; and
/// whether the search was cut short. If there is none, `sample` is left as a part that nothing fits.
pub(super) fn witnesses<'a>(
    log: &'a Capture,
    frames: &[Spec],
    sample: &mut Vec<&'a Line>,
) -> (Vec<Spec>, bool) {
    loop {
        let survey = Survey::new(frames, sample, log.operand_bits());
        let (witnesses, was_cut_short) = (survey.witnesses(), survey.was_cut_short);
        // Nothing is reported until it has met every line. The lines that a spec misses join the
        // sample, so the next round cannot offer it again.
        let missed = witnesses.iter().flat_map(|spec| log.misses(spec).into_iter().take(64));
        let known = sample.len();
        sample.extend(missed.map(|index| &log.lines[index]));
        if sample.len() == known {
            return (witnesses, was_cut_short);
        }
    }
}
