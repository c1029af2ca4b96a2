//! `any-nan` excuses a NaN for a NaN, and nothing else.

use sr_check::compare::{Options, Scoreboard};
use sr_hw::Datapath;
use sr_spec::{Batch, Class, Format, Spec, Unit};
use sr_vectors::Logged;

#[test]
fn of_all_codes_of_every_format_only_the_right_one_and_other_nans_pass() {
    let others = ["binary8p4se", "binary8p4sf", "binary8p4ue", "binary8p4uf", "int8", "uint4"];
    let formats = Format::named().chain(others.map(|name| name.parse().unwrap()));
    for target in formats.filter(|format| format.width() <= 16) {
        let spec: Spec = format!("{{to: {target}, rule: rne}}").parse().unwrap();
        let (unit, codes) = (Datapath::new(&spec), 1_u32 << target.width());
        for x in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, -0.0] {
            let mut batch = Batch::new(unit.signature(), codes as usize);
            batch.columns_mut()[0].fill(x.to_bits());
            unit.fill(&mut batch);
            let is_nan = |code| target.classify(code) == Class::Nan;
            let right = batch.columns()[1][0];
            let is_excused = |&code: &u32| code == right || (is_nan(right) && is_nan(code));
            let excused = (0..codes).filter(is_excused).count() as u64;

            batch.columns_mut()[1].iter_mut().zip(0..).for_each(|(cell, code)| *cell = code);
            let mut scoreboard = Scoreboard::new(unit.clone(), Options::default().any_nan(true));
            scoreboard.take(&Logged::new(batch, 1)).unwrap();
            let score = scoreboard.finish().unwrap();
            assert_eq!(score.mismatches, u64::from(codes) - excused, "{x} to {target}");
        }
    }
}
