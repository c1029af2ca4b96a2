//! Finds the spec of an adder, a multiplier or an FMA. Besides what a converter has, it may round
//! first to another format, and an adder may cut its smaller term.

use sr_spec::{Draft, Format, Op, Spec, Word};

use super::{
    closest::misfit,
    fit::{sample, witnesses},
    inputs::{Kind, kind},
    report::{Answer, Fit},
    survey::Survey,
};
use crate::capture::{Capture, Error, Line, check_has_no_scale, fits};

/// Finds the simplest spec that gives every line of `log`, and what else would. Of `operation`,
/// only `op` and the formats count.
pub fn identify_operation(log: &Capture, operation: &Spec) -> Result<Answer<Fit>, Error> {
    let frames = frames(log, operation, log.operand_bits())?;
    let (sample, width) = (sample(log), log.operand_bits());
    let ordinary = sample.iter().filter(|line| kind(&frames[0], line, 0) == Kind::Ordinary);
    let ordinary: Vec<Line> = ordinary.map(|line| line.without_flags()).collect();
    let ordinary: Vec<&Line> = ordinary.iter().collect();
    let may_fit = |frame: &&Spec| {
        Survey::among(&[(*frame).clone()], &ordinary, width, |it| vec![it.clone()]).best().is_some()
    };

    let (mut nearest, mut was_cut_short) = (None, false);
    for frame in frames.iter().filter(may_fit).take(MOST_TRIED) {
        nearest.get_or_insert(frame);
        let (mut found, is_cut_short) =
            witnesses(log, std::slice::from_ref(frame), &mut sample.clone());
        was_cut_short |= is_cut_short;
        if let Some(best) = found.first() {
            let shares_one = |it: &&Spec| it.via() == frame.via() || it.window() == frame.window();
            let others = frames
                .iter()
                .filter(|it| shares_one(it) || it.via().is_none() || it.window().is_none());
            let others = others.filter_map(|frame| with_steps_of(best, frame));
            let others: Vec<_> = others.filter(|spec| fits(spec, &log.lines)).collect();
            found.extend(others);
            return Ok(Answer::Fit(Fit::new(log, &found, was_cut_short)));
        }
    }
    let frame = nearest.unwrap_or(&frames[0]);
    Ok(Answer::Misfit(misfit(log, std::slice::from_ref(frame), &sample, was_cut_short)))
}

/// How many of the frames that fit the ordinary lines are tried with every other key.
const MOST_TRIED: usize = 64;

/// `operation` with each `via` and each `window` that a word of up to `bits` could show, the
/// simplest first: neither, one of them, both.
pub(super) fn frames(log: &Capture, operation: &Spec, bits: u32) -> Result<Vec<Spec>, Error> {
    check_has_no_scale(operation)?;
    let mut draft = Draft::default();
    let entries = operation.entries().into_iter();
    for (key, value) in entries.filter(|(key, _)| ["op", "to", "from", "a", "b", "c"].contains(key))
    {
        draft.set(key, &value)?;
    }
    draft.set("lanes", "r[0]")?;
    let plain = draft.finish()?;
    log.check_widths(&plain)?;

    let precision = plain.target().precision();
    let mut formats: Vec<_> = Format::named().chain([Format::BINARY32, Format::BINARY64]).collect();
    formats.retain(|it| {
        it.precision() > precision && it.max_exponent() >= plain.target().max_exponent()
    });
    formats.sort_by_key(|it| (*it != Format::BINARY32, std::cmp::Reverse(it.precision())));
    formats.dedup();
    let vias: Vec<_> =
        formats.iter().filter_map(|it| plain.with("via", &it.to_string()).ok()).collect();
    // A wider window than the whole range of the operands cuts nothing.
    let widest = (precision + plain.exact_bits()).min(precision + bits + 64).min(Word::BITS);
    let windows = |spec: &Spec| {
        let places = (1..=widest).rev().filter(|_| matches!(spec.op(), Op::Add | Op::Sub));
        places.filter_map(|it| spec.with("window", &it.to_string()).ok()).collect::<Vec<_>>()
    };
    let (cut, both) = (windows(&plain), vias.iter().flat_map(windows).collect());
    Ok([vec![plain], vias, cut, both].concat())
}

/// `spec` with the `via` and the `window` of `frame`.
fn with_steps_of(spec: &Spec, frame: &Spec) -> Option<Spec> {
    let or_none = |value: Option<String>| value.unwrap_or_else(|| "none".to_owned());
    let spec = spec.with("via", &or_none(frame.via().map(|it| it.to_string()))).ok()?;
    spec.with("window", &or_none(frame.window().map(|it| it.to_string()))).ok()
}
