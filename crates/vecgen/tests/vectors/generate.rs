//! `vecgen gen`.

use std::{io::Read, process::Stdio};

use crate::support::Folder;

const RANDOM: &str = "gen --to e4m3 --bits 16 --suite random";

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::new();
    let run = |threads| folder.run(&format!("{RANDOM} --count 300_001 --threads {threads}"));
    assert!(run(1) == run(2) && run(1) == run(5));
}

#[test]
fn shards_without_a_header_concatenate_to_the_same_bytes() {
    let folder = Folder::new();
    for format in ["testfloat", "csv", "jsonl"] {
        for count in [2, 5000] {
            let run = |shard: &str| {
                folder.run(&format!("{RANDOM} --count {count} --format {format} --shard {shard}"))
            };
            assert!(["1/3", "2/3", "3/3"].map(run).concat() == run("1/1"), "{format}");
        }
    }
}

#[test]
fn the_extension_picks_the_format_unless_a_flag_does() {
    let folder = Folder::new();
    for (name, format) in [
        ("a.CSV", "csv"),
        ("a.jsonl", "jsonl"),
        ("a.bin", "bin"),
        ("a.txt", "testfloat"),
        ("a.hex", "memh"),
        ("a.csv --format bin", "bin"),
    ] {
        assert!(folder.run(&format!("{RANDOM} --count 3 -o {name}")).is_empty());
        let expected = folder.run(&format!("{RANDOM} --count 3 --format {format}"));
        assert_eq!(folder.read(name.split(' ').next().unwrap()), expected);
    }
}

#[test]
fn bad_input_is_refused_and_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("old", "old");
    let late = [vec![1.0; 100_000], vec![0.1_f64]].concat();
    folder.write("late", late.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<_>>());
    for (flags, words) in [
        ("--suite all", &["--suite", "directed, random, exhaustive, probe"][..]),
        ("--format hex", &["--format", "memh, testfloat, csv, jsonl, bin"]),
        ("--count 0", &["--count", "from 1"]),
        ("--count -1", &["--count", "from 1"]),
        ("--count 1e20", &["--count", "2^64"]),
        ("--seed x", &["--seed", "whole number"]),
        ("--shard 0/4", &["--shard", "I from 1 to N"]),
        ("--bits 257", &["--bits", "256"]),
        ("--inputs absent.npy", &["absent.npy", "cannot read"]),
        ("--inputs late --suite random", &["--inputs", "--suite"]),
        ("--inputs late --raw-type f64", &["late: value 100000", "rounded twice"]),
    ] {
        folder.refuses(&format!("gen --to e4m3 -o old {flags}"), words);
    }
    folder.refuses("gen --to e4m3 -o new.memh.gz", &["| gzip"]);
    folder.refuses("gen --to e4m3 -o no/new", &["no/new", "folder"]);
    assert_eq!(
        (folder.read("old"), folder.names()),
        (b"old".into(), vec!["late".into(), "old".into()])
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = folder.command(&format!("{RANDOM} --count 1e15"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 1000]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_run_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    folder.write("old", "old");
    let mut child = folder.command(&format!("{RANDOM} --count 1e8 -o old")).spawn().unwrap();
    let has_written = |file: std::fs::DirEntry| {
        let is_ours =
            std::fs::read_link(file.path()).is_ok_and(|to| to.starts_with(folder.path("")));
        is_ours && std::fs::metadata(file.path()).is_ok_and(|it| it.len() > 1000)
    };
    while !std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().any(has_written)
    {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!((folder.read("old"), folder.names()), (b"old".into(), vec!["old".into()]));
}

#[cfg(target_os = "linux")]
#[test]
fn fifos_and_open_files_are_written_through() {
    let folder = Folder::new();
    let run = format!("vecgen {RANDOM} --count 2 --format testfloat");
    let lines = folder.shell(&run);
    assert_eq!(
        folder.shell(&format!("mkfifo fifo; {run} -o fifo & cat fifo; wait $!; test -p fifo")),
        lines
    );
    let script =
        format!("(echo a; {run} -o /dev/stdout; echo b) >log; {run} -o /dev/fd/3 3>>log; cat log");
    assert_eq!(folder.shell(&script), format!("a\n{lines}b\n{lines}"));
    folder.refuses(&format!("{RANDOM} -o /dev/full"), &["/dev/full", "No space"]);

    let tensor =
        "printf '\\0\\0\\200\\77' | vecgen gen --to bf16 --rule rne --inputs - --format testfloat";
    assert_eq!(folder.shell(tensor), "3F800000 3F80 00\n");
}
