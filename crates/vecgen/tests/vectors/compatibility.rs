//! Files that release 0.1.0 wrote. Every later release must open them, so they are never rewritten.

use std::{fs, path::PathBuf};

use sr_spec::{Draft, Spec};
use sr_vectors::{FileFormat, Layout, Reader, Vector};
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    manifest::{check_manifest, sha256},
    support::{Folder, in_crate},
};

const COUNT: u64 = 24;
const SEED: u64 = 1;

fn kept(name: &str) -> PathBuf {
    in_crate("tests/vectors/release-0.1.0").join(name)
}

fn spec() -> Spec {
    Draft::from_file(kept("spec.yaml")).unwrap().finish().unwrap()
}

fn generator() -> Generator {
    Generator::new(&spec(), Request::new(Suite::Random).count(COUNT).seed(SEED)).unwrap()
}

#[test]
fn the_spec_and_each_format_open_whole() {
    assert_eq!(check_manifest(&kept("")).len(), 1 + 5);
    assert_eq!(spec(), "{to: e4m3, bits: 18, overflow: saturate, nan: signed}".parse().unwrap());
    let expected: Vec<Vector> = generator().vectors().map(Result::unwrap).collect();
    for format in ["memh", "testfloat", "csv", "jsonl", "bin"] {
        let reader = Reader::open(Some(&kept(&format!("random.{format}")))).unwrap();
        let header =
            reader.header().map(|it| (it.spec.clone(), it.suite.as_str(), it.seed, it.count));
        assert_eq!(
            header,
            ["memh", "bin"].contains(&format).then(|| (spec(), "random", Some(SEED), COUNT))
        );
        let mut records = reader.records(Layout::results(&spec()));
        let vectors: Vec<_> = records.by_ref().map(|record| record.unwrap().vector()).collect();
        assert_eq!((&vectors, records.skipped()), (&expected, 0), "{format}");
    }
}

#[test]
fn each_format_is_still_written_the_same_after_its_header() {
    let body = |file: &[u8]| {
        let header_end = b"flags[";
        let start = file.windows(header_end.len()).position(|bytes| bytes == header_end);
        file[start.unwrap_or(0)..].to_vec()
    };
    for &format in FileFormat::ALL {
        let mut fresh = Vec::new();
        generator().write(&mut fresh, format, |_| ()).unwrap();
        assert_eq!(
            body(&fresh),
            body(&fs::read(kept(&format!("random.{format}"))).unwrap()),
            "{format}"
        );
    }
}

#[test]
fn the_random_suite_of_a_seed_never_changes() {
    let folder = Folder::new();
    for (flags, sum) in [
        ("--to e4m3 --bits 16 --seed 0", "b2353f831433d0bf"),
        ("--to fp16 --rule rne --seed 7", "d56d5abea50abde4"),
        ("--to bf16 --rule sr-compare --bits 32 --seed 7", "aa1ab1039c9235f0"),
        ("--to e2m1 --bits full --seed 18446744073709551615", "2abdfa6feb1e1168"),
        ("--to binary8p4ue --from fp16 --bits 3 --seed 7", "afb07bebd2647bdb"),
        (
            "--to e5m2 --operand-bits 16 --lanes r[7:0];r[8:15] --bits 8 --seed 7",
            "a246e97c2b73988a",
        ),
        ("--to e4m3 --repeat 3 --seed 7", "1c6b505e5b169a51"),
    ] {
        let lines =
            folder.run(&format!("gen --suite random --count 5000 --format testfloat {flags}"));
        assert_eq!(&sha256(lines)[..16], sum, "{flags}");
    }
}

#[test]
fn a_newer_format_is_refused_and_a_new_key_is_not() {
    let folder = Folder::new();
    for name in ["random.memh", "random.bin"] {
        let file = fs::read(kept(name)).unwrap();
        let edited = |old: &[u8], new: &[u8]| {
            let at = file.windows(old.len()).position(|bytes| bytes == old).unwrap();
            [&file[..at], new, &file[at + old.len()..]].concat()
        };
        folder.write(name, edited(b"format 1", b"format 2"));
        folder.refuses(&format!("check {name}"), &[name, "format version 2", "upgrade vecgen"]);
        folder.write(name, edited(b"generator:", b"later-key:"));
        folder.run(&format!("check {name}"));
    }
}
