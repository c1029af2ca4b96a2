//! However a log was saved, its verdict is that of the clean file.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use serde_json::Value;

use crate::run::{E4M3, Folder, generate};

const COUNT: usize = 300;

/// Rewrites each line of a clean log from its fields: x, r, y and flags.
fn each_line(clean: &str, line: impl Fn([&str; 4]) -> String) -> String {
    let fields = |text| Vec::from_iter(str::split(text, ' ')).try_into().unwrap();
    clean.lines().map(|text| line(fields(text)) + "\n").collect()
}

fn unpadded(field: &str) -> String {
    format!("{:x}", u32::from_str_radix(field, 16).unwrap())
}

fn text_forms(clean: &str) -> Vec<(&'static str, String)> {
    let commas = clean.replace(' ', ",");
    let questa: String = clean.lines().map(|line| format!("# {line}\n")).collect();
    let reordered = each_line(clean, |[x, r, y, flags]| format!("{flags};{y};ok;{x};{r}"));
    vec![
        ("lower case", clean.to_lowercase()),
        ("0x", each_line(clean, |fields| fields.map(|it| format!("0x{it}")).join(" "))),
        ("Verilog", each_line(clean, |[x, r, y, f]| format!("32'h{x} 16'h{r} 8'h{y} 5'h{f}"))),
        ("unpadded", each_line(clean, |fields| fields.map(unpadded).join(" "))),
        ("wide spaces", each_line(clean, |fields| format!("  {}  ", fields.join("   ")))),
        ("tabs", clean.replace(' ', "\t")),
        ("commas", commas.clone()),
        ("semicolons", clean.replace(' ', ";")),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("BOM", format!("\u{feff}{clean}")),
        ("a title", format!("Nightly run,,,\n,,,\nx,r,y,flags\n{commas}")),
        ("blank rows", clean.replace('\n', "\n\n")),
        ("named columns", format!("Flags;Y;status;X;R\n{reordered}")),
        ("no final newline", clean.trim_end().to_owned()),
        (
            "banners",
            format!("VCD info: dumpfile opened\n{clean}tb.sv:40: $finish called at 30 (1s)\n"),
        ),
        (
            "Questa",
            format!("# vsim -c tb\n# Loading work.tb(fast)\n{questa}# End time: 12:00:01\n"),
        ),
        ("memh words", clean.replace(' ', "_")),
    ]
}

fn encoded_forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(order).collect()
    };
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(clean.as_bytes()).unwrap();
    vec![
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("Windows-1252", [b"R\xe9sultats \xe0 25 \xb0C\n", clean.as_bytes()].concat()),
        ("gzip", gzip.finish().unwrap()),
    ]
}

/// The exit code and the verdict, less what depends on where the lines stand.
fn verdict(folder: &Folder, arguments: &str, input: Vec<u8>) -> (i32, Value) {
    fn forget_lines(value: &mut Value) {
        match value {
            Value::Object(map) => {
                map.retain(|key, _| key != "line" && key != "skipped");
                map.values_mut().for_each(forget_lines);
            }
            Value::Array(items) => items.iter_mut().for_each(forget_lines),
            _ => {}
        }
    }
    let run = folder.vecgen(&format!("check {E4M3} --json {arguments}"), input);
    let mut json = run.json();
    forget_lines(&mut json);
    (run.code, json)
}

fn every_form_agrees(design: &str, code: i32) {
    let folder = Folder::new();
    let clean = generate(design, COUNT, "testfloat");
    let expected = verdict(&folder, "", clean.clone().into());
    assert_eq!((expected.0, &expected.1["vectors"]), (code, &COUNT.into()));

    let ours = ["memh", "csv", "jsonl", "bin"].map(|format| {
        let arguments = format!("gen {design} --suite random --count {COUNT} -o log.{format}");
        folder.vecgen(&arguments, "").gives(0, "");
        (format, folder.read(&format!("log.{format}")))
    });
    let texts = text_forms(&clean).into_iter().map(|(name, text)| (name, text.into()));
    for (name, bytes) in texts.chain(encoded_forms(&clean)).chain(ours) {
        folder.write("log", &bytes);
        assert_eq!(verdict(&folder, "log", Vec::new()), expected, "{name}, from a file");
        assert_eq!(verdict(&folder, "", bytes), expected, "{name}, from a pipe");
    }

    let (got, bare) = verdict(&folder, "", each_line(&clean, |it| it[..3].join(" ")).into());
    let unflagged = verdict(&folder, "--no-flags", clean.into()).1;
    assert_eq!(got, code);
    for key in ["vectors", "mismatches", "flags_checked", "diagnosis"] {
        assert_eq!(bare[key], unflagged[key], "{key}, without flags");
    }
}

#[test]
fn every_form_of_a_right_log_passes() {
    every_form_agrees(E4M3, 0);
}

#[test]
fn every_form_of_a_wrong_log_fails_alike() {
    every_form_agrees(&format!("{E4M3} --flush outputs"), 1);
}

#[test]
fn packed_instructions_are_judged_lane_by_lane() {
    for profile in ["blackwell-e4m3x4", "blackwell-e3m2x4", "blackwell-fp16x2", "rdna4-e4m3"] {
        let (folder, spec) = (Folder::new(), format!("--profile {profile}"));
        let check =
            |design: &str| folder.vecgen(&format!("check {spec}"), generate(design, COUNT, "csv"));
        check(&spec).gives(0, "PASS: 300 vectors");
        check(&format!("{spec} --relu")).gives(1, "Cause: the design matches `relu: true`.");
    }
}
