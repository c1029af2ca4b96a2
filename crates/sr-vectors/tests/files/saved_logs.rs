//! Logs as simulators, editors and spreadsheets save them.

use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use sr_spec::Word;
use sr_vectors::{FileFormat, Layout, Reader, Vector};

use crate::common::{e4m3, read, read_e4m3, vector, written};

const CLEAN: &str = "3f880000 8000 39 01\n00000abc 000f 00 03\n";

fn clean() -> Vec<Vector> {
    vec![vector(0x3f88_0000, 0x8000, 0x39, 1), vector(0xabc, 0xf, 0, 3)]
}

#[track_caller]
fn assert_reads(log: impl AsRef<[u8]>, skipped: u64) {
    let reading = read_e4m3(&log);
    let shown = String::from_utf8_lossy(log.as_ref());
    assert_eq!(
        (reading.vectors(), reading.skipped, reading.error),
        (clean(), skipped, None),
        "{shown}"
    );
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn numbers_may_be_spelled_in_many_ways() {
    for log in [
        "3F880000 8000 39 01\nABC F 0 3",
        "0x3f880000 0X8000 0x39 0x1\n0xabc 0xf 0x0 0x3\n",
        "32'h3f88_0000 16'H8000 8'd57 5'b00001\n'habc 16'o17 8'h0 5'h3\n",
        "0003f880000 00008000 039 0001\nabc f 0 3\n",
        "3f88000080003901\n00000abc000f0003\n",
        "64'h3f880000_8000_39_01\n64'h00000abc_000f_00_03\n",
        "t=10 x=3f880000 r=8000 y=39 flags=01\nt=20 y: 0, x: abc, r: f, flags: 3\n",
        "{\"flags\": 1, \"y\": 57, \"r\": \"8000\", \"x\": 1065877504}\n{\"X\":\"0xabc\",\"R\":15,\"Y\":0,\"FLAGS\":3}",
        "3f880000 8000 39 01 // a tie\nabc f 0 3 # tiny\n",
        "3f880000 8000 39 01 OK\nabc f 0 3 \"a 1\"\n",
    ] {
        assert_reads(log, 0);
    }
}

#[test]
fn any_separator_and_line_end_will_do() {
    for separator in ["\t", ",", ";", ", ", "  \t ", " | ", "\",\""] {
        for end in ["\n", "\r\n", "\r", " \n\n", "\n,,,\n", "\r\r\n"] {
            let quote = if separator.contains('"') { "\"" } else { "" };
            let lines =
                CLEAN.lines().map(|line| format!("{quote}{}{quote}", line.replace(' ', separator)));
            let log = lines.collect::<Vec<_>>().join(end);
            assert_reads(&log, 0);
            assert_reads(log + end, 0);
        }
    }
}

#[test]
fn every_format_may_be_encoded_compressed_or_prefixed() {
    for &format in FileFormat::ALL {
        let file = written(&e4m3(), format, &clean());
        assert_reads(&file, 0);
        assert_reads([gzipped(&file[..9]), gzipped(&file[9..])].concat(), 0);
        let Ok(text) = String::from_utf8(file) else { continue };
        assert_reads(text.to_uppercase(), 0);
        assert_reads(text.trim_end(), 0);
        assert_reads(text.lines().map(|line| format!("# {line}\r\n")).collect::<String>(), 0);
        assert_reads([b"R\xe9sum\xe9 \x93run\x94\n", text.as_bytes()].concat(), 1);
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            assert_reads(&marked, 0);
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                let wide: Vec<u8> = marked.encode_utf16().flat_map(bytes).collect();
                assert_reads(gzipped(&wide), 0);
                assert_reads(wide, 0);
            }
        }
    }
}

#[test]
fn named_columns_may_come_in_any_order() {
    for (log, skipped) in [
        ("Run 7 of x and y,,,\n,,,\nFlags,Y,X,R\n01,39,3f880000,8000\n03,00,abc,f\n", 1),
        (",x,r,y,flags\n0,3f880000,8000,39,01\n1,abc,f,0,3\n", 0),
        ("test id;y;note;x;r;flags\nmy 1;39;;3f880000;8000;1\n2;0;\"a;b\";abc;f;3\n", 0),
        ("\ty\tx\tr\tflags\n\t39\t3f880000\t8000\t1\n7\t0\tabc\tf\t3\n", 0),
        (
            "# time  input  random  output  fflags\n# 1.5ns 3f880000 8000 39 01\n# 2ns abc f 0 3\n",
            0,
        ),
        ("x,r,y,flags,result\n3f880000,8000,39,01,PASS\nabc,f,0,3,PASS\n", 0),
        ("x,r,y,flags\n=\"3f880000\",=\"8000\",=\"39\",=\"01\"\nr,x,y,flags\nf,abc,0,3\n", 0),
        ("columns: y x r flags\n39 3f880000 8000 01\n0 abc f 3\n", 0),
        (
            "| x | r | y | flags |\n|---|---|---|---|\n| 3f880000 | 8000 | 39 | 1 |\n| abc | f | 0 | 3 |\n",
            1,
        ),
    ] {
        assert_reads(log, skipped);
    }
}

