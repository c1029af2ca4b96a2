//! Which designs are mutated, for which specs.

use sr_spec::{Op, Spec};

use crate::design::Design;

const CONVERSIONS: [&str; 3] =
    ["{to: e4m3, bits: 16, overflow: saturate}", "{to: fp16}", "{to: e2m1}"];
const ADDER: &str = "{op: add, to: fp16, bits: 13}";
const FMA: &str = "{op: fma, a: e4m3, b: e4m3, to: fp16, bits: 13}";

/// Designs of one kind of unit, each with the spec that it is built for.
pub struct Study(pub Vec<(Design, Spec)>);

impl Study {
    /// Three converters, for three targets.
    pub fn of_converters() -> anyhow::Result<Self> {
        let designs = [Design::Generated, Design::Comparator, Design::FixedPoint];
        Self::new(designs.into_iter().flat_map(|design| CONVERSIONS.map(|spec| (design, spec))))
    }

    /// Two adders and an FMA.
    pub fn of_arithmetic() -> anyhow::Result<Self> {
        Self::new([(Design::Generated, ADDER), (Design::DualPath, ADDER), (Design::Generated, FMA)])
    }

    fn new(subjects: impl IntoIterator<Item = (Design, &'static str)>) -> anyhow::Result<Self> {
        let subject = |(design, yaml): (Design, &str)| Ok((design, design.spec(&yaml.parse()?)?));
        subjects.into_iter().map(subject).collect::<anyhow::Result<_>>().map(Self)
    }

    /// How many vectors of each set are run: the most that a directed suite is meant to have.
    pub fn length(&self) -> usize {
        let is_small = |spec: &Spec| spec.op() == Op::Convert && spec.source().width() <= 32;
        if self.0.iter().all(|(_, spec)| is_small(spec)) { 10_000 } else { 50_000 }
    }
}
