//! Files that must not be read as if they were whole.

use std::{
    io::{Cursor, Read, Write, repeat},
    ops::Range,
};

use flate2::{Compression, write::GzEncoder};
use sr_vectors::{FileFormat, Header, Layout, Reader, Vector, Writer};

use crate::common::{e4m3, read, read_e4m3, vector, written};

const GOOD: &str = "3f880000 8000 39 01\n";

#[track_caller]
fn assert_refused(log: impl AsRef<[u8]>, words: &[&str]) {
    let shown = String::from_utf8_lossy(log.as_ref());
    let error = read_e4m3(&log).error.unwrap_or_else(|| panic!("it was read: {shown}"));
    assert!(words.iter().all(|word| error.contains(word)), "{shown}: {error}");
}

fn vectors() -> Vec<Vector> {
    vec![
        vector(0x3f80_0000, 0x8000, 0x38, 0),
        vector(0, 0, 0, 0),
        vector(0xffab_cdef, 0xffff, 0x7f, 0x10),
    ]
}

#[test]
fn a_log_with_no_vector_is_an_error() {
    for log in ["", "\n\n", "x,r,y,flags\n", "// nothing\n", "\u{feff}"] {
        assert_refused(log, &["log: no vectors found", "`x r y [flags]`"]);
    }
    assert_refused("Simulation failed\n", &["no vectors found", "line 1: `Simulation failed`"]);
}

#[test]
fn a_damaged_line_is_named_wherever_it_stands() {
    for (line, cause) in [
        ("3f880000 8000", "cut short"),
        ("3f88", "cut short"),
        ("ff", "cut short"),
        ("3f880000_8000_39_0", "flags is cut short"),
        ("3f880000_80000_39_01", "r is too wide"),
        ("3f880000 8000 39 01 02", "too many fields"),
        ("13f880000 8000 39 01", "wider than its 32 bits"),
        ("3f880000 18000 39 01", "wider than its 16 bits"),
        ("3f880000 8000 139 01", "wider than its 8 bits"),
        ("3f880000 8000 39 20", "wider than its 5 bits"),
        ("3f880000 8000 4'h39 01", "wider than its 4 bits"),
        ("3f880000 8000 3g 01", "y is `3g`"),
        ("0 0 -1 0", "y is `-1`"),
        ("3f88g000 8000 39 01", "x is `3f88g000`"),
        ("3f88g000_8000_39_01", "not hex"),
        ("40000000 8000 NaN 01", "y is `NaN`"),
        ("Starting3f880000 8000 39 01", "not hex"),
        ("3f880000\u{a0}8000\u{a0}39\u{a0}01", "not hex"),
        ("3f880000,,39,01", "a field is empty"),
        ("xxxxxxxx xxxx xx xx", "X or Z"),
        ("x x x x", "X or Z"),
        ("3f880000 z000 39 01", "X or Z"),
        ("\0\0\0\0 8000 39 01", "NUL"),
        ("x=3f880000 r=8000", "cut short"),
        ("{\"x\":\"0x3f880000\",\"r\":\"0x8000\",\"y\":\"0x39\"", "cut short"),
        ("{\"x\":\"0\",\"r\":\"0\",\"y\":1e00}", "hex in quotes"),
        ("{\"x\":\"0\",\"r\":\"0\",\"y\":\"0\",\"y\":\"1\"}", "y twice"),
        ("3f880000,1.00E+00,39,01", "spreadsheet"),
        ("3,88E+12;8000;39;1", "spreadsheet"),
    ] {
        for before in [0, 1, 700] {
            let log = format!("\n\n{}{line}\n{GOOD}", GOOD.repeat(before));
            assert_refused(log, &[&format!("log, line {}:", before + 3), cause]);
        }
    }
}

/// Lines of one form are read by another path, which has a loop for each count of digits.
#[test]
fn a_wrong_digit_is_found_in_a_run_of_lines_whatever_its_field_has() {
    for digits in 1..=8 {
        let line = |x: &str| format!("x={x} r=8000 y=00 flags=03\n");
        let good = "1".repeat(digits);
        for (place, wrong) in
            (0..digits).flat_map(|place| ["g", "G", "q"].map(|wrong| (place, wrong)))
        {
            let mut damaged = good.clone();
            damaged.replace_range(place..=place, wrong);
            let run = line(&good).repeat(700);
            assert_refused(format!("{run}{}{run}", line(&damaged)), &["log, line 701:"]);
        }
    }
}

