//! A converter with a fault at any one bit, shift or comparison, which may show for only one sign
//! or one exponent.

use sr_ref::Reference;
use sr_spec::{Flags, Outcome, Spec};
use sr_vectors::Vector;
use vecgen::suite::{Request, Suite};

use crate::{TARGETS, directed, exposes, spec, vectors};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    None,
    InputBit { bit: u32, stuck_at: u32 },
    InputBitsSwapped(u32, u32),
    RandomBit { bit: u32, stuck_at: u32 },
    RandomBitsSwapped(u32, u32),
    ShiftClampsAt(u32),
    ShiftGivesZeroFrom(u32),
    ShiftWrapsAt(u32),
    ShiftOneTooFar,
    CarryInto { bit: u32, stuck_at: u32 },
    StickyIgnores(u32),
    NanIgnores(u32),
    OverflowsFrom(i32),
    FlagFlipped(Flags),
}

fn faults(spec: &Spec) -> Vec<Fault> {
    let (r, mut faults) = (spec.bits(), vec![Fault::ShiftOneTooFar]);
    let pairs = |count| (0..count).flat_map(|high| (0..high).map(move |low| (low, high)));
    for stuck_at in [0, 1] {
        faults.extend((0..23).map(|bit| Fault::InputBit { bit, stuck_at }));
        faults.extend((0..r).map(|bit| Fault::RandomBit { bit, stuck_at }));
        let sum_bits = r + spec.target().magnitude_bits();
        faults.extend((0..sum_bits).map(|bit| Fault::CarryInto { bit, stuck_at }));
    }
    faults.extend(pairs(23).map(|(a, b)| Fault::InputBitsSwapped(a, b)));
    faults.extend(pairs(r).map(|(a, b)| Fault::RandomBitsSwapped(a, b)));
    faults.extend((0..64).flat_map(|k| [Fault::ShiftClampsAt(k), Fault::ShiftGivesZeroFrom(k)]));
    faults.extend((1..8).map(|bits| Fault::ShiftWrapsAt(1 << bits)));
    faults.extend((0..24).flat_map(|bit| [Fault::StickyIgnores(bit), Fault::NanIgnores(bit)]));
    faults.extend([-1, 1].map(Fault::OverflowsFrom));
    faults.extend(Flags::all().iter().map(Fault::FlagFlipped));
    faults
}

/// The summation datapath from binary32. Only the codes of its special results come from `sr-ref`.
struct Datapath {
    spec: Spec,
    infinity: Outcome,
    /// For a signalling and for a quiet NaN.
    nan: [Outcome; 2],
}

impl Datapath {
    fn new(spec: &Spec) -> Self {
        let right = |x: u32| Reference::new(spec).convert(x, 0u32).unwrap();
        let nan = [0x7f80_0001, 0x7fc0_0000].map(right);
        Self { spec: spec.clone(), infinity: right(0x7f80_0000), nan }
    }

    fn convert(&self, vector: &Vector, fault: Fault) -> Outcome {
        let (mut x, mut r) = (vector.x.low_u32(), vector.r.low_u32());
        let swap =
            |bits: u32, a: u32, b: u32| bits ^ (((bits >> a ^ bits >> b) & 1) * (1 << a | 1 << b));
        match fault {
            Fault::InputBit { bit, stuck_at } => x = x & !(1 << bit) | stuck_at << bit,
            Fault::RandomBit { bit, stuck_at } => r = r & !(1 << bit) | stuck_at << bit,
            Fault::InputBitsSwapped(a, b) => x = swap(x, a, b),
            Fault::RandomBitsSwapped(a, b) => r = swap(r, a, b),
            _ => {}
        }
        let ignored = if let Fault::NanIgnores(bit) = fault { 1 << bit & 0x7f_ffff } else { 0 };
        let mut outcome = match x & 0x7fff_ffff & !ignored {
            ..0x7f80_0000 => self.round(x & 0x7fff_ffff, r, fault),
            0x7f80_0000 => self.infinity,
            _ => self.nan[(x >> 22 & 1) as usize],
        };
        if x & !ignored <= 0xff80_0000 && x >> 31 == 1 {
            outcome.y = outcome.y | self.spec.target().sign_mask().into();
        }
        if let Fault::FlagFlipped(flag) = fault {
            outcome.flags ^= flag;
        }
        outcome
    }

