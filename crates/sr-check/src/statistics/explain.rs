//! Puts what the tests found into words: a summary, and a deviation for each way of being wrong.

use sr_lists::Order;
use sr_spec::{Format, Spec, UnitKind};

use super::{
    finding::Finding,
    frequency::{Failure, Region, Subject, Wrong},
    odds::{Input, Model, hex},
    tally::{Count, Tally},
    tested::{Tested, named_lane, pool_name},
    verdict::Deviation,
};
use crate::{capture::Capture, diagnose::Class};

/// More operands or results than this fill a line.
const MAX_LISTED: usize = 5;

/// The answer in a few words. It is "right, except for…" only if all that is wrong lies in one part
/// of the number line, or in one lane.
pub(super) fn summary(tested: &Tested, spec: &Spec) -> String {
    let wrong = &tested.frequencies.wrong;
    // Draws that depend on each other upset the frequencies too, so those then prove nothing.
    let is_dependent = !tested.dependence.is_empty();
    let biased: Vec<Region> =
        tested.failures.iter().map(|failure| failure.region).filter(|_| !is_dependent).collect();
    let of_values = wrong.iter().filter(|(way, _)| matches!(way, Wrong::Value(_) | Wrong::Unknown));
    let impossible: Vec<Region> =
        of_values.flat_map(|(_, results)| results.regions.clone()).collect();

    let confined = confined(spec, &impossible, &biased);
    // A lane that is wrong altogether has wrong zeros too.
    let is_named = |region: &Region| {
        let lane = region.lane.map(|lane| format!("lane {lane}"));
        confined.as_ref().zip(lane).is_some_and(|(names, lane)| names.contains(&lane))
    };
    let mut parts = Vec::new();
    for (way, name) in
        [(Wrong::SignOfZero, "the sign of zero"), (Wrong::CodeOfNan, "the code of a NaN")]
    {
        let is_wrong = wrong.get(&way).is_some_and(|results| !results.regions.iter().all(is_named));
        parts.extend(is_wrong.then(|| name.to_owned()));
    }
    parts.extend((!tested.scanned.flags.is_empty()).then(|| "its flags".to_owned()));

    let rounding = match confined {
        Some(regions) => match [regions, parts].concat() {
            all if all.is_empty() => None,
            all if is_dependent => Some(format!("it is wrong for {}", listed(&all))),
            all => Some(format!("right, except for {}", listed(&all))),
        },
        None if impossible.is_empty() => {
            Some("it rounds away from zero with the wrong probability".to_owned())
        }
        None => Some("it gives results that no random word gives".to_owned()),
    };
    let dependence = is_dependent.then(|| "its random words are not independent".to_owned());
    dependence.into_iter().chain(rounding).collect::<Vec<_>>().join(", and ")
}

/// The names of the parts to which the faults are confined, if they are.
fn confined(spec: &Spec, impossible: &[Region], biased: &[Region]) -> Option<Vec<String>> {
    /// The values of one facet, unless the biased regions are all too wide to have one.
    fn values<T: Ord>(
        impossible: &[Region],
        biased: &[Region],
        facet: fn(&Region) -> Option<T>,
    ) -> Option<Vec<T>> {
        let is_known = biased.is_empty() || biased.iter().any(|region| facet(region).is_some());
        let mut all: Vec<T> = impossible.iter().chain(biased).filter_map(facet).collect();
        all.order_by(Ord::cmp);
        all.dedup();
        is_known.then_some(all)
    }
    if let Some(classes) = values(impossible, biased, |region| region.class)
        && !classes.iter().any(|class| class.is_ordinary())
    {
        return Some(classes.into_iter().map(|class| noun(class, spec)).collect());
    }
    if let Some([lane]) = values(impossible, biased, |region| region.lane).as_deref()
        && spec.lane_count() > 1
    {
        return Some(vec![format!("lane {lane}")]);
    }
    if let Some([binade]) = values(impossible, biased, |region| region.binade).as_deref()
        && biased.iter().all(|region| region.binade.is_some())
    {
        return Some(vec![format!("the binade of 2^{binade}")]);
    }
    // Most probes are positive, so a slight bias everywhere may show in positive values alone.
    (values(impossible, biased, |region| region.negative)? == [true])
        .then(|| vec!["negative values".to_owned()])
}

