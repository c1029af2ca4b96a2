//! The profiles against results captured on real chips. The captures are not ours to ship.

use std::{env, fs, path::Path};

use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Profile, Spec, Word};

use crate::blocks::assert_gives;

fn rows(file: &str, header: &str) -> Vec<Vec<String>> {
    let folder =
        env::var("SR_OUTSIDE_DATA").expect("set SR_OUTSIDE_DATA to the folder of captures");
    let text = fs::read_to_string(Path::new(&folder).join(file)).unwrap();
    assert_eq!(text.lines().next(), Some(header));
    let rows: Vec<_> =
        text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect();
    assert!(!rows.is_empty());
    rows
}

fn assert_converts(spec: &Spec, x: &str, r: &str, y: &str) {
    let [x, r, y] = [x, r, y].map(|digits| Word::from_hex(digits).unwrap());
    assert_eq!(Converter::new(spec).convert(x, r).unwrap().y, y, "{spec} x = {x:#x} r = {r:#x}");
    assert_eq!(Reference::new(spec).convert(x, r).unwrap().y, y, "{spec} x = {x:#x} r = {r:#x}");
}

#[test]
#[ignore = "needs captures from a B200 in $SR_OUTSIDE_DATA"]
fn blackwell_profiles_reproduce_a_b200() {
    for row in rows("b200-cvt-rs.csv", "format,a,b,e,f,rbits,d") {
        let profile = Profile::named(&format!("blackwell-{}", row[0])).unwrap();
        assert_converts(profile.spec(), &row[1..5].concat(), &row[5], &row[6]);
    }
}

#[test]
#[ignore = "needs captures from an RX 9070 in $SR_OUTSIDE_DATA"]
fn rdna4_profiles_reproduce_an_rx_9070() {
    for row in rows("rdna4-cvt-sr.csv", "x,seed,fp8,bf8,fp8_ovfl,bf8_ovfl") {
        for (column, name) in [(2, "rdna4-e4m3"), (3, "rdna4-e5m2")] {
            let spec = Profile::named(name).unwrap().spec();
            assert_converts(spec, &row[0], &row[1], &row[column]);
            assert_converts(
                &spec.with("overflow", "propagate").unwrap(),
                &row[0],
                &row[1],
                &row[column + 2],
            );
        }
    }
}

#[test]
#[ignore = "needs the libraries' NVFP4 blocks in $SR_OUTSIDE_DATA"]
fn nvfp4_profiles_reproduce_their_libraries() {
    let header = "x,amax,te_y,te_scale,torchao_y,torchao_scale,modelopt_y,modelopt_scale";
    for row in rows("nvfp4.csv", header) {
        for (column, name) in [(2, "nvfp4-te"), (4, "nvfp4-torchao"), (6, "nvfp4-modelopt")] {
            let spec = Profile::named(name).unwrap().spec().with("rule", "rne").unwrap();
            assert_gives(&spec, &[&row[..2], &row[column..column + 2]].concat().join(" "));
        }
    }
}
