//! The three sets of vectors that are compared, laid out for [`Circuit::run`].

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_ref::Reference;
use sr_spec::{Flags, Spec, Word};
use sr_vectors::Vector;
use vecgen::suite::{Generator, Request, Suite};

use crate::circuit::Circuit;

pub const NAMES: [&str; 3] = ["directed", "random", "uniform"];

/// How many vectors of each set are run.
pub const LENGTH: usize = 10_000;

/// Vectors in blocks of 64: a word for each input bit, and one for each right output bit.
pub struct Stimulus(Vec<[Vec<u64>; 2]>);

impl Stimulus {
    /// The sets in the order of [`NAMES`].
    pub fn all(spec: &Spec, seed: u32) -> anyhow::Result<[Self; 3]> {
        let suite = |request| -> anyhow::Result<Vec<Vector>> {
            Ok(Generator::new(spec, request)?.vectors().take(LENGTH).collect::<Result<_, _>>()?)
        };
        let random = Request::new(Suite::Random).count(LENGTH as u64).seed(seed.into());
        let sets = [suite(Request::new(Suite::Directed))?, suite(random)?, uniform(spec, seed)?];
        Ok(sets.map(|vectors| Self(vectors.chunks(64).map(|it| block(spec, it)).collect())))
    }

    /// How many vectors it takes to get a wrong result or flag out of `circuit`.
    pub fn vectors_to_kill(&self, circuit: &Circuit) -> Option<usize> {
        self.0.iter().enumerate().find_map(|(index, [inputs, right])| {
            let wrong = circuit.run(inputs).iter().zip(right).fold(0, |any, (a, b)| any | (a ^ b));
            (wrong != 0).then(|| 64 * index + wrong.trailing_zeros() as usize + 1)
        })
    }
}

fn uniform(spec: &Spec, seed: u32) -> anyhow::Result<Vec<Vector>> {
    let (reference, mut rng) = (Reference::new(spec), ChaCha8Rng::seed_from_u64(seed.into()));
    let mut draw = |bits| Word::from_limbs([(); 4].map(|()| rng.next_u64())) & Word::ones(bits);
    let vector = |_| {
        let (x, r) = (draw(spec.x_bits()), draw(spec.r_bits()));
        Ok(Vector::new(x, r, reference.convert(x, r)?))
    };
    (0..LENGTH).map(vector).collect()
}

/// A short block is filled up by repeating it.
fn block(spec: &Spec, vectors: &[Vector]) -> [Vec<u64>; 2] {
    let words = |width: u32, field: fn(&Vector) -> Word| {
        (0..width).map(move |bit| {
            let bits = vectors.iter().cycle().map(|vector| u64::from(field(vector).bit(bit)));
            bits.zip(0..64).fold(0, |word, (bit, place)| word | bit << place)
        })
    };
    let flags = words(Flags::WIDTH, |it| it.flags.bits().into());
    [
        words(spec.x_bits(), |it| it.x).chain(words(spec.r_bits(), |it| it.r)).collect(),
        words(spec.y_bits(), |it| it.y).chain(flags).collect(),
    ]
}
