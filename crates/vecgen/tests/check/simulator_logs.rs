//! Lines in the forms that simulators, loggers and testbenches print, from the files in `lines/`.
//!
//! There, `$x` is the input 1.0625 and `$y` the design's result, which is right as 0x39. A `b` after
//! the name asks for binary, and a `d` for decimal. `⏎`, `⇥` and `␛` are a newline, a tab and an
//! escape.

use std::io::Cursor;

use sr_check::compare::{Options, Scoreboard};
use sr_hw::Datapath;
use sr_spec::Spec;
use sr_vectors::{ReadOptions, Reader};

const RIGHT: &str = "3f880000 7fff 38 01\n";

/// The exit status of `check`, with the count of vectors or the error.
pub fn status(spec: &Spec, options: ReadOptions, log: &str) -> (i32, String) {
    let judge = || {
        let reader = Reader::new(Cursor::new(log.to_owned()), "log")?.with_options(options);
        let mut scoreboard = Scoreboard::new(Datapath::new(spec), Options::default());
        scoreboard.read(&mut reader.results(&spec.signature()), |_, _| ())?;
        scoreboard.finish()
    };
    match judge() {
        Ok(score) => (i32::from(!score.passed()), score.vectors.to_string()),
        Err(error) => (2, error.to_string()),
    }
}

fn check(template: &str, y: u8, options: ReadOptions) -> (i32, String) {
    let x = 0x3f88_0000_u32;
    let values = [
        ("$xb", format!("{x:032b}")),
        ("$xd", x.to_string()),
        ("$x", format!("{x:x}")),
        ("$rb", format!("{:b}", 0x8000)),
        ("$yb", format!("{y:08b}")),
        ("$yd", y.to_string()),
        ("$y", format!("{y:x}")),
        (" ⏎ ", "\n".to_owned()),
        ("⇥", "\t".to_owned()),
        ("␛", "\x1b".to_owned()),
    ];
    let log = values.iter().fold(format!("{template}\n"), |log, (name, it)| log.replace(name, it));
    status(&"{to: e4m3, bits: 16}".parse().unwrap(), options, &log)
}

/// Fails with every line of `file` for which `fault` gives something.
fn each_line(file: &str, fault: impl Fn(&str) -> Option<String>) {
    let faults = file.lines().filter_map(|line| Some(format!("{line}\n  {}\n", fault(line)?)));
    let faults: String = faults.collect();
    assert!(file.lines().count() > 5 && faults.is_empty(), "{faults}");
}

#[test]
fn each_form_passes_if_right_and_fails_if_wrong() {
    each_line(include_str!("lines/judged.txt"), |line| {
        let [right, wrong] = [0x39, 0x38].map(|y| check(line, y, ReadOptions::default()));
        ((right.0, wrong.0) != (0, 1)).then(|| format!("{right:?} {wrong:?}"))
    });
}

#[test]
fn a_result_that_cannot_be_placed_stops_the_run_at_its_line() {
    each_line(include_str!("lines/undecided.txt"), |line| {
        let [right, wrong] = [0x39, 0x38].map(|y| check(line, y, ReadOptions::default()));
        let is_refused = wrong.0 == 2 && wrong.1.contains("log, line ");
        (right.0 == 1 || !is_refused).then(|| format!("{right:?} {wrong:?}"))
    });
}

#[test]
fn banners_and_summaries_of_no_errors_are_skipped() {
    each_line(include_str!("lines/banners.txt"), |line| {
        let found =
            check(&format!("{line}\n{RIGHT}{line}\n{RIGHT}{line}"), 0, ReadOptions::default());
        (found != (0, "2".to_owned())).then(|| format!("{found:?}"))
    });
}

#[test]
fn a_reported_failure_is_no_pass_unless_it_is_allowed() {
    for (file, code) in
        [(include_str!("lines/errors.txt"), 1), (include_str!("lines/verdicts.txt"), 2)]
    {
        each_line(file, |line| {
            let log = format!("{RIGHT}{line}\n{RIGHT}");
            let found =
                [false, true].map(|it| check(&log, 0, ReadOptions::default().allow_errors(it)).0);
            (found != [code, 0]).then(|| format!("{found:?}"))
        });
    }
}

#[test]
fn a_column_can_be_named_outright() {
    for (columns, log) in [
        (&[("y", "mine")][..], "x,r,y,mine ⏎ $x,8000,39,$y"),
        (&[("y", "mine")], "x=$x r=8000 got=00 mine=$y"),
        (&[("y", "mine")], "stim,noise,theirs,mine ⏎ $x,8000,00,$y"),
        (&[("y", "y")], "x=$x r=8000 y=$y dut=07"),
        (&[("y", "golden")], "x r golden ⏎ $x 8000 $y"),
        (&[("y", "d"), ("x", "a"), ("r", "b")], "a,b,c,d ⏎ $x,8000,00,$y"),
        (&[("x", "u"), ("r", "seed"), ("y", "q")], "[40] u=$x seed=8000 q=$y"),
        (&[("y", "5"), ("flags", "6")], "$x 8000 00 00 $y 01"),
    ] {
        let options = columns.iter().fold(ReadOptions::default(), |all, it| all.column(it.0, it.1));
        let found = [0x39, 0x38].map(|y| check(log, y, options.clone()));
        assert_eq!((found[0].0, found[1].0), (0, 1), "{log}: {found:?}");
    }
    // No other number stands in for the one that is named.
    for log in ["$x 8000 39", "x,r,y ⏎ $x,8000,39", "x=$x r=0 mine=38 y=38 ⏎ x=$x r=8000 y=39"]
    {
        assert_eq!(check(log, 0, ReadOptions::default().column("y", "mine")).0, 2, "{log}");
    }
}

#[test]
fn results_that_may_be_those_of_earlier_inputs_are_not_paired() {
    let log = "in: $x 8000 ⏎ in: $x 7fff ⏎ out: 39 ⏎ out: 38";
    assert_eq!(check(log, 0, ReadOptions::default()).0, 2);
}

#[test]
fn a_json_array_may_be_longer_than_a_line() {
    let right = r#"{"x": $xd, "r": 32768, "y": 57, "note": "a tie, which rounds up here"}, "#;
    let log = format!(r#"[{}{{"x": $xd, "r": 32768, "y": $yd}}]"#, right.repeat(15_000));
    assert_eq!(check(&log, 0x38, ReadOptions::default()), (1, "15001".to_owned()));
}
