//! The specs that the search tries: the layouts of a log's fields, and the values of the keys.

use sr_ref::Reference;
use sr_spec::{Align, Draft, Format, Role, Rule, Spec, UnitKind};

use crate::{
    capture::{Capture, Error},
    scope::{Assumptions, Options},
};

/// `spec` with these keys changed, to values that the caller knows to suit it.
pub(super) fn changed(spec: &Spec, keys: &[(&str, &str)]) -> Spec {
    spec.draft().finish_with(keys).expect("the keys are made here, not read from a user")
}

/// `spec` with each value that `key` could have, its own first.
pub(super) fn with_each(spec: &Spec, key: &str) -> Vec<Spec> {
    let values = spec.distinct_values_of(key).into_iter();
    let others = values.filter_map(|value| spec.with(key, &value).ok());
    [spec.clone()].into_iter().chain(others.filter(|other| other != spec)).collect()
}

/// These two keys of `spec` with their values, even where they are not set.
pub(super) fn via_and_window(spec: &Spec) -> [(&'static str, String); 2] {
    let or_none = |value: Option<String>| value.unwrap_or_else(|| "none".to_owned());
    [
        ("via", or_none(spec.via().map(|via| via.to_string()))),
        ("window", or_none(spec.window().map(|places| places.to_string()))),
    ]
}

/// `spec` under a stochastic rule, with each lane's operand bits as given, top bit first.
pub(super) fn wired(spec: &Spec, rule: Rule, operand_bits: u32, paths: &[Vec<u32>]) -> Spec {
    let lane = |path: &Vec<u32>| path.iter().map(|bit| format!("r[{bit}] ")).collect::<String>();
    let lanes = paths.iter().map(lane).collect::<Vec<_>>().join(";");
    let (bits, width) = (paths[0].len().to_string(), operand_bits.to_string());
    changed(
        spec,
        &[("rule", rule.name()), ("bits", &bits), ("operand-bits", &width), ("lanes", &lanes)],
    )
}

/// A draft with only these of the keys of `spec`.
pub(super) fn only(spec: &Spec, keys: &[&str]) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    for (key, value) in spec.entries().into_iter().filter(|(key, _)| keys.contains(key)) {
        draft.set(key, &value)?;
    }
    Ok(draft)
}

/// Converters that differ in source, count of lanes and lane width, each of which can hold every
/// line. The likeliest is first. Without `source`, a log of several lanes is taken to be of binary32.
pub(super) fn layouts(
    log: &Capture,
    target: Format,
    source: Option<Format>,
) -> Result<Vec<Spec>, Error> {
    let x_bits = log.widest(Role::Operand);
    let sources = match source {
        Some(source) => vec![source],
        None if x_bits <= 16 => vec![Format::FP16, Format::BF16, Format::BINARY32],
        None => vec![Format::BINARY32],
    };
    let (mut layouts, mut fault) = (Vec::new(), Error::Empty);
    for source in sources {
        let lanes = x_bits.div_ceil(source.width()).clamp(1, 8);
        let padded = [8, 16, 32].into_iter().filter(|&bits| lanes > 1 && bits > target.width());
        for lane_bits in [target.width()].into_iter().chain(padded) {
            let keys = [
                ("from", source.to_string()),
                ("to", target.to_string()),
                ("lane-bits", lane_bits.to_string()),
                ("lanes", vec!["r[0]"; lanes as usize].join(";")),
            ];
            let layout = Draft::default().finish_with(&keys).map_err(Error::from);
            match layout.and_then(|layout| log.check_widths(&layout).map(|()| layout)) {
                Ok(layout) => layouts.push(layout),
                Err(error) => fault = error,
            }
        }
    }
    if layouts.is_empty() { Err(fault) } else { Ok(layouts) }
}

/// The vectors of `log` that meet `clauses`. They are read for the formats of `known`, or else for
/// those of a converter to `target`.
#[doc(hidden)]
pub fn assuming(
    log: Capture,
    clauses: &[String],
    known: Option<&Spec>,
    target: Format,
    source: Option<Format>,
) -> Result<Capture, Error> {
    if clauses.is_empty() {
        return Ok(log);
    }
    let layouts = match known {
        Some(known) => vec![plain_layout(&log, known)?],
        None => layouts(&log, target, source)?,
    };
    if layouts.iter().any(|layout| layout.source() != layouts[0].source()) {
        return Err(Error::UnknownSource);
    }
    log.assuming(&layouts[0], &Assumptions::new(&layouts[0], clauses)?)
}

