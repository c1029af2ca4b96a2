//! Reads a random generator's log: a line for each step, with a hex word for each lane.

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use anyhow::{Context, bail, ensure};

/// Gives `each` the words of every step, which have at most `bits` bits, and returns the log's name.
///
/// `-` is standard input. There is at least one step, and all steps have as many words.
pub fn read_words(path: &Path, bits: u32, mut each: impl FnMut(&[u64])) -> anyhow::Result<String> {
    let (name, source): (_, Box<dyn Read + Send>) = if path == Path::new("-") {
        ("standard input".to_owned(), Box::new(io::stdin()))
    } else {
        let file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
        (path.display().to_string(), Box::new(file))
    };
    let text = BufReader::new(sr_vectors::plain_text(source).with_context(|| name.clone())?);

    // The count of words in the first step, and its line.
    let mut first_step = None;
    let mut number = 0;
    for bytes in text.split(b'\n') {
        let bytes = bytes.with_context(|| format!("cannot read {name}"))?;
        // A carriage return alone ends a line too.
        for line in String::from_utf8_lossy(&bytes).trim_end_matches('\r').split('\r') {
            number += 1;
            let words = step(line, bits).with_context(|| format!("{name}, line {number}"))?;
            if words.is_empty() {
                continue;
            }
            let (lanes, first) = *first_step.get_or_insert((words.len(), number));
            ensure!(
                words.len() == lanes,
                "{name}: line {number} has {} words and line {first} has {lanes}; give every step a word for each lane",
                words.len()
            );
            each(&words);
        }
    }
    ensure!(
        first_step.is_some(),
        "{name} has no words; write a line for each step, with a hex word for each lane"
    );
    Ok(name)
}

/// The words of one line; none if it is blank or a comment.
fn step(line: &str, bits: u32) -> anyhow::Result<Vec<u64>> {
    let line = line.trim_start_matches('\u{feff}');
    let data = line.split("//").next().and_then(|rest| rest.split('#').next()).unwrap_or_default();
    let fields = data.split(|c: char| c.is_whitespace() || ",;\"".contains(c));
    fields.filter(|field| !field.is_empty()).map(|field| word(field, bits)).collect()
}

fn word(field: &str, bits: u32) -> anyhow::Result<u64> {
    let lower = field.to_ascii_lowercase().replace('_', "");
    let digits = lower
        .split_once("'h")
        .map_or(lower.strip_prefix("0x").unwrap_or(&lower), |(_, digits)| digits);
    let shown: String = field.chars().take(40).collect();
    if digits.is_empty() || !digits.chars().all(|c| c.is_ascii_hexdigit()) {
        let is_unknown =
            !digits.is_empty() && digits.chars().all(|c| c.is_ascii_hexdigit() || "xz".contains(c));
        ensure!(
            !is_unknown,
            "the word `{shown}` has X or Z digits; log the generator only after its reset"
        );
        bail!(
            "`{}` is no hex word; begin any line that is not a step with #",
            shown.escape_debug()
        );
    }
    let word = u64::from_str_radix(digits, 16)
        .ok()
        .filter(|word| u64::BITS - word.leading_zeros() <= bits);
    word.with_context(|| {
        format!("`{shown}` is wider than {bits} bits; log in hex, and only the bits that the rounder reads")
    })
}
