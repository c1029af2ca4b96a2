//! Long logs: threads and memory.

use crate::run::{E4M3, Folder, generate};

#[test]
fn the_verdict_is_the_same_at_every_thread_count_and_from_a_pipe() {
    let folder = Folder::new();
    let log = generate(&format!("{E4M3} --flush both"), 300_000, "testfloat");
    folder.write("log", &log);
    let piped = folder.vecgen(&format!("check {E4M3}"), log);
    piped.gives(1, "Cause: the design matches `flush: both`.");
    for threads in [1, 2, 5] {
        let run = folder.vecgen(&format!("check {E4M3} --threads {threads} log"), "");
        assert_eq!(run.stdout, piped.stdout, "{threads} threads");
    }
}

/// The log is larger than the limit, both as text and as the copy that the diagnosis reads.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs sh, yes and head, and ten seconds"]
fn a_long_wrong_log_from_a_pipe_is_diagnosed_in_64_mb() {
    let script = format!(
        "ulimit -d 62500; yes '3b800000 0000 00 03' | head -n 10000000 | \"$0\" check {E4M3} --threads 2"
    );
    let vecgen = env!("CARGO_BIN_EXE_vecgen");
    let output = std::process::Command::new("sh").args(["-c", &script, vecgen]).output().unwrap();
    let stdout = String::from_utf8_lossy(&output.stdout);
    assert!(stdout.starts_with("FAIL: 10000000 of 10000000 vectors wrong"), "{output:?}");
    assert!(stdout.contains("the design matches `flush: outputs`"), "{stdout}");
}
