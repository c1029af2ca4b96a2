//! One design's mutants against each set of vectors.

use anyhow::ensure;
use sr_spec::{Spec, Word};

use crate::{
    design::{Design, Level, Mutants},
    sat,
    stimulus::Stimulus,
};

#[derive(Default)]
pub struct Score {
    /// How many mutants SAT proved equal to their design.
    pub equivalent: usize,
    /// For each other mutant and each set, how many vectors kill it.
    pub kills: Vec<[Option<usize>; 3]>,
    /// Each mutant that the directed suite misses, in words.
    pub survivors: Vec<String>,
}

impl Score {
    /// The share of the mutants that the first `vectors` of a set kill, in percent.
    pub fn killed(&self, set: usize, vectors: usize) -> f64 {
        let killed = self.kills.iter().filter(|kills| kills[set].is_some_and(|n| n <= vectors));
        100.0 * killed.count() as f64 / self.kills.len() as f64
    }

    pub fn add(&mut self, other: Self) {
        self.equivalent += other.equivalent;
        self.kills.extend(other.kills);
        self.survivors.extend(other.survivors);
    }
}

/// Up to `count` mutants at each level, against `length` vectors of each set.
pub fn run(
    design: Design,
    spec: &Spec,
    count: u16,
    length: usize,
    seed: u32,
) -> anyhow::Result<Score> {
    let (sets, mut score) = (Stimulus::all(spec, length, seed)?, Score::default());
    for level in [Level::Words, Level::Gates] {
        let mutants = design.mutate(spec, level, count, seed)?;
        score.add(judge(design.module(spec), spec, &mutants, &sets)?);
    }
    Ok(score)
}

fn judge(
    name: &str,
    spec: &Spec,
    mutants: &Mutants,
    sets: &[Stimulus; 3],
) -> anyhow::Result<Score> {
    let original = mutants.original();
    // A design that was wrong to begin with would make every mutant look killed.
    let is_right = sets.iter().all(|set| set.vectors_to_kill(&original).is_none());
    ensure!(is_right, "{name} fails {spec} before any mutation");

    let kills = |index| {
        let mutant = mutants.mutant(index);
        sets.each_ref().map(|set| set.vectors_to_kill(&mutant))
    };
    let kills: Vec<_> = (0..mutants.commands.len()).map(kills).collect();
    let missed: Vec<usize> = (0..kills.len()).filter(|&index| kills[index][0].is_none()).collect();
    let circuits: Vec<_> = missed.iter().map(|&index| mutants.mutant(index)).collect();

    let mut score = Score::default();
    score.kills.extend(kills.iter().filter(|kills| kills[0].is_some()));
    for (index, difference) in missed.into_iter().zip(sat::differences(&original, &circuits)?) {
        let Some(bits) = difference else {
            ensure!(kills[index] == [None; 3], "a mutant that was proved equivalent is killed");
            score.equivalent += 1;
            continue;
        };
        let (inputs, command) = (inputs(spec, &bits), &mutants.commands[index]);
        score.survivors.push(format!("{name} {spec}\n  {command}\n  shown by {inputs}"));
        score.kills.push(kills[index]);
    }
    Ok(score)
}

/// Each input field's name and value, from the bits of all of them.
fn inputs(spec: &Spec, mut bits: &[bool]) -> String {
    let mut fields = Vec::new();
    for field in spec.signature().inputs() {
        let own = bits.split_off(..field.bits() as usize).unwrap_or_default();
        let word = own.iter().rfold(Word::ZERO, |word, &bit| word << 1 | u8::from(bit).into());
        fields.push(format!("{} {word:#x}", field.name()));
    }
    fields.join(", ")
}
