//! The search for a spec that gives every line.

use sr_lists::parallel;
use sr_spec::{Format, Role, Spec, UnitKind};

use super::{
    block,
    closest::misfit,
    diagnosed::fit_from,
    dot,
    keys::{front_ends, layouts, plain_layout, via_and_window},
    line::{InputRange, Line},
    report::{Answer, Fit},
    sample::Sample,
    survey::Survey,
};
use crate::capture::{Capture, Error};

/// How many of the front ends that fit an operation's ordinary lines are tried with every other key.
const MAX_FRONT_ENDS: usize = 64;

/// Finds the simplest spec that gives every line of `log`, and what else would.
///
/// The count of lanes and the operand's width come from the log, and so does the source unless it
/// is given.
pub fn identify(
    log: &Capture,
    target: Format,
    source: Option<Format>,
) -> Result<Answer<Fit>, Error> {
    let layouts = layouts(log, target, source)?;
    let mut sample = Sample::new(log);
    let (mut found, mut was_cut_short) = matching_specs(&layouts, &mut sample);
    // A cast from binary64 is often two: to binary32, and on from there.
    if found.is_empty() && source == Some(Format::BINARY64) {
        let twice: Vec<_> =
            layouts.iter().flat_map(|layout| layout.with("via", "binary32")).collect();
        let (again, is_cut_short) = matching_specs(&twice, &mut sample.clone());
        (found, was_cut_short) = (again, was_cut_short || is_cut_short);
    }
    Ok(match found.is_empty() {
        true => Answer::Misfit(misfit(&sample, &layouts, was_cut_short)),
        false => Answer::Fit(Fit::new(sample, &found, was_cut_short)),
    })
}

/// As [`identify`], for any kind of unit. Of `known`, only the operation, the formats and the terms count, and
/// for a block the keys that shape its signature.
pub fn identify_unit(log: &Capture, known: &Spec) -> Result<Answer<Fit>, Error> {
    match known.kind() {
        UnitKind::Converter => identify(log, known.target(), Some(known.source())),
        UnitKind::Operation(_) => Ok(operation(log, &plain_layout(log, known)?)),
        UnitKind::Dot => Ok(fit_from(log, dot::nearest(log, known)?)),
        UnitKind::Block(_) => block::fit(log, known),
    }
}

/// Besides what a converter has, an operation may round first to another format, and an adder may
/// cut its smaller term. Ordinary inputs tell which, whatever the other keys are.
fn operation(log: &Capture, layout: &Spec) -> Answer<Fit> {
    let (sample, width) = (Sample::new(log), log.operand_bits());
    let front_ends = front_ends(layout, width);
    let ordinary = sample.lines.iter().filter(|line| line.range(layout, 0) == InputRange::Ordinary);
    let ordinary: Vec<Line> = ordinary.map(Line::without_flags).collect();
    let may_fit = |front_end: &&[Spec]| {
        front_ends.len() == 1 || Survey::of_defaults(front_end, &ordinary, width).best().is_some()
    };

    let (mut nearest, mut was_cut_short) = (None, false);
    for front_end in front_ends.chunks(1).filter(may_fit).take(MAX_FRONT_ENDS) {
        nearest.get_or_insert(front_end);
        let (mut found, is_cut_short) = matching_specs(front_end, &mut sample.clone());
        was_cut_short |= is_cut_short;
        if let Some(best) = found.first().cloned() {
            let is_near = |other: &&Spec| {
                [None, best.via()].contains(&other.via())
                    || [None, best.window()].contains(&other.window())
            };
            let near = front_ends.iter().filter(is_near);
            let mut others = near.filter_map(|other| with_front_end(&best, other)).collect();
            parallel::retain(&mut others, |spec| sample.fits(spec));
            found.append(&mut others);
            return Answer::Fit(Fit::new(sample, &found, was_cut_short));
        }
    }
    Answer::Misfit(misfit(&sample, nearest.unwrap_or(&front_ends[..1]), was_cut_short))
}

/// `spec` with the `via` and the `window` of `other`.
fn with_front_end(spec: &Spec, other: &Spec) -> Option<Spec> {
    let [(_, via), (_, window)] = via_and_window(other);
    spec.with("via", &via).ok()?.with("window", &window).ok()
}

/// The best spec that gives every line, and one for each other value that a key can have; and
/// whether the search was cut short. If there is none, `sample` is left as a part that nothing fits.
fn matching_specs(layouts: &[Spec], sample: &mut Sample) -> (Vec<Spec>, bool) {
    loop {
        let survey = Survey::new(layouts, &sample.lines, sample.log.operand_bits());
        let (mut specs, was_cut_short) = (survey.matching_specs(), survey.was_cut_short);
        // A profile's operand may be too narrow for a line outside the sample.
        specs.retain(|spec| spec.r_bits() == 0 || spec.r_bits() >= sample.log.widest(Role::Random));
        if !sample.add_misses(&specs) {
            return (specs, was_cut_short);
        }
    }
}
