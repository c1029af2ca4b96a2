//! Results that are wired together from constants, input bits and bits of the right result, as
//! when a NaN's payload is cut or an exponent is forced. The wiring is read off the wrong cases.

use sr_spec::{Format, Role, Signature};

use crate::diagnose::types::{
    behaviour::{Behaviour, cost::UNUSUAL},
    cases::Case,
    magnitude::{self, Magnitude},
};

/// Fewer wrong cases fit some wiring by chance.
const MIN_CASES: usize = 12;
const MAX_RUNS: usize = 5;
const COST_OF_A_RUN: u32 = 5;

/// Where some neighbouring bits of the result come from.
#[derive(Clone, Copy)]
enum Origin {
    Constant(u64),
    Right,
    Input(usize),
}

/// `len` bits of the result, from bit `to` up, that are those of `source` from bit `from` up.
#[derive(Clone, Copy)]
struct Slice {
    source: Origin,
    from: u32,
    to: u32,
    len: u32,
}

impl Origin {
    fn bits(self, case: Case) -> u64 {
        match self {
            Self::Constant(bits) => bits,
            Self::Right => case.right().y.low_u64(),
            Self::Input(field) => case.input(field),
        }
    }
}

/// A wiring for all the cases with `wrong_results`, and one for those in each stretch of the range.
pub(super) fn behaviours(
    target: Format,
    signature: &Signature,
    wrong_results: &[Case],
) -> Vec<Behaviour> {
    let edge = |code: u32| magnitude::of(target.decode(code));
    let (normal, beyond) = (edge(target.min_normal_code()), edge(target.max_code()) + 1);
    let stretches: [std::ops::Range<Magnitude>; 6] = [
        0..magnitude::END,
        edge(1)..normal,
        0..edge(1),
        normal..beyond,
        beyond..magnitude::INFINITY,
        magnitude::NAN..magnitude::END,
    ];
    let behaviour = |stretch: std::ops::Range<Magnitude>| {
        let is_in = |case: &Case| stretch.contains(&magnitude::of(case.value()));
        let examples: Vec<Case> = wrong_results.iter().copied().filter(is_in).collect();
        let runs = (examples.len() >= MIN_CASES).then(|| runs(target, signature, &examples))??;
        let (text, cost) = (text(signature, &runs), UNUSUAL + COST_OF_A_RUN * runs.len() as u32);
        Some(Behaviour::of_result(text, cost, move |case| {
            let part =
                |run: &Slice| (run.source.bits(case) >> run.from & ((1 << run.len) - 1)) << run.to;
            runs.iter().map(part).sum::<u64>() as u32
        }))
    };
    stretches.into_iter().filter_map(behaviour).collect()
}

/// From the top bit down, each time the longest run that all `examples` agree with.
fn runs(target: Format, signature: &Signature, examples: &[Case]) -> Option<Vec<Slice>> {
    let inputs = signature.inputs().iter().enumerate();
    let inputs =
        inputs.filter(|(_, input)| input.role() == Role::Operand && input.bits() <= u64::BITS);
    let mut sources: Vec<_> =
        inputs.map(|(field, input)| (Origin::Input(field), input.bits())).collect();
    sources.push((Origin::Right, target.width()));
    let constant = Origin::Constant(examples[0].got().y.low_u64());

    let (mut runs, mut top) = (Vec::new(), target.width());
    while top > 0 {
        let longest = |source: Origin, end: u32| {
            let differs = |case: &Case| {
                (source.bits(*case) << (u64::BITS - end))
                    ^ (case.got().y.low_u64() << (u64::BITS - top))
            };
            let same = examples.iter().fold(0, |any, case| any | differs(case)).leading_zeros();
            let len = same.min(end).min(top);
            Slice { source, from: end - len, to: top - len, len }
        };
        let moved =
            sources.iter().flat_map(|&(source, bits)| (1..=bits).map(move |end| (source, end)));
        // The last of several that are as long wins.
        let all = moved.chain([(Origin::Right, top), (constant, top)]);
        let run = all.map(|(source, end)| longest(source, end)).max_by_key(|run| run.len)?;
        if run.len == 0 || runs.len() == MAX_RUNS {
            return None;
        }
        runs.push(run);
        top = run.to;
    }
    Some(runs)
}

/// As a Verilog concatenation.
fn text(signature: &Signature, runs: &[Slice]) -> String {
    let part = |&Slice { source, from, len, .. }: &Slice| {
        let name = match source {
            Origin::Constant(bits) => {
                return format!("{len}'b{:01$b}", bits >> from & ((1 << len) - 1), len as usize);
            }
            Origin::Right => "expected",
            Origin::Input(field) => signature[field].name(),
        };
        match len {
            1 => format!("{name}[{from}]"),
            _ => format!("{name}[{}:{from}]", from + len - 1),
        }
    };
    format!("gives {{{}}}", runs.iter().map(part).collect::<Vec<_>>().join(", "))
}
