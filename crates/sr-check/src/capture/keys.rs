//! The values that a spec's keys could have, as far as a log's fields and NaN results tell.

use sr_ref::Reference;
use sr_spec::{Class, Draft, Format, Nan, Spec};

use super::{error::Error, line::Line, lines::Capture};
use crate::diagnose::{Variant, modes};

/// `spec` with these keys changed, to values that the caller knows to suit it.
pub(crate) fn changed<'a>(spec: &Spec, keys: impl IntoIterator<Item = (&'a str, &'a str)>) -> Spec {
    let mut draft = spec.draft();
    let set = keys.into_iter().try_for_each(|(key, value)| draft.set(key, value));
    set.and_then(|()| draft.finish()).expect("the keys are made here, not read from a user")
}

/// `spec` under a stochastic rule, with each lane's operand bits as given, top bit first.
pub(crate) fn wired(spec: &Spec, rule: &str, operand_bits: u32, paths: &[Vec<u32>]) -> Spec {
    let lane = |path: &Vec<u32>| path.iter().map(|bit| format!("r[{bit}] ")).collect::<String>();
    let lanes = paths.iter().map(lane).collect::<Vec<_>>().join(";");
    let (bits, width) = (paths[0].len().to_string(), operand_bits.to_string());
    changed(spec, [("rule", rule), ("bits", &bits), ("operand-bits", &width), ("lanes", &lanes)])
}

/// Specs that differ in source, count of lanes and lane width, each of which can hold every line.
/// The likeliest is first. Without `source`, a log of several lanes is taken to be of binary32.
pub(crate) fn frames(
    log: &Capture,
    target: Format,
    source: Option<Format>,
) -> Result<Vec<Spec>, Error> {
    let x_bits = log.widest(|line| line.x);
    let sources = match source {
        Some(source) => vec![source],
        None if x_bits <= 16 => vec![Format::FP16, Format::BF16, Format::BINARY32],
        None => vec![Format::BINARY32],
    };
    let mut frames = Vec::new();
    let mut fault = Error::Empty;
    for source in sources {
        let lanes = x_bits.div_ceil(source.width()).clamp(1, 8);
        let padded = [8, 16, 32].into_iter().filter(|&bits| lanes > 1 && bits > target.width());
        for lane_bits in [target.width()].into_iter().chain(padded) {
            match frame(log, source, target, lanes, lane_bits) {
                Ok(frame) => frames.push(frame),
                Err(error) => fault = error,
            }
        }
    }
    if frames.is_empty() { Err(fault) } else { Ok(frames) }
}

fn frame(
    log: &Capture,
    from: Format,
    to: Format,
    lanes: u32,
    lane_bits: u32,
) -> Result<Spec, Error> {
    let mut draft = Draft::default();
    draft.set("from", &from.to_string())?;
    draft.set("to", &to.to_string())?;
    draft.set("lane-bits", &lane_bits.to_string())?;
    draft.set("lanes", &vec!["r[0]"; lanes as usize].join(";"))?;
    let frame = draft.finish()?;
    log.check_widths(&frame)?;
    Ok(frame)
}

/// Fails for a block unit, whose vectors the lines of a [`Capture`] cannot hold.
pub(crate) fn check_has_no_scale(spec: &Spec) -> Result<(), Error> {
    if spec.scaling().is_none() { Ok(()) } else { Err(Error::HasScale) }
}

/// `frame` with every setting of the keys that leave the random word alone, defaults first. Each
/// has the first `nan` that gives the lines' NaN results; tininess varies only if there are flags.
pub(crate) fn shapes(frame: &Spec, lines: &[&Line]) -> Vec<Spec> {
    let has_flags = lines.iter().any(|line| line.flags.is_some());
    let [_, flush, align, overflow, tininess] = modes(frame);
    let with_nan = |relu| {
        let spec = changed(frame, [("relu", relu)]);
        let nan = Line::nan_results(&spec, lines).into_iter().next()?;
        Some(changed(&spec, [("nan", nan.to_string().as_str())]))
    };
    let shapes = ["false", "true"].into_iter().filter_map(with_nan).collect();
    let keys = [flush, align, overflow, if has_flags { tininess } else { Vec::new() }];
    keys.iter().fold(shapes, |shapes: Vec<Spec>, key| {
        let varied = |spec: &Spec| {
            let others =
                key.iter().filter_map(|it| Some(Variant::new(spec, vec![it.clone()])?.spec));
            [spec.clone()].into_iter().chain(others).collect::<Vec<_>>()
        };
        shapes.iter().flat_map(varied).collect()
    })
}

impl Line {
    /// The values of `nan` under which `spec` gives the lines' results for NaN inputs.
    pub fn nan_results(spec: &Spec, lines: &[&Self]) -> Vec<Nan> {
        let lanes = lines.iter().flat_map(|&line| (0..spec.lane_count()).map(move |i| (line, i)));
        let is_nan =
            |&(line, lane): &(&Self, usize)| line.operands(spec, lane).has(spec, Class::Nan);
        let nans: Vec<_> = lanes.filter(is_nan).collect();

        let target = spec.target();
        let canonical = target.nan_code().unwrap_or(target.max_code());
        let seen = nans.first().map(|(line, lane)| spec.lane_result(line.y, *lane));
        let code = seen.filter(|&code| code != canonical && u64::from(code) >> target.width() == 0);
        let choices = [Nan::Canonical, Nan::Signed, Nan::Payload].into_iter();
        let fits = |nan: &Nan| {
            let reference = Reference::new(&changed(spec, [("nan", nan.to_string().as_str())]));
            nans.iter().all(|&(line, lane)| {
                let result = line.response(&reference, spec, lane).toward().y;
                line.has_result(spec, lane, result)
            })
        };
        choices.chain(code.map(Nan::Code)).filter(fits).collect()
    }
}