/// `log` with `stray` in each place inside `field`, which it has once: added, and in a digit's place.
fn with_a_stray(log: &str, field: &str, stray: char) -> Vec<String> {
    let start = log.find(field).unwrap();
    let added = (1..field.len()).map(|place| start + place..start + place);
    let swapped = (1..field.len() - 1).map(|place| start + place..start + place + 1);
    let damaged = |span: Range<usize>| format!("{}{stray}{}", &log[..span.start], &log[span.end..]);
    added.chain(swapped).map(damaged).collect()
}

#[test]
fn a_number_that_a_stray_byte_splits_is_refused() {
    let never_separators = "`^~\\&\x01\x7f";
    // An underscore may stand in any number.
    let punctuation = (' '..='~').filter(|byte| !byte.is_alphanumeric() && *byte != '_');
    let punctuation: String = punctuation.chain(never_separators.chars()).collect();
    for (log, strays) in [
        ("x=40000000 r=0000 y=40\nx=3f880000 r=8123 y=39\n", &punctuation[..]),
        ("x=3f880000 r=8123 y=39\nx=40000000 r=0000 y=40\n", &punctuation),
        ("SB x=40000000 r=0000 got=40 id=6\nSB x=3f880000 r=8123 got=39 id=7\n", &punctuation),
        ("in=0x40000000 rnd=0x0000 out=0x40\nin=0x3f880000 rnd=0x8123 out=0x39\n", &punctuation),
        ("id,x,r,y\n6,40000000,0000,40\n7,3f880000,8123,39\n", &punctuation),
        ("40000000 0000 40 00\n3f880000 8123 39 01\n", never_separators),
    ] {
        assert_eq!(read_e4m3(log).records.len(), 2);
        for field in ["3f880000", "8123", "39"] {
            for damaged in strays.chars().flat_map(|stray| with_a_stray(log, field, stray)) {
                assert_refused(damaged, &["line"]);
            }
        }
    }
    let advice = "--pattern 'x={x}#{_} r={r} y={y}'";
    assert_refused("x=0 r=0 y=0\nx=3#880000 r=8000 y=00\n", &["`3#880000` could be x", advice]);
}

#[test]
fn a_short_number_beside_a_count_is_not_taken_for_a_split_one() {
    for log in [
        "1234567 0 8000 00\n",
        "x=0 r=8000 y=0@0\n",
        "1234567:0 8000 00\n1234568:3f880000 8000 39\n",
    ] {
        let reading = read_e4m3(log);
        assert_eq!((reading.vectors()[0], reading.error), (vector(0, 0x8000, 0, 0), None));
    }
}

#[test]
fn flags_are_on_every_line_or_on_none() {
    assert_refused(format!("{GOOD}3f880000 8000 39\n"), &["line 2", "no flags, but line 1 has"]);
    assert_refused(format!("3f880000 8000 39\n{GOOD}"), &["line 2", "line 1 has not"]);
}

#[test]
fn rows_must_fit_their_names() {
    assert_refused("x,r,y,flags\n0,0,0\n", &["line 2", "cut short"]);
    assert_refused("x,r,y,flags\n0,0,,0\n", &["line 2", "no y"]);
    assert_refused("x,r,y,flags\n,0,0,0\n", &["line 2", "no x"]);
    assert_refused("x,r,y\n0,0,0,0\n", &["line 2", "more fields than there are names"]);
    assert_refused("x,y,flags\n0,0,0\n", &["line 1", "no column is named `r`"]);
    assert_refused("r,y,flags\n0,0,0\n", &["line 1", "no column is named `x`"]);
    assert_refused("x,r,y,y\n0,0,0,0\n", &["line 1", "two columns stand for y"]);
    assert_refused("note;x;r;y\nfirst;3,88E+12;0;0\n", &["line 2", "spreadsheet", "`3,88E+12`"]);
}

