//! The specs near a given one, by how much they change.

use sr_spec::{Align, Draft, Flush, Format, Overflow, Rule, Spec, Specials, Tininess};

/// r has up to 510 alternatives, too many to cross with every other key at once.
const LARGEST_WITH_FEWER_BITS: usize = 3;

/// One thing that a design may do differently.
#[derive(Debug, Clone)]
enum Change {
    Key(&'static str, String),
    /// Only so many of each lane's random bits are used, from its top or its bottom.
    FewerBits {
        count: usize,
        top: bool,
    },
}

/// A change with its size. Flushing both inputs and outputs is two changes in one key.
type Step = (Change, usize);

/// A spec, and how it differs from the one that the log was held to.
pub(super) struct Variant {
    pub spec: Spec,
    pub clauses: Vec<String>,
}

/// For each key of a spec, the other values that it could have.
pub(super) struct Changes {
    spec: Spec,
    keys: Vec<Vec<Step>>,
    fewer_bits: Vec<Step>,
}

impl Changes {
    /// `nan_code` is what the design was seen to give for a NaN, if that was wrong.
    pub fn new(spec: &Spec, nan_code: Option<u32>) -> Self {
        let entries = spec.entries();
        let others = |key: &'static str, values: Vec<String>| {
            let is_other = |value: &String| !entries.contains(&(key, value.clone()));
            values.into_iter().filter(is_other).map(|value| (Change::Key(key, value), 1)).collect()
        };
        let is_stochastic = spec.rule().is_stochastic();
        let rules = Rule::ALL.iter().filter(|rule| is_stochastic || !rule.is_stochastic());
        let keys = vec![
            others("to", names(lookalikes(spec.target()))),
            others("from", names(lookalikes(spec.source()))),
            others("rule", names(rules)),
            others("overflow", names(Overflow::ALL)),
            others("nan", nan_results(spec.target(), nan_code)),
            flushes(spec.flush()),
            others("align", names(Align::ALL.iter().filter(|_| is_stochastic))),
            others("tininess", names(Tininess::ALL)),
            others("relu", names([false, true])),
        ];
        let fewer = |top| {
            (1..spec.bits() as usize).rev().map(move |count| (Change::FewerBits { count, top }, 1))
        };
        Self { spec: spec.clone(), keys, fewer_bits: fewer(true).chain(fewer(false)).collect() }
    }

    /// The size of the largest change.
    pub fn largest(&self) -> usize {
        self.keys.iter().filter_map(|key| key.iter().map(|&(_, size)| size).max()).sum()
    }

    /// Visits each valid spec whose changes come to `size`.
    pub fn of_size(&self, size: usize, visit: &mut dyn FnMut(Variant)) {
        let mut keys: Vec<_> = self.keys.iter().map(Vec::as_slice).collect();
        if size <= LARGEST_WITH_FEWER_BITS {
            keys.push(&self.fewer_bits);
        }
        self.choose(&keys, size, &mut Vec::new(), visit);
    }

    /// Each valid spec that differs in one key, with the same random word.
    pub fn of_one_key(&self) -> impl Iterator<Item = Variant> {
        self.keys.iter().flatten().filter_map(|(change, _)| self.apply(&[change]))
    }

    fn choose<'a>(
        &self,
        keys: &[&'a [Step]],
        size: usize,
        chosen: &mut Vec<&'a Change>,
        visit: &mut dyn FnMut(Variant),
    ) {
        if size == 0 {
            return self.apply(chosen).into_iter().for_each(visit);
        }
        for (index, key) in keys.iter().enumerate() {
            for (change, own_size) in key.iter().filter(|(_, own_size)| *own_size <= size) {
                chosen.push(change);
                self.choose(&keys[index + 1..], size - own_size, chosen, visit);
                chosen.pop();
            }
        }
    }

    fn apply(&self, changes: &[&Change]) -> Option<Variant> {
        let mut draft = self.spec.draft();
        let (mut keys, mut clauses) = (Vec::new(), Vec::new());
        for change in changes {
            match change {
                Change::Key(key, value) => {
                    draft.set(key, value).ok()?;
                    keys.push(format!("`{key}: {value}`"));
                }
                &&Change::FewerBits { count, top } => {
                    self.keep_bits(&mut draft, count, top).ok()?;
                    let end = if top { "top" } else { "low" };
                    clauses.push(match count {
                        1 => format!("the design uses only the {end} random bit"),
                        _ => format!("the design uses only the {end} {count} random bits"),
                    });
                }
            }
        }
        if !keys.is_empty() {
            clauses.insert(0, format!("the design matches {}", keys.join(", ")));
        }
        Some(Variant { spec: draft.finish().ok()?, clauses })
    }

    fn keep_bits(&self, draft: &mut Draft, count: usize, top: bool) -> Result<(), sr_spec::Error> {
        let lane = |lane| {
            let wiring = self.spec.wiring(lane);
            let kept = if top { &wiring[wiring.len() - count..] } else { &wiring[..count] };
            let runs = kept.chunk_by(|low, high| low.abs_diff(*high) == 1).rev();
            runs.map(|run| format!("r[{}:{}] ", run[run.len() - 1], run[0])).collect::<String>()
        };
        draft.set("bits", &count.to_string())?;
        draft.set("operand-bits", &self.spec.r_bits().to_string())?;
        draft.set("lanes", &(0..self.spec.lane_count()).map(lane).collect::<Vec<_>>().join(";"))
    }
}

fn names(values: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

/// The named formats that fit the same port.
fn lookalikes(format: Format) -> impl Iterator<Item = Format> {
    Format::named().filter(move |other| other.width() == format.width())
}

/// Those that differ from each other for this target.
fn nan_results(target: Format, seen: Option<u32>) -> Vec<String> {
    let canonical = target.nan_code().unwrap_or(target.max_code());
    let mut results = names(["canonical", "signed"]);
    results.extend((target.specials() == Specials::Ieee).then(|| "payload".to_owned()));
    results.extend(seen.filter(|&code| code != canonical).map(|code| format!("{code:#04x}")));
    results
}

fn flushes(own: Flush) -> Vec<Step> {
    let step = |&other: &Flush| {
        let size = usize::from(own.inputs() != other.inputs())
            + usize::from(own.outputs() != other.outputs());
        (Change::Key("flush", other.to_string()), size)
    };
    Flush::ALL.iter().filter(|&&other| other != own).map(step).collect()
}