/// The unit of `known` with the formats of its ports, a word of one bit, and defaults for the rest.
pub(super) fn plain_layout(log: &Capture, known: &Spec) -> Result<Spec, Error> {
    let draft = only(
        known,
        &["op", "to", "from", "a", "b", "c", "terms", "block", "scaling", "lane-bits"],
    )?;
    let lanes = if known.block().is_some() { 1 } else { known.lane_count() };
    let layout = draft.finish_with(&[("lanes", vec!["r[0]"; lanes].join(";"))])?;
    log.check_widths(&layout)?;
    Ok(layout)
}

/// `layout` with each thing that its unit may do before it rounds, the simplest first. A block has
/// its scale rules. An operation has each `via` and each `window` that a word of up to `bits` could
/// show: neither, one of them, and both.
pub(super) fn front_ends(layout: &Spec, bits: u32) -> Vec<Spec> {
    match layout.kind() {
        // A dot product has a search of its own for those.
        UnitKind::Converter | UnitKind::Dot => vec![layout.clone()],
        // A result that wraps looks like any other, so no lines are known to be ordinary.
        UnitKind::Operation(_) if layout.target().is_fixed() => vec![layout.clone()],
        UnitKind::Block(_) => with_each(layout, "scaling"),
        UnitKind::Operation(_) => {
            // A wider window than the whole range of the operands cuts nothing.
            let widest = layout.target().precision() + layout.exact_bits().min(bits + 64);
            let mut vias = with_each(layout, "via");
            vias.retain(|spec| {
                spec.via().is_none_or(|via| via.max_exponent() >= layout.target().max_exponent())
            });
            let windows = vias.iter().flat_map(|spec| with_each(spec, "window"));
            let windows =
                windows.filter(|spec| spec.window().is_some_and(|places| places <= widest));
            vias.iter().cloned().chain(windows).collect()
        }
    }
}

/// `layout` with every setting of the keys that leave the random word alone, defaults first. Each
/// has the first `nan` that gives the results of `nan_lanes`; tininess varies only if there are flags.
pub(super) fn settings_of(layout: &Spec, has_flags: bool, nan_lanes: &NanLanes) -> Vec<Spec> {
    let with_nan = |spec: Spec| spec.with("nan", nan_lanes.values(&spec).first()?).ok();
    let mut specs: Vec<_> = with_each(layout, "relu").into_iter().filter_map(with_nan).collect();
    let mut keys = Spec::rounder_keys(&["sr-zero", "flush", "flush-at", "align", "overflow"]);
    keys.retain(|key| !["nan", "relu", "tininess"].contains(key));
    let keys = keys.into_iter().chain(has_flags.then_some("tininess"));
    // A dot product is too slow to try them all together, and comes with nearly the right ones.
    if layout.kind() == UnitKind::Dot {
        let keys = keys.chain(["zeros", "relu"]);
        let others = keys.flat_map(|key| with_each(layout, key).split_off(1));
        return [layout.clone()].into_iter().chain(others).filter_map(with_nan).collect();
    }
    for key in keys {
        specs = specs.iter().flat_map(|spec| with_each(spec, key)).collect();
    }
    specs
}

/// `spec` under each deterministic rule. They have no alignment, so one stands for both.
pub(super) fn deterministic(spec: &Spec) -> impl Iterator<Item = Spec> {
    let rules =
        Rule::EVERY.iter().filter(|rule| !rule.is_stochastic() && spec.align() == Align::Target);
    rules.map(|rule| changed(spec, &[("rule", rule.name())]))
}

/// The operands and the result of each lane of a log that was given a NaN, and how to compare them.
pub(super) struct NanLanes(pub Vec<(Vec<u64>, u32)>, pub Options);

impl NanLanes {
    /// The values of `nan` under which `spec` gives those results.
    pub fn values(&self, spec: &Spec) -> Vec<String> {
        let (Self(lanes, options), target) = (self, spec.target());
        let canonical = target.nan_code().unwrap_or(target.max_code());
        let seen = lanes.first().map(|&(_, code)| code).filter(|&code| code != canonical);
        let fits = |spec: Spec| {
            let reference = Reference::new(&spec);
            lanes.iter().all(|(operands, code)| {
                options.same_code(target, reference.respond(operands).toward().y.low_u32(), *code)
            })
        };
        let values =
            spec.values_of("nan").into_iter().chain(seen.map(|code| format!("{code:#04x}")));
        values.filter(|value| spec.with("nan", value).is_ok_and(fits)).collect()
    }
}