#[test]
fn a_file_with_a_header_cannot_be_cut_anywhere() {
    for format in [FileFormat::Memh, FileFormat::Bin] {
        for count in [1, 3] {
            let file = written(&e4m3(), format, &vectors()[..count]);
            for length in 0..file.len() - usize::from(format == FileFormat::Memh) {
                assert_refused(&file[..length], &[]);
            }
        }
    }
    let file = written(&e4m3(), FileFormat::Memh, &vectors());
    let reader = Reader::new(Cursor::new(file[..file.len() - 20].to_vec()), "log").unwrap();
    let error = reader.records(Layout::results(&e4m3())).find_map(Result::err).unwrap();
    assert!(error.is_incomplete() && error.to_string().contains("promises 3 vectors, but only 2"));
}

#[test]
fn a_file_without_one_cannot_be_cut_within_a_line() {
    let header = Header::new(&e4m3(), "test", 3);
    let mut purposeful = Writer::with_purposes(Vec::new(), FileFormat::Csv, &header).unwrap();
    vectors().iter().for_each(|vector| purposeful.write_with_purpose(vector, "a tie").unwrap());
    let [csv, jsonl, testfloat] = [FileFormat::Csv, FileFormat::Jsonl, FileFormat::Testfloat]
        .map(|format| written(&e4m3(), format, &vectors()));
    let literals = "32'h3f800000 16'h8000 8'h38 5'h00\n".repeat(2).into_bytes();
    let labels = "x=3f800000 r=8000 y=38 flags=00\n".repeat(2).into_bytes();
    // The first vector of a bare log has none before it to show what is missing.
    for (file, whole_lines) in [
        (csv, 1),
        (jsonl, 0),
        (purposeful.finish().unwrap(), 2),
        (testfloat, 1),
        (literals, 1),
        (labels, 1),
    ] {
        let lines = file.split_inclusive(|&byte| byte == b'\n');
        let start: usize = lines.take(whole_lines).map(<[u8]>::len).sum();
        for length in (start + 1..file.len()).filter(|&at| !file[at - 1..=at].contains(&b'\n')) {
            assert_refused(&file[..length], &[]);
        }
    }
}

#[test]
fn a_cut_field_of_unknown_width_is_told_by_the_lines_before_it() {
    let reading = read("3f880000 8000 39\n3f880000 8000 3", Layout::new(256, 256, 256));
    assert!(reading.error.unwrap().contains("line 2"));
}

#[test]
fn a_cut_archive_or_character_is_an_error() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(GOOD.repeat(9).as_bytes()).unwrap();
    let archive = encoder.finish().unwrap();
    for length in 0..archive.len() {
        let reader = Reader::new(Cursor::new(archive[..length].to_vec()), "log");
        let records = reader.and_then(|reader| reader.records(Layout::results(&e4m3())).collect());
        assert!(records.map(|_: Vec<_>| ()).is_err(), "{length}");
    }
    let wide: Vec<u8> = GOOD.repeat(2).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(&wide[..2 * GOOD.len() + 1], &["UTF-16"]);
}

#[test]
fn each_of_several_headers_is_held_to_its_count_and_spec() {
    for format in [FileFormat::Memh, FileFormat::Bin] {
        let file = written(&e4m3(), format, &vectors());
        let twice = read_e4m3(file.repeat(2));
        assert_eq!((twice.records.len(), twice.error), (6, None));
        let other = written(&e4m3().with("relu", "true").unwrap(), format, &vectors());
        assert_refused([file, other].concat(), &["another spec"]);
    }
    let memh = written(&e4m3(), FileFormat::Memh, &vectors());
    assert_refused([&memh[..memh.len() - 20], &memh].concat(), &["promises 3 vectors"]);
    let bin = written(&e4m3(), FileFormat::Bin, &vectors());
    assert_refused([&bin[..], &[0; 8]].concat(), &["more bytes follow"]);
    assert!(read(&bin, Layout::new(32, 8, 8)).error.unwrap().contains("record 1: r = 0x8000"));
    assert!(read(&bin, Layout::new(32, 0, 8)).error.unwrap().contains("`x r y [flags]`"));
}

#[test]
fn an_endless_line_or_a_huge_header_is_refused() {
    let error = Reader::new(repeat(b'0'), "log").unwrap_err().to_string();
    assert!(error.contains("line 1") && error.contains("1 MiB"), "{error}");
    let error = Reader::new(b"\x89SRVEC\r\n\xff\xff\xff\xff".chain(repeat(0)), "log").unwrap_err();
    assert!(error.to_string().contains("64 KiB"));
}
