//! `vecgen eval`.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
    sync::mpsc,
    thread,
    time::Duration,
};

use crate::support::Folder;

#[test]
fn it_gives_the_lines_that_gen_does() {
    let folder = Folder::new();
    for (spec, fields, count) in [
        ("--to e4m3 --bits 16", 2, 40_000),
        ("--to fp16 --rule rdn", 1, 500),
        ("--to e2m1 --bits full", 2, 500),
        ("--profile blackwell-e2m1x4", 2, 500),
    ] {
        let run = |format| {
            folder.run(&format!("gen {spec} --suite random --count {count} --format {format}"))
        };
        let lines = String::from_utf8(run("testfloat")).unwrap();
        let inputs =
            lines.lines().map(|line| line.split(' ').take(fields).collect::<Vec<_>>().join(" "));
        for file in [inputs.collect::<Vec<_>>().join("\n").into_bytes(), run("memh"), run("bin")] {
            folder.write("inputs", file);
            assert!(folder.run(&format!("eval {spec} inputs")) == lines.as_bytes(), "{spec}");
        }
    }
}

#[test]
fn it_answers_each_line_before_the_next_is_sent() {
    let folder = Folder::new();
    let mut command = folder.command("eval --to e4m3 --bits 16");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut questions, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, answers) = mpsc::channel();
    thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for (question, answer) in [
        ("0 0\n", "00000000 0000 00 00"),
        ("3f880000 8000\n", "3F880000 8000 39 01"),
        ("3f880000 7fff\n// more to come\n", "3F880000 7FFF 38 01"),
        ("3f880000 8000\n3f88", "3F880000 8000 39 01"),
        ("0000 0\r", "3F880000 0000 38 01"),
    ] {
        questions.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.recv_timeout(Duration::from_secs(120)).unwrap(), answer);
    }
    drop(questions);
    assert!(child.wait().unwrap().success());
}

#[test]
fn unusable_lines_are_refused() {
    let folder = Folder::new();
    for (lines, cause) in [
        ("", "no vectors"),
        ("3f880000\n", "no r"),
        ("\n0 10000\n", "line 2: r = `10000` is wider than its 16 bits"),
    ] {
        folder.write("inputs", lines);
        folder.refuses("eval --to e4m3 --bits 16 inputs", &["inputs", cause]);
    }
}
