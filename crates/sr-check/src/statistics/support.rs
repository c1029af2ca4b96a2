//! Results that no random word gives: one that is no neighbour of x, or an exact input that moved.

use sr_ref::{Reference, Response};
use sr_spec::{Flags, Outcome, Spec, Word};

use super::Finding;
use crate::capture::{Capture, Line};

/// One finding for each distinct line that cannot be.
pub(super) fn findings(log: &Capture, reference: &Reference) -> Vec<Finding> {
    let spec = reference.spec();
    let wrong = (0..log.lines.len()).filter(|&index| !is_possible(&log.lines[index], reference));
    let finding = |index: usize| {
        let line = &log.lines[index];
        let response = |lane| line.response(reference, spec, lane);
        let has_result = |&lane: &usize| {
            outcomes(response(lane)).any(|outcome| line.has_result(spec, lane, outcome.y))
        };
        let (number, times) = (log.numbers[index], log.counts[index]);
        let Some(lane) = (0..spec.lane_count()).find(|lane| !has_result(lane)) else {
            let flags = format!("{:#04x}", line.flags.unwrap_or_default().bits());
            return Finding::Flags { line: number, times, flags };
        };
        let code = |y: Word| hex(y.low_u32(), spec.lane_bits());
        let mut allowed: Vec<_> = outcomes(response(lane)).map(|it| code(it.y)).collect();
        allowed.sort();
        allowed.dedup();
        let y = (!line.is_unknown).then(|| code(spec.lane_result(line.y, lane).into()));
        let x = line.operands(spec, lane).hex(spec);
        Finding::Result { line: number, times, lane: named_lane(spec, lane), x, y, allowed }
    };
    wrong.map(finding).collect()
}

/// Whether each lane of `line` comes from some word.
pub(crate) fn is_possible(line: &Line, reference: &Reference) -> bool {
    is_possible_in(line, reference.spec(), reference)
}

/// As [`is_possible`], with the lanes of `frame`, each of which follows `reference`.
pub(crate) fn is_possible_in(line: &Line, frame: &Spec, reference: &Reference) -> bool {
    let mut may_raise = Flags::empty();
    for lane in 0..frame.lane_count() {
        let response = line.response(reference, frame, lane);
        let admitted = outcomes(response).filter(|&outcome| line.admits(frame, lane, outcome));
        let Some(flags) = admitted.map(|it| it.flags).reduce(Flags::union) else { return false };
        may_raise |= flags;
    }
    line.flags.is_none_or(|flags| may_raise.contains(flags))
}

fn outcomes(response: Response) -> impl Iterator<Item = Outcome> {
    response.thresholds().chain([Word::ZERO]).map(move |word| response.at(word))
}

fn hex(code: u32, bits: u32) -> String {
    format!("0x{code:0digits$x}", digits = bits.div_ceil(4) as usize)
}

/// A lane is named only if there are others.
pub(super) fn named_lane(spec: &Spec, lane: usize) -> Option<usize> {
    (spec.lane_count() > 1).then_some(lane)
}
