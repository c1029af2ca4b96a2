//! One design's mutants against each set of vectors.

use anyhow::ensure;
use sr_spec::{Spec, Word};

use crate::{
    design::{Design, Level},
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

pub fn run(
    design: Design,
    spec: &Spec,
    level: Level,
    count: u16,
    seed: u32,
) -> anyhow::Result<Score> {
    let (spec, name) = (design.spec(spec)?, design.module());
    let mutants = design.mutate(&spec, level, count, seed)?;
    let (original, sets) = (mutants.original(), Stimulus::all(&spec, seed)?);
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
        let (x, r) = bits.split_at(spec.x_bits() as usize);
        let (x, r, command) = (word(x), word(r), &mutants.commands[index]);
        score.survivors.push(format!("{name} {spec}\n  {command}\n  shown by x {x:#x}, r {r:#x}"));
        score.kills.push(kills[index]);
    }
    Ok(score)
}

fn word(bits: &[bool]) -> Word {
    bits.iter().zip(0..).fold(Word::ZERO, |word, (&bit, place)| word.with_bit(place, bit))
}
