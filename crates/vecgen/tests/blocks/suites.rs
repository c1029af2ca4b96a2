//! `gen`, `coverage`, `eval` and `explain`.

use sr_spec::{Profile, Row, Spec};
use vecgen::suite::{Generator, Request, Suite};

use crate::support::{Folder, vecgen};

pub fn directed(spec: &Spec) -> Vec<Row> {
    Generator::new(spec, Request::new(Suite::Directed))
        .unwrap()
        .rows()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn long_run_every_profile_has_a_directed_suite_that_both_models_give() {
    for profile in
        Profile::of_every_unit().iter().filter(|profile| profile.spec().scaling().is_some())
    {
        assert!((400..2000).contains(&directed(profile.spec()).len()), "{}", profile.name());
    }
}

#[test]
fn long_run_odd_blocks_have_suites_too() {
    for keys in [
        "--to e2m1 --from e4m3 --block 2",
        "--to e2m1 --from e4m3fnuz --block 3 --scaling even --rule rup",
        "--to e2m1 --from binary8p5ue --block 2 --scaling te --rule sr-compare",
        "--to fp16 --from binary64 --block 2 --scaling ceil --bits 60",
        "--to binary4p1se --from fp16 --scaling given --flush both --relu",
    ] {
        let script = format!(
            "vecgen gen {keys} | vecgen coverage; vecgen gen {keys} --suite random --count 500 | vecgen check"
        );
        Folder::new().script(&script).gives(0, "coverage: 100%");
    }
}

/// The rules are worked out here afresh, on the bits of bf16.
#[test]
fn the_maximum_stands_in_every_position_and_on_both_sides_of_every_edge() {
    for (scaling, first_above) in [("floor", 0x80), ("ceil", 0x01), ("even", 0x60), ("rceil", 0x41)]
    {
        let spec = format!("{{to: e2m1, from: bf16, block: 8, scaling: {scaling}, rule: rne}}");
        let maximum = |row: &Row| {
            (0..8).map(|lane| (row.lane(0, lane).low_u32() & 0x7fff, lane)).max().unwrap()
        };
        let maxima: Vec<_> = directed(&spec.parse().unwrap()).iter().map(maximum).collect();
        for edge in (2..254).map(|field| (field << 7) + first_above) {
            assert!(
                [edge - 1, edge].iter().all(|b| maxima.iter().any(|found| found.0 == *b)),
                "{scaling} {edge:x}"
            );
        }
        assert!((0..8).all(|lane| maxima.iter().any(|found| found.1 == lane)));
    }
}

#[test]
fn a_seed_keeps_its_random_blocks_and_they_leave_holes() {
    let folder = Folder::new();
    let keys = "--to e2m1 --from bf16 --block 4 --scaling te --bits 4 --suite random --seed 1";
    assert_eq!(
        folder.shell(&format!("vecgen gen {keys} --count 2 --format testfloat")),
        "BE833FE5C0583DEB 43894CEA 0EDE 86F1 4B 03\nBBB6BB58BD533BE5 4425A7DC 1883 99F1 11 03\n"
    );
    folder
        .script(&format!("vecgen gen {keys} --count 300 | vecgen coverage"))
        .gives(0, "a block of subnormals");
}

#[test]
fn a_tensor_is_blocked_along_its_last_axis_with_its_own_amax() {
    let header = r#"{"a":{"dtype":"F32","shape":[2,3],"data_offsets":[0,24]},"b":{"dtype":"F32","shape":[1],"data_offsets":[24,28]}}"#;
    let values = [1.0f32, 2.0, -6.0, f32::NAN, 0.5, 3.0, 12.0].map(f32::to_le_bytes);
    let folder = Folder::new();
    folder.write(
        "w.safetensors",
        [&(header.len() as u64).to_le_bytes(), header.as_bytes(), values.as_flattened()].concat(),
    );
    let inputs = |keys: &str| {
        let options = "--to e2m1 --block 2 --rule rne --inputs w.safetensors --format testfloat";
        folder.shell(&format!("vecgen gen {options} {keys} | cut -d' ' -f1,2")).to_lowercase()
    };
    let due = "400000003f800000 40c00000\n00000000c0c00000 40c00000\n3f0000007fc00000 40c00000\n\
               0000000040400000 40c00000\n0000000041400000 41400000\n";
    assert_eq!(inputs("--scaling torchao"), due);
    assert!(inputs("--scaling given").starts_with("400000003f800000 3f000000\n"));
}

#[test]
fn explain_shows_the_maximum_the_scale_and_one_element() {
    let run = vecgen("explain --profile mxfp4 --rule rne --element 1 2.5,-0.875", "");
    for words in [
        "= 2.5, in element 0",
        "0x7e = 2^-1, by `floor`",
        "scaled       -1.75",
        "finite_scale",
        "0xc = -2",
    ] {
        run.gives(0, words);
    }
    assert_eq!(run.stdout.matches("==== element").count(), 1);
    vecgen("explain --profile nvfp4-te 3,1 6", "").gives(0, "0x76 = 224, by `te`");
}

#[test]
fn what_makes_no_sense_for_a_block_is_refused() {
    let folder = Folder::new();
    for (arguments, words) in [
        ("rtl --profile nvfp4-te", "describes a library's software"),
        ("gen --profile mxfp4 --suite exhaustive", "no exhaustive suite"),
        ("verify --profile mxfp4", "cannot be swept"),
        ("verify --to e2m1 --from bf16 --block 2", "cannot be swept"),
        ("explain --profile mxfp4 --element 32 1", "choose 0 to 31"),
        ("explain --profile nvfp4-te 1", "AMAX is missing"),
        ("gen --to e2m1 --block 65", "choose 2 to 64"),
        ("gen --to e2m1 --scaling ceil", "needs a block"),
        ("gen --to e4m3 --block 16 --scaling te", "set `to: e2m1`"),
        ("gen --profile nvfp4-te --from binary64", "does not hold binary64"),
        ("gen --to e2m1 --block 2 --via bf16", "takes no `via`"),
        ("gen --op add --to e2m1 --block 2 --bits 4", "takes no `block`"),
        ("gen --profile nvfp4-te --block 2", "4 lanes exceed a block of 2"),
    ] {
        folder.refuses(arguments, &[words]);
    }
}
