//! Each way to convert gives what the definition gives, for every profile and for wide words.

#![expect(unsafe_code, reason = "these tests call the C functions")]

use std::{
    array,
    ffi::CString,
    ptr::{null, null_mut},
};

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_capi::*;
use sr_ref::Reference;
use sr_spec::{Outcome, Profile, Spec};

const COUNT: usize = 301;

/// A converter, with random inputs and the definition's results for them.
struct Case {
    spec: Spec,
    converter: *mut Converter,
    x: Vec<Word>,
    r: Vec<Word>,
    expected: (Vec<Word>, Vec<u8>),
}

impl Case {
    fn new(spec: Spec) -> Self {
        let (yaml, mut converter) = (CString::new(spec.to_string()).unwrap(), null_mut());
        // SAFETY: the pointers are to live values.
        assert_eq!(unsafe { sr_open_yaml(yaml.as_ptr(), &mut converter, null_mut()) }, Status::Ok);
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut draw = |bits| -> Vec<_> {
            let mut word = || sr_spec::Word::from_limbs(array::from_fn(|_| rng.next_u64()));
            (0..COUNT).map(|_| word().field(0, bits)).collect()
        };
        let (x, r) = (draw(spec.x_bits()), draw(spec.r_bits()));
        let expected = definition(&spec, x.iter().copied().zip(r.iter().copied()));
        let [x, r] = [x, r].map(|words| words.into_iter().map(wide).collect());
        Self { spec, converter, x, r, expected }
    }

    /// What `convert` writes to `y` and `flags`.
    fn outputs<Y: Default + Clone>(
        convert: impl FnOnce(*mut Y, *mut u8) -> Status,
    ) -> (Vec<Y>, Vec<u8>) {
        let (mut y, mut flags) = (vec![Y::default(); COUNT], vec![0xff; COUNT]);
        assert_eq!(convert(y.as_mut_ptr(), flags.as_mut_ptr()), Status::Ok);
        (y, flags)
    }
}

impl Drop for Case {
    fn drop(&mut self) {
        // SAFETY: `new` opened it.
        unsafe { sr_close(self.converter) }
    }
}

fn cases() -> impl Iterator<Item = Case> {
    let others = [
        "{to: e2m1, bits: full}",
        "{to: bf16, bits: 256}",
        "{to: fp16, bits: 33}",
        "{to: fp16, rule: rne}",
        "{to: binary8p3ue, from: bf16, rule: sr-c}",
        "{to: e4m3, from: fp16, bits: 4, lanes: ['r[3:0]', 'r[7:4]']}",
    ];
    let profiles = Profile::all().iter().map(|profile| profile.spec().clone());
    profiles.chain(others.map(|yaml| yaml.parse().unwrap())).map(Case::new)
}

fn definition(
    spec: &Spec,
    inputs: impl Iterator<Item = (sr_spec::Word, sr_spec::Word)>,
) -> (Vec<Word>, Vec<u8>) {
    let reference = Reference::new(spec);
    let outcomes = inputs.map(|(x, r)| reference.convert(x, r).unwrap());
    outcomes.map(|Outcome { y, flags }| (wide(y), flags.bits())).unzip()
}

fn wide(word: sr_spec::Word) -> Word {
    Word { limbs: array::from_fn(|limb| word.field(32 * limb as u32, 32).low_u32()) }
}

fn narrow(words: &[Word]) -> Vec<u32> {
    words.iter().map(|word| word.limbs[0]).collect()
}

#[test]
fn wide_calls_serve_every_spec() {
    for Case { spec, converter, x, r, expected } in cases().collect::<Vec<_>>().iter() {
        let r_or_null = if spec.r_bits() == 0 { null() } else { r.as_ptr() };
        // SAFETY: each array has COUNT elements.
        let together = Case::outputs(|y, flags| unsafe {
            sr_convert_slice_wide(*converter, x.as_ptr(), r_or_null, y, flags, COUNT, null_mut())
        });
        assert_eq!(&together, expected, "{spec}");
        for index in 0..COUNT {
            let (mut y, mut flags) = (Word { limbs: [!0; 8] }, 0xff);
            // SAFETY: the pointers are to live values.
            unsafe {
                sr_convert_wide(*converter, &x[index], &r[index], &mut y, &mut flags, null_mut())
            };
            assert_eq!((y, flags), (expected.0[index], expected.1[index]), "{spec}");
        }
    }
}

#[test]
fn narrow_calls_serve_what_fits_and_refuse_the_rest() {
    for case in cases() {
        let (spec, x, r) = (&case.spec, narrow(&case.x), narrow(&case.r));
        let (mut y, mut flags) = (0, 0);
        // SAFETY: the pointers are to live values.
        let status =
            unsafe { sr_convert(case.converter, x[0], r[0], &mut y, &mut flags, null_mut()) };
        if spec.x_bits().max(spec.r_bits()) > 32 {
            assert_eq!(status, Status::BadArgument, "{spec}");
            continue;
        }
        // SAFETY: each array has COUNT elements.
        let together = Case::outputs(|y, flags| unsafe {
            sr_convert_slice(case.converter, x.as_ptr(), r.as_ptr(), y, flags, COUNT, null_mut())
        });
        assert_eq!((y, flags), (together.0[0], together.1[0]), "{spec}");
        assert_eq!(together, (narrow(&case.expected.0), case.expected.1.clone()), "{spec}");
    }
}

#[test]
fn seeded_calls_use_the_models_words() {
    for case in cases().filter(|case| case.spec.lane_count() == 1) {
        let (x, datapath) = (narrow(&case.x), sr_hw::Converter::new(&case.spec));
        let words = (11..).map(|index| datapath.seeded_word(7, index));
        let (y, flags) = definition(&case.spec, x.iter().map(|&x| x.into()).zip(words));
        // SAFETY: each array has COUNT elements.
        let seeded = Case::outputs(|y, flags| unsafe {
            sr_convert_seeded(case.converter, x.as_ptr(), 7, 11, y, flags, COUNT, null_mut())
        });
        assert_eq!(seeded, (narrow(&y), flags), "{}", case.spec);
    }
}
