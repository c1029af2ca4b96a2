//! Files that a release wrote. Every later release must open them, so they are never rewritten.
//!
//! Each `release-*` folder has a manifest, and a file's name says how it is opened. The vectors
//! beside a `spec.yaml` are the start of its random suite.

use std::{
    fs,
    path::{Path, PathBuf},
};

use sr_eda::Settings;
use sr_spec::{Draft, Spec};
use sr_vectors::{FileFormat, Layout, Reader, Vector};
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    manifest::{check_manifest, sha256},
    support::{Folder, Run, in_crate, names_in},
};

const SEED: u64 = 1;

fn kept(release: &str, name: &str) -> PathBuf {
    in_crate("tests/vectors").join(format!("release-{release}")).join(name)
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = names_in(folder).into_iter().map(|name| folder.join(name));
    paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// The files of every release, once they are found to be just those of its manifest.
fn kept_files() -> Vec<PathBuf> {
    let names = names_in(&in_crate("tests/vectors"));
    let releases: Vec<_> = names.iter().filter_map(|name| name.strip_prefix("release-")).collect();
    assert!(releases.starts_with(&["0.1.0", "0.1.1", "0.1.2"]), "{releases:?}");
    let files = releases.into_iter().flat_map(|release| {
        let folder = kept(release, "");
        let mut listed: Vec<_> = check_manifest(&folder).iter().map(|it| folder.join(it)).collect();
        let mut found = files_below(&folder);
        found.retain(|path| *path != folder.join("SHA256SUMS"));
        listed.sort();
        assert_eq!(listed, found);
        listed
    });
    files.collect()
}

fn spec_beside(path: &Path) -> Spec {
    Draft::from_file(path.with_file_name("spec.yaml")).unwrap().finish().unwrap()
}

/// What wrote the vectors beside `path`.
fn generator_beside(path: &Path) -> Generator {
    let lines = fs::read_to_string(path.with_file_name("random.testfloat")).unwrap();
    let request = Request::new(Suite::Random).count(lines.lines().count() as u64).seed(SEED);
    Generator::new(&spec_beside(path), request).unwrap()
}

/// Runs `vecgen` in the folder of `path`.
fn run_beside(path: &Path, arguments: &str) -> Run {
    Run::of(Folder::new().command(arguments).current_dir(path.parent().unwrap()))
}

/// A file of vectors from the end of its header, which names the release.
fn body(file: &[u8]) -> &[u8] {
    let header_end = b"flags[";
    &file[file.windows(header_end.len()).position(|bytes| bytes == header_end).unwrap_or(0)..]
}

/// The file reads as today's vectors, and today's are written the same.
fn open_vectors(path: &Path, format: FileFormat) {
    let (spec, generator) = (spec_beside(path), generator_beside(path));
    let reader = Reader::open(Some(path)).unwrap();
    let run = |header: &sr_vectors::Header| {
        (header.spec.clone(), header.suite.clone(), header.seed, header.count)
    };
    let has_header = matches!(format, FileFormat::Memh | FileFormat::Bin);
    assert_eq!(reader.header().map(run), has_header.then(|| run(generator.header())));

    let (mut batches, mut rows) = (reader.results(&spec.signature()), Vec::new());
    while let Some(logged) = batches.next_batch().unwrap() {
        rows.extend(logged.batch().rows());
    }
    let expected: Vec<_> = generator.rows().map(Result::unwrap).collect();
    assert_eq!((rows, batches.skipped()), (expected, 0));

    let mut fresh = Vec::new();
    generator.write(&mut fresh, format, |_| ()).unwrap();
    assert_eq!(body(&fresh), body(&fs::read(path).unwrap()));
}

/// A later release may replace the files that the list vouches for, and no others.
fn open_testbench_list(path: &Path) {
    let folder = Folder::new();
    let list = fs::read_to_string(path).unwrap();
    folder.write("tb/.vecgen-files", &list);
    folder.write("tb/run.sh", "my own script");
    let testbench = "testbench --to e4m3 --count 2 --lang sv -o tb";
    folder.refuses(testbench, &["run.sh", "edited"]);
    folder.write("tb/run.sh", fs::read(path.with_file_name("run.sh")).unwrap());
    folder.run(testbench);
}

#[test]
fn every_file_of_every_release_opens_whole() {
    for path in kept_files() {
        println!("{}", path.display());
        match path.file_name().unwrap().to_str().unwrap().split_once('.').unwrap() {
            ("spec", "yaml") => {
                let spec = spec_beside(&path);
                assert_eq!(spec.to_string().parse(), Ok(spec));
            }
            ("random", extension) => open_vectors(&path, extension.parse().unwrap()),
            ("shard1", "memh") | ("shard2", "bin") => {
                let merged = run_beside(&path, "merge shard1.memh shard2.bin");
                let whole = fs::read(path.with_file_name("random.memh")).unwrap();
                assert_eq!((merged.code, body(merged.stdout.as_bytes())), (0, body(&whole)));
            }
            ("receipts", "json") => {
                run_beside(&path, "merge receipts.json").gives(0, "shards passed");
            }
            ("design", "yaml" | "sv") => {
                let mut settings = Settings::default();
                settings.set_spec_keys(Draft::from_file(path.with_file_name("spec.yaml")).unwrap());
                settings.read_file(path.with_extension("yaml")).unwrap();
                assert!(settings.finish().unwrap().has_files());
            }
            ("", "vecgen-files") | ("run", "sh") => {
                open_testbench_list(&path.with_file_name(".vecgen-files"));
            }
            _ => panic!("nothing opens this file"),
        }
    }
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn every_kept_design_file_still_wires_its_design() {
    let mut designs = kept_files();
    designs.retain(|path| path.ends_with("design.yaml"));
    assert!(!designs.is_empty());
    for path in designs {
        let sim = "sim --spec spec.yaml --design design.yaml --count 300";
        run_beside(&path, sim).gives(0, "PASS");
    }
}

#[test]
fn the_first_releases_files_open_through_its_own_interface() {
    let path = kept("0.1.0", "spec.yaml");
    let spec = spec_beside(&path);
    assert_eq!(spec, "{to: e4m3, bits: 18, overflow: saturate, nan: signed}".parse().unwrap());
    let expected: Vec<Vector> = generator_beside(&path).vectors().map(Result::unwrap).collect();
    assert_eq!(expected.len(), 24);
    for format in ["memh", "testfloat", "csv", "jsonl", "bin"] {
        let reader = Reader::open(Some(&kept("0.1.0", &format!("random.{format}")))).unwrap();
        let mut records = reader.records(Layout::results(&spec));
        let vectors: Vec<_> = records.by_ref().map(|record| record.unwrap().vector()).collect();
        assert_eq!((&vectors, records.skipped()), (&expected, 0), "{format}");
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
        let file = fs::read(kept("0.1.0", name)).unwrap();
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