#[test]
fn banners_are_skipped_and_counted_even_if_they_look_like_hex() {
    for banner in [
        "add 3 files",
        "1 ns",
        "0 errors, 0 warnings",
        "10000000 vectors written",
        "Dec 21 2026",
        "2026-12-21 12:00:00 started",
        "20261221_120000.log",
        "bad seed",
        "100%",
        "@00000010",
        "VCD info: dumpfile tb.vcd opened for output.",
        "- tb.sv:31: Verilog $finish",
        "# ** Note: $finish    : tb.sv(31)",
        "#    Time: 100 ns  Iteration: 0  Instance: /tb",
        "# Errors: 0, Warnings: 0",
        "# 1",
        "# 2021.1",
        "# vsim -c tb -do \"run -all",
        "x = input, r = random word, y = result",
        "x, r, y of the nightly run",
        "input: vectors.memh",
        "{\"tool\": \"mine\"}",
        "sep=;",
        "==========",
    ] {
        let (first, second) = CLEAN.split_once('\n').unwrap();
        assert_reads(format!("{banner}\n{first}\n{banner}\n{second}{banner}\n"), 3);
    }
}

#[test]
fn a_header_is_found_below_banners_and_skipped_lines_are_named() {
    let file =
        [b"# vsim tb\n\nIcarus Verilog 11\n", &written(&e4m3(), FileFormat::Memh, &clean())[..]]
            .concat();
    let reader = Reader::new(Cursor::new(file), "log").unwrap();
    assert_eq!(reader.header().unwrap().spec, e4m3());
    let mut records = reader.records(Layout::results(&e4m3()));
    assert_eq!(records.by_ref().map(|record| record.unwrap().line).collect::<Vec<_>>(), [11, 12]);
    let note = "skipped 2 lines that are not vectors (the first is line 1: `# vsim tb`)";
    assert_eq!(records.skipped_note().unwrap(), note);
}

#[test]
fn unknown_digits_are_marked() {
    let log =
        "0 0 xx 00\n0 0 3Z 00\n0 0 0x 00\n0 0 8'b0000x000 00\n0 0 UU 00\n0 0 00 0X\n0 0 0x0 00\n";
    let marks: Vec<_> =
        read_e4m3(log).records.iter().map(|it| (it.y_unknown, it.flags_unknown)).collect();
    assert_eq!(marks, [[(true, false); 5].as_slice(), &[(false, true), (false, false)]].concat());

    let fp16 = Layout::new(32, 0, 16);
    assert!(read("00000000 0x00 00\n", fp16).records[0].y_unknown);
    assert!(!read("0x0 0x00 0x0\n", fp16).records[0].y_unknown);
}

#[test]
fn a_layout_says_which_fields_are_needed() {
    let fields = |log: &str, layout| {
        let reading = read(log, layout);
        assert_eq!(reading.error, None, "{log}");
        let last = reading.records.last().unwrap();
        (last.r.map(Word::low_u32), last.y.low_u32(), last.flags.map(|flags| flags.bits()))
    };
    assert_eq!(fields("1 2 3\n", Layout::results(&e4m3())), (Some(2), 3, None));
    assert_eq!(fields("3f880000 8000\n3f880000 2", Layout::inputs(&e4m3())), (Some(2), 0, None));
    assert_eq!(fields("1 2 3\n", Layout::new(32, 0, 8)), (None, 2, Some(3)));
    let open = Layout::new(32, 256, 8).with_optional_r();
    assert_eq!(fields("1 2\n", open), (None, 2, None));
    assert_eq!(fields("1 2 3\n", open), (Some(2), 3, None));
    assert_eq!(fields("x y flags\n1 2 3\n", open), (None, 2, Some(3)));

    let mut records =
        Reader::new(&b"1 2 3\n1 00002 3\n1 002 3\n"[..], "log").unwrap().records(open);
    assert_eq!((records.by_ref().count(), records.r_digits()), (3, 5));
}
