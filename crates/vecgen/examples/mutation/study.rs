//! Which designs are mutated, for which specs.

use sr_spec::{Spec, UnitKind};

use crate::design::Design;

const CONVERSIONS: [&str; 3] =
    ["{to: e4m3, bits: 16, overflow: saturate}", "{to: fp16}", "{to: e2m1}"];
const ADDER: &str = "{op: add, to: fp16, bits: 13}";
const NEAREST_ADDER: &str = "{op: add, to: fp16, rule: rne}";
const FMA: &str = "{op: fma, a: e4m3, b: e4m3, to: fp16, bits: 13}";

const WITHOUT_FLAGS: [&str; 4] = [
    "{op: mul, to: bf16, bits: 6}",
    "{op: mul, to: bf16, rule: rne}",
    "{to: e2m1, from: bf16, block: 8, bits: 6, overflow: saturate}",
    "{to: e2m1, from: bf16, block: 8, rule: rne, overflow: saturate}",
];

/// A design, and the spec that it is built for.
pub struct Subject {
    pub design: Design,
    pub spec: Spec,
    /// Whether a wrong flag kills a mutant. Many real units have no flags.
    pub has_flags: bool,
}

pub struct Study(pub Vec<Subject>);

impl Study {
    /// Three converters, for three targets.
    pub fn of_converters() -> anyhow::Result<Self> {
        let designs = [Design::Generated, Design::Comparator, Design::FixedPoint];
        Self::new(
            designs.into_iter().flat_map(|design| CONVERSIONS.map(|spec| (design, spec))),
            true,
        )
    }

    /// Two adders and an FMA.
    pub fn of_arithmetic() -> anyhow::Result<Self> {
        Self::new(
            [(Design::Generated, ADDER), (Design::DualPath, ADDER), (Design::Generated, FMA)],
            true,
        )
    }

    /// A third adder, and a multiplier and an MX quantiser, each under `sr` and `rne`, by their
    /// results alone.
    pub fn without_flags() -> anyhow::Result<Self> {
        let generated = WITHOUT_FLAGS.map(|spec| (Design::Generated, spec));
        Self::new([(Design::SinglePath, NEAREST_ADDER)].into_iter().chain(generated), false)
    }

    fn new(
        subjects: impl IntoIterator<Item = (Design, &'static str)>,
        has_flags: bool,
    ) -> anyhow::Result<Self> {
        let subject = |(design, yaml): (Design, &str)| {
            Ok(Subject { design, spec: design.spec(&yaml.parse()?)?, has_flags })
        };
        subjects.into_iter().map(subject).collect::<anyhow::Result<_>>().map(Self)
    }

    /// How many vectors of each set are run: the most that a directed suite is meant to have.
    pub fn length(&self) -> usize {
        let is_small =
            |spec: &Spec| spec.kind() == UnitKind::Converter && spec.source().width() <= 32;
        if self.0.iter().all(|subject| is_small(&subject.spec)) { 10_000 } else { 50_000 }
    }
}