    fn round(&self, x: u32, r: u32, fault: Fault) -> Outcome {
        let (target, bits) = (self.spec.target(), self.spec.bits());
        let significand = x & 0x7f_ffff | u32::from(x >> 23 > 0) << 23;
        let above = (x >> 23).max(1) as i32 - 127 - target.min_exponent();
        let below = (-above).max(0) as u32;
        let shift = self.spec.exact_bits()
            + match fault {
                Fault::ShiftClampsAt(most) => below.min(most),
                Fault::ShiftGivesZeroFrom(least) if below >= least => 64,
                Fault::ShiftWrapsAt(modulus) => below % modulus,
                Fault::ShiftOneTooFar => below + 1,
                _ => below,
            };
        let aligned = (u64::from(significand) << bits).unbounded_shr(shift)
            + ((above.max(0) as u64) << (target.fraction_bits() + bits));
        let sum = match fault {
            Fault::CarryInto { bit, stuck_at } => {
                let low = (aligned + u64::from(r)) & ((1 << bit) - 1);
                ((aligned >> bit) + (u64::from(r) >> bit) + u64::from(stuck_at)) << bit | low
            }
            _ => aligned + u64::from(r),
        };

        let ignored = if let Fault::StickyIgnores(bit) = fault { 1 << bit } else { 0 };
        let is_inexact = significand & !ignored & !u32::MAX.unbounded_shl(shift) != 0;
        let error = if let Fault::OverflowsFrom(error) = fault { error } else { 0 };
        let flags = match (is_inexact, below > 0 || x >> 23 == 0) {
            _ if sum >> bits > target.max_code().wrapping_add_signed(error).into() => {
                return Outcome { flags: Flags::OVERFLOW | Flags::INEXACT, ..self.infinity };
            }
            (true, true) => Flags::UNDERFLOW | Flags::INEXACT,
            (true, false) => Flags::INEXACT,
            (false, _) => Flags::empty(),
        };
        Outcome { y: (sum >> bits).into(), flags }
    }
}

/// Inputs chosen without the coverage model, to tell which faults can show at all: the random
/// suite's, and each exponent's runs of ones, at both sides of their thresholds.
fn independent(spec: &Spec) -> Vec<Vector> {
    let reference = Reference::new(spec);
    let fractions = (0..24).flat_map(|bit| [(1 << bit) - 1, 1 << bit]);
    let patterns =
        fractions.flat_map(|low| (0..512u32).map(move |top| top << 23 | low & 0x7f_ffff));
    let random = vectors(spec, Request::new(Suite::Random).count(4000));
    let mut all = Vec::new();
    for x in patterns.chain(random.iter().map(|vector| vector.x.low_u32())) {
        let response = reference.response(x);
        let words = match response.threshold().map(|word| word.low_u32()) {
            Some(threshold) => vec![threshold - 1, threshold],
            None => vec![(1 << spec.bits()) - 1],
        };
        all.extend(words.into_iter().map(|r| Vector::new(x, r, response.at(r.into()))));
    }
    all
}

/// Holds the suite to every fault, confined in turn to each group of inputs that `key` tells apart.
fn assert_exposed(spec: &Spec, key: fn(u32) -> u32, applies: fn(Fault) -> bool) {
    let datapath = Datapath::new(spec);
    let [suite, judge] = [directed(spec), independent(spec)].map(|vectors| {
        assert!(!exposes(&vectors, |vector| datapath.convert(vector, Fault::None)), "{spec}");
        let mut groups = vec![Vec::new(); key(u32::MAX) as usize + 1];
        vectors
            .into_iter()
            .for_each(|vector| groups[key(vector.x.low_u32()) as usize].push(vector));
        groups
    });
    let (mut exposed, mut missed) = (0, Vec::new());
    for fault in faults(spec).into_iter().filter(|&fault| applies(fault)) {
        for (group, (suite, judge)) in suite.iter().zip(&judge).enumerate() {
            if exposes(suite, |vector| datapath.convert(vector, fault)) {
                exposed += 1;
            } else if exposes(judge, |vector| datapath.convert(vector, fault)) {
                missed.push((group, fault));
            }
        }
    }
    assert!(exposed > 1000 && missed.is_empty(), "{spec}: {exposed} exposed, not {missed:?}");
}

#[test]
fn long_run_every_fault_is_exposed_even_if_it_shows_for_only_one_sign() {
    for target in TARGETS {
        assert_exposed(&spec(format!("to: {target}")), |x| x >> 31, |_| true);
    }
}

#[test]
fn long_run_a_wrong_shift_or_flag_is_exposed_even_at_only_one_exponent_and_sign() {
    use Fault::{FlagFlipped, ShiftClampsAt, ShiftGivesZeroFrom, ShiftOneTooFar, ShiftWrapsAt};
    let applies = |fault| {
        matches!(
            fault,
            ShiftClampsAt(_)
                | ShiftGivesZeroFrom(_)
                | ShiftWrapsAt(_)
                | ShiftOneTooFar
                | FlagFlipped(_)
        )
    };
    for target in TARGETS {
        assert_exposed(
            &spec(format!("to: {target}, bits: 16, overflow: saturate")),
            |x| x >> 23,
            applies,
        );
    }
}
