//! The profiles against results captured on real chips. The captures are not ours to ship.

use std::{env, fs, path::PathBuf};

use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Batch, Profile, Row, Spec, Unit, Word};

use crate::{blocks::assert_gives, operations::datapath_gives, vendors::profile_with};

fn folder() -> PathBuf {
    env::var("SR_OUTSIDE_DATA").expect("set SR_OUTSIDE_DATA to the folder of captures").into()
}

fn rows(file: &str, header: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(folder().join(file)).unwrap();
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    assert_eq!(lines.next(), Some(header));
    let rows: Vec<_> = lines.map(|line| line.split(',').map(String::from).collect()).collect();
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
    for (file, relu) in [("b200-cvt-rs.csv", "false"), ("b200-cvt-rs-relu.csv", "true")] {
        for row in rows(file, "format,a,b,e,f,rbits,d") {
            let profile = Profile::named(&format!("blackwell-{}", row[0])).unwrap();
            let spec = profile.spec().with("relu", relu).unwrap();
            assert_converts(&spec, &row[1..5].concat(), &row[5], &row[6]);
        }
    }
}

#[test]
#[ignore = "needs captures from an MI350X in $SR_OUTSIDE_DATA"]
fn scaled_mi350_profiles_reproduce_an_mi350x() {
    let header = "instruction,fp16_ovfl,flush_inputs,a,b,seed,scale,d";
    for row in rows("mi350x-cvt-scalef32.csv", header) {
        let [instruction, saturates, flushes, a, b, seed, scale, d] = &row[..] else {
            panic!("{row:?}")
        };
        // The packed forms round to nearest-even, and put a's code lowest.
        let (profile, keys, vector) = match instruction.as_str() {
            "sr_fp8_f32" => ("mi350-scaled-e4m3", "", format!("{a} {scale} {seed} {d}")),
            "pk_fp8_f32" => {
                ("mi350-scaled-e4m3", "rule: rne, block: 2,", format!("{b}{a} {scale} {d}"))
            }
            "pk_fp4_f32" => ("mi350-scaled-e2m1x2", "rule: rne,", format!("{b}{a} {scale} {d}")),
            other => panic!("no profile for {other}"),
        };
        let overflow = if saturates == "1" { "saturate" } else { "ieee" };
        let flush = if flushes == "1" { "inputs" } else { "none" };
        assert_gives(
            &profile_with(profile, &format!("{keys} overflow: {overflow}, flush: {flush}")),
            &vector,
        );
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

/// A file is named `CHIP-INPUT-OUTPUT.csv`. It may have another count of terms than its profile.
#[test]
#[ignore = "needs captures from tensor cores, and results of MMA-Sim, in $SR_OUTSIDE_DATA"]
fn dot_profiles_reproduce_tensor_cores() {
    let mut profiles = std::collections::BTreeSet::new();
    for source in ["dot/silicon", "dot/mma-sim"] {
        for entry in fs::read_dir(folder().join(source)).unwrap() {
            let file = entry.unwrap().file_name().into_string().unwrap();
            let Some(name) = file.strip_suffix(".csv") else { continue };
            let profile = Profile::named(&name.replacen('-', "-dot-", 1)).unwrap();
            let lines = rows(&format!("{source}/{file}"), "a,b,c,y");
            let terms = 4 * lines[0][0].len() as u32 / profile.spec().source().width();
            let mut keys = profile.draft();
            keys.set("terms", &terms.to_string()).unwrap();
            let (spec, signature) = (keys.finish().unwrap(), keys.finish().unwrap().signature());

            let mut captured = Batch::new(&signature, 0);
            for line in lines {
                let mut row = Row::new(&signature);
                for (field, digits) in line.iter().enumerate() {
                    let part = |hex| u32::from_str_radix(str::from_utf8(hex).unwrap(), 16).unwrap();
                    row.set_parts(field, &Vec::from_iter(digits.as_bytes().rchunks(8).map(part)));
                }
                captured.push(&row);
            }
            let mut defined = captured.clone();
            Reference::new(&spec).fill(&mut defined);
            for (defined, captured) in defined.rows().zip(captured.rows()) {
                assert_eq!(defined.word(3), captured.word(3), "{source}/{file}: {captured}");
            }
            datapath_gives(&spec, &defined).unwrap();
            profiles.insert(profile.name());
        }
    }
    let is_tensor_core = |profile: &&Profile| profile.description().contains("tensor core");
    assert_eq!(profiles.len(), Profile::of_every_unit().iter().filter(is_tensor_core).count());
}
