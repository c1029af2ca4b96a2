//! Spec files as editors save them.

use std::fs;

use sr_spec::{Draft, Spec};

const TEXT: &str =
    "# Größe: 8 bits\r\nTO: E4M3\r\nBits: 16\r\nOverflow: Saturate  # à part\r\nNaN: 0XFF";

#[test]
fn any_encoding_line_end_and_case_gives_the_same_spec() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        TEXT.as_bytes().to_vec(),
        TEXT.replace("\r\n", "\r").into_bytes(),
        marked.as_bytes().to_vec(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        TEXT.chars().map(|latin| latin as u8).collect(),
        // In Shift JIS, this comment has bytes that Windows-1252 leaves undefined.
        [b"# \x81\x40\x8d\x81\n", TEXT.as_bytes()].concat(),
    ];
    let expected: Spec = "{to: e4m3, bits: 16, overflow: saturate, nan: 0xff}".parse().unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in files {
        fs::write(&file, &bytes).unwrap();
        assert_eq!(
            Draft::from_file(&file).and_then(|draft| draft.finish()),
            Ok(expected.clone()),
            "{bytes:x?}"
        );
    }
}

#[test]
fn a_missing_or_empty_file_is_refused() {
    let empty = tempfile::NamedTempFile::new().unwrap();
    assert!(Draft::from_file(&empty).unwrap_err().to_string().contains("the file sets no key"));
    assert!(
        Draft::from_file("absent.yaml")
            .unwrap_err()
            .to_string()
            .starts_with("absent.yaml: cannot read")
    );
}

#[test]
fn a_tab_is_named() {
    let error = Draft::from_yaml("to: e4m3\nlanes:\n\t- r[3:0]\n", "spec").unwrap_err().to_string();
    assert!(error.starts_with("spec:3:") && error.contains("not tabs"), "{error}");
}
