//! Tells the lines in which a simulator reports the design's own assertion, `$error` or `$fatal`.

/// How Icarus opens such a line.
const OPENINGS: [&str; 2] = ["ERROR: ", "FATAL: "];

/// What Verilator and GHDL have in one.
const WORDS: [&str; 6] = [
    "%Error: ",
    "%Fatal: ",
    "assertion error)",
    "assertion failure)",
    "(report error)",
    "(report failure)",
];

/// What Verilator says of a `unique` or `priority` case that has no match, or two.
pub(crate) const CASE_WORDS: [&str; 4] =
    ["_case, but", "unique case", "priority case", "unique if"];

pub(crate) fn is_error(line: &str) -> bool {
    let is_ours = line.contains("sr_testbench.sv:") || line.contains("sr_testbench.vhd:");
    let is_report =
        OPENINGS.iter().any(|it| line.starts_with(it)) || WORDS.iter().any(|it| line.contains(it));
    is_report && !is_ours
}

pub(crate) fn is_of_a_case(line: &str) -> bool {
    CASE_WORDS.iter().any(|it| line.contains(it))
}

/// The same for `awk`.
pub(crate) fn error_pattern() -> String {
    let openings = OPENINGS.iter().map(|it| format!("^{it}"));
    let words = WORDS.iter().map(|it| it.replace('(', "\\(").replace(')', "\\)"));
    openings.chain(words).collect::<Vec<_>>().join("|")
}