fn listed(parts: &[String]) -> String {
    match parts {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}

fn noun(class: Class, spec: &Spec) -> String {
    let values = match spec.kind() {
        UnitKind::Converter => "inputs",
        UnitKind::Operation(_) | UnitKind::Dot => "results",
        UnitKind::Block(_) => "scaled elements",
    };
    class.members(values)
}

/// One for each way in which results are wrong, and one for the worst frequency of each class.
pub(super) fn deviations(tested: &mut Tested, log: &Capture) -> Vec<Deviation> {
    let (model, mut deviations) = (&mut tested.frequencies.model, Vec::new());
    for (way, results) in &tested.frequencies.wrong {
        let region = match way {
            Wrong::Value(class) => noun(*class, model.spec()),
            Wrong::SignOfZero => "the sign of zero (any-zero overlooks it)".to_owned(),
            Wrong::CodeOfNan => "the code of a NaN (any-nan overlooks it)".to_owned(),
            Wrong::Unknown => "X or Z digits".to_owned(),
        };
        let example = wrong_result(log, model, &results.example);
        deviations.push(Deviation { region, wrong_results: results.draws, bias: None, example });
    }
    for finding in &tested.scanned.flags {
        if let Finding::Flags { times, .. } = finding {
            let (region, example) = ("the flags".to_owned(), finding.to_string());
            deviations.push(Deviation { region, wrong_results: *times, bias: None, example });
        }
    }

    // One input makes a better example than a pool. The failures come the worst first.
    let mut worst: Vec<&Failure> = tested.failures.iter().collect();
    worst.order_by_key(|failure| {
        (failure.region.class, !matches!(failure.subject, Subject::Input(_)))
    });
    worst.dedup_by_key(|failure| failure.region.class);
    if worst.len() > 1 {
        worst.retain(|failure| failure.region.class.is_some());
    }
    for Failure { region, subject, draws, .. } in worst {
        let class = region.class;
        let what = match subject {
            Subject::Input(input) => {
                let odds = model.odds(input);
                let beyond = if odds.results().len() > 2 { " or beyond" } else { "" };
                let away = result(model, input, odds.away);
                format!("{} rounded away to {away}{beyond}", given(model, input))
            }
            Subject::Pool(range) => {
                let lane = named_lane(model, region.lane).map(|lane| format!(" in lane {lane}"));
                format!("{}{} rounded away", pool_name(region, *range), lane.unwrap_or_default())
            }
        };
        deviations.push(Deviation {
            region: class
                .map_or("inputs of several classes".to_owned(), |class| noun(class, model.spec())),
            wrong_results: 0,
            bias: Some(draws.bias()),
            example: format!(
                "{what} {} times in {}, not about {:.1}",
                draws.away, draws.count, draws.expected
            ),
        });
    }
    deviations
}

fn wrong_result(
    log: &Capture,
    model: &mut Model,
    &Count { ref draw, first_line, .. }: &Count,
) -> String {
    let allowed = model.odds(&draw.input).results();
    let mut allowed: Vec<_> =
        allowed.into_iter().map(|code| result(model, &draw.input, code)).collect();
    if allowed.len() > MAX_LISTED {
        allowed.splice(1.., [format!("one of {} others", allowed.len() - 1)]);
    }
    let stray = log.calls.strays.get(&(first_line, draw.input.lane));
    let got = match (draw.result, stray) {
        (Some(code), _) => result(model, &draw.input, code),
        (None, Some(value)) => format!("{value}, which has no code"),
        (None, None) => "X or Z".to_owned(),
    };
    let place =
        if log.calls.all.is_empty() { format!("line {first_line}: ") } else { String::new() };
    format!("{place}{} gave {got}, not {}", given(model, &draw.input), allowed.join(" or "))
}

/// The operands in decimal and in hex, with their lane.
fn given(model: &mut Model, input: &Input) -> String {
    let mut text = operands(model, input);
    if input.lane.is_none() {
        return format!("a block whose maximum is {text}");
    }
    if let Some(lane) = named_lane(model, input.lane) {
        text += &format!(" in lane {lane}");
    }
    if model.spec().scaling().is_some()
        && let Some(value) = model.value(input)
    {
        text += &format!(", scaled to {},", decimal(value));
    }
    text
}

/// Of a dot product, only the first few that are not zero.
fn operands(model: &Model, input: &Input) -> String {
    let (spec, mut texts) = (model.spec(), Vec::new());
    for (field, term, format, code) in model.codes(input) {
        match (spec.terms(), spec.op().operands()[field]) {
            (1, _) => texts.push(number(format, code)),
            (_, "c") => texts.push(format!("c = {}", number(format, code))),
            (_, name) if code != 0 => {
                texts.push(format!("{name}[{term}] = {}", number(format, code)))
            }
            _ => {}
        }
    }
    if texts.len() > MAX_LISTED {
        texts.splice(MAX_LISTED.., ["…".to_owned()]);
    }
    texts.join(", ")
}

fn result(model: &Model, input: &Input, code: u32) -> String {
    let target = model.spec().target();
    match model.spec().scaling().filter(|_| input.lane.is_none()) {
        Some(scaling) => format!("the scale {} ({code:#04x})", decimal(scaling.scale_value(code))),
        None if u64::from(code) >> target.width() != 0 => {
            format!("{code:#x}, with a padding bit set")
        }
        None => number(target, code.into()),
    }
}

fn number(format: Format, code: u64) -> String {
    format!("{} ({})", decimal(format.split(code).value()), hex(code, format.width()))
}

/// The shortest digits that tell a value from its neighbours, in binary32 if that holds it.
fn decimal(value: f64) -> String {
    match f64::from(value as f32) == value {
        true => format!("{:?}", value as f32),
        false => format!("{value:?}"),
    }
}

/// Says so if every random result is that of one constant word in its lane.
pub(super) fn constant_word(tally: &Tally, model: &mut Model) -> Option<String> {
    // A word stands for a fraction: the inputs with a greater q round away.
    let mut bounds = vec![(0.0f64, 1.0f64); model.spec().lane_count()];
    let mut repeats = 0;
    for counts in tally.inputs() {
        let (input, odds) = (&counts[0].draw.input, model.odds(&counts[0].draw.input));
        let (away, count) = model.away_of(&odds, counts);
        if odds.q > 0.0 && count > 0 {
            let (q, away) =
                if odds.is_mirrored { (1.0 - odds.q, count - away) } else { (odds.q, away) };
            let (low, high) = &mut bounds[usize::from(input.lane?)];
            *low = if away < count { low.max(q) } else { *low };
            *high = if away > 0 { high.min(q) } else { *high };
            repeats += count;
        }
    }
    let (low, high) = bounds[0];
    let way = if model.spec().is_mirrored(true) { "up" } else { "away" };
    (repeats > 0 && bounds.iter().all(|(low, high)| low < high)).then(|| {
        format!(
            "nothing is random, as with a constant word: an input rounds {way} just if it lies over {:.2} of the way to its next value",
            (low + high) / 2.0
        )
    })
}
