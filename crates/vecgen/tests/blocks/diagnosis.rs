//! `check` names what a quantiser does instead.

use sr_hw::Datapath;
use sr_spec::{Row, Spec, Unit};

use crate::{suites::directed, support::vecgen};

pub const MX: &str = "--to e2m1 --block 4 --rule rne";
const NV: &str = "--to e2m1 --block 4 --rule rne --scaling modelopt";

/// Later flags override earlier ones.
fn spec(flags: &str) -> Spec {
    let (words, mut draft) = (flags.split(' ').collect::<Vec<_>>(), sr_spec::Draft::default());
    words.chunks(2).for_each(|pair| draft.set(&pair[0][2..], pair[1]).unwrap());
    draft.finish().unwrap()
}

/// The directed suite of `flags`, as `design` answers it, without flags.
pub fn log(flags: &str, design: impl Fn(&mut Row)) -> String {
    let line = |mut row: Row| {
        design(&mut row);
        let text = row.to_string();
        format!("{}\n", &text[..text.len() - 3])
    };
    directed(&spec(flags)).into_iter().map(line).collect()
}

fn following(flags: &str) -> impl Fn(&mut Row) + use<> {
    let unit = Datapath::new(&spec(flags));
    move |row| *row = unit.complete(row)
}

fn elements(row: &Row) -> [f32; 4] {
    [0, 1, 2, 3].map(|lane| f32::from_bits(row.lane(0, lane).low_u32()))
}

/// An MX design that takes the scale `code` from the greatest finite magnitude.
pub fn with_scale(code: impl Fn(f32) -> i32) -> impl Fn(&mut Row) {
    let given = Datapath::new(&spec(&format!("{MX} --scaling given")));
    move |row| {
        if elements(row).iter().all(|x| x.is_finite()) {
            let code =
                code(elements(row).iter().fold(0.0, |b, x| x.abs().max(b))).clamp(0, 254) as u32;
            let mut own = Row::new(given.signature());
            own.set_word(0, row.word(0));
            own.set_word(1, (code << 23).into());
            row.set_word(1, given.complete(&own).word(2));
            row.set_word(2, code.into());
        }
    }
}

#[track_caller]
fn assert_named(flags: &str, design: impl Fn(&mut Row), words: &[&str]) {
    let run = vecgen(&format!("check {flags}"), log(flags, design));
    words.iter().for_each(|words| run.gives(1, words));
}

#[test]
fn another_rule_or_recipe_is_named() {
    for scaling in ["ceil", "even", "rceil"] {
        let cause = format!("Cause: the design matches `scaling: {scaling}`.");
        assert_named(
            MX,
            following(&format!("{MX} --scaling {scaling}")),
            &[&cause, "The scale is wrong in all"],
        );
    }
    for recipe in ["te", "torchao"] {
        let cause = format!("Cause: the design matches `scaling: {recipe}`.");
        assert_named(NV, following(&format!("{NV} --scaling {recipe}")), &[&cause]);
    }
    assert_named(
        MX,
        following(&format!("{MX} --rule rtz")),
        &["matches `rule: rtz`", "Every scale is right"],
    );
}

#[test]
fn shipped_faults_of_the_scale_are_named() {
    let quotient = with_scale(|b| ((f64::from(b) / 6.0).log2().floor() + 127.0) as i32);
    assert_named(MX, quotient, &["Cause: the scale comes from the exponent of b/max"]);
    let narrowed =
        with_scale(|b| ((b.to_bits() + 0x7fff + (b.to_bits() >> 16 & 1)) >> 23) as i32 - 2);
    assert_named(MX, narrowed, &["Cause: the greatest magnitude is narrowed to bf16"]);
    let zero = |row: &mut Row| {
        if row.word(2).low_u32() == 0 {
            row.set_word(1, row.word(1) & 0x8888u32.into());
        }
    };
    assert_named(MX, zero, &["Cause: the scale 00 is read as zero"]);
    let vanishes = |row: &mut Row| {
        if row.word(1).low_u32() >> 23 & 0xff == 0xfe {
            let finite = (0..4).filter(|&lane| elements(row)[lane].is_finite()).collect::<Vec<_>>();
            finite
                .into_iter()
                .for_each(|lane| row.set_lane(2, lane, row.lane(2, lane) & 8u32.into()));
        }
    };
    assert_named(
        &format!("{MX} --scaling given"),
        vanishes,
        &["Cause: the reciprocal of the scale fe is zero"],
    );
    let overflows = |row: &mut Row| {
        if elements(row) == [0.0; 4] {
            row.set_word(3, 0x7fu32.into());
        }
    };
    assert_named(NV, overflows, &["overflows E4M3 to NaN"]);
}

#[test]
fn other_ways_with_a_nan_or_an_infinity_are_named() {
    let finite = |row: &mut Row| {
        if elements(row).iter().any(|x| x.is_infinite())
            && !elements(row).iter().any(|x| x.is_nan())
        {
            row.set_word(2, 0xfeu32.into());
        }
    };
    assert_named(MX, finite, &["Cause: a block with an infinity gets a finite scale"]);
    let junk = |row: &mut Row| {
        if row.word(2).low_u32() == 0xff {
            row.set_word(1, 0x1234u32.into());
        }
    };
    assert_named(MX, junk, &["Cause: the codes beside a NaN scale are not zero"]);
    vecgen(&format!("check {MX} --any-nan"), log(MX, junk)).gives(0, "PASS");
    vecgen(&format!("check {MX} --any-nan"), log(MX, finite)).gives(1, "FAIL");
}

#[test]
fn an_account_tells_of_the_maximum_and_of_single_elements() {
    assert_named(
        MX,
        with_scale(|b| (b.to_bits() >> 23) as i32 - 1),
        &["a scale 1 too high, and elements that are right"],
    );
    let swapped = |row: &mut Row| {
        let y = row.word(1).low_u32();
        row.set_word(1, (y >> 4 & 0x0f0f | y << 4 & 0xf0f0).into());
    };
    assert_named(MX, swapped, &["each pair of elements swapped"]);
    let carry_lost = |row: &mut Row| {
        let scale = 2f64.powi(row.word(2).low_u32() as i32 - 127);
        for lane in 0..4 {
            let (value, code) =
                (f64::from(elements(row)[lane]).abs() / scale, row.lane(1, lane).low_u32());
            if [(4, 2.0), (6, 4.0)].iter().any(|&(power, at)| code & 7 == power && value < at) {
                row.set_lane(1, lane, (code - 2).into());
            }
        }
    };
    assert_named(MX, carry_lost, &["Every scale is right", "the carry into the exponent is lost"]);
}

#[test]
fn a_wrong_element_is_shown_beside_random_operands_that_it_shares() {
    let flags = "--to e2m1 --block 16 --lanes r[1:0];r[3:2]";
    let last_is_wrong = |row: &mut Row| row.set_lane(2, 15, row.lane(2, 15) ^ 1u32.into());
    let first: String = log(flags, last_is_wrong).split_inclusive('\n').take(12).collect();
    vecgen(&format!("check {flags}"), first).gives(1, "y[15] = ");
}
