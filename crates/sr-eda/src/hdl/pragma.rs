//! Comments that a synthesis tool obeys and a simulator ignores, in Verilog and in VHDL.
//!
//! Tools differ on which vendors' names they answer to. We take them all, since the design is
//! proved both with its pragmas and without.

const VENDORS: [&str; 14] = [
    "synopsys",
    "synthesis",
    "pragma",
    "cadence",
    "ambit",
    "exemplar",
    "altera",
    "xilinx",
    "synplify",
    "lattice",
    "mentor",
    "magma",
    "verific",
    "$s",
];

/// These put other logic in the place of the code that a simulator reads.
const REPLACING: [&str; 3] = ["read_comments_as_hdl", "map_to_module", "map_to_operator"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pragma {
    /// Synthesis skips what follows.
    TranslateOff,
    TranslateOn,
    /// Promises that some item of a `case` always matches, or that no two ever do.
    Case {
        is_full: bool,
        is_parallel: bool,
    },
    /// One of [`REPLACING`].
    Replacing,
}

impl Pragma {
    /// What a comment asks of synthesis, if anything. Its delimiters may be left on.
    pub(crate) fn of_comment(comment: &str) -> Option<Self> {
        let lowercase = comment.to_lowercase();
        let in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let all: Vec<&str> =
            lowercase.split(|c| !in_word(c)).filter(|word| !word.is_empty()).collect();
        let vendors = all.iter().take_while(|word| VENDORS.contains(word)).count();
        let (vendors, words) = all.split_at(vendors);
        let has_vendor = !vendors.is_empty();

        // Prose may start with any of these words, so a looser spelling must be the whole comment.
        match words {
            ["translate_off" | "synthesis_off", more @ ..] if has_vendor || more.is_empty() => {
                return Some(Self::TranslateOff);
            }
            ["translate_on" | "synthesis_on", more @ ..] if has_vendor || more.is_empty() => {
                return Some(Self::TranslateOn);
            }
            ["translate" | "rtl_synthesis", switch] => return Self::of_switch(switch),
            [switch @ ("off" | "on")] if vendors.last() == Some(&"synthesis") => {
                return Self::of_switch(switch);
            }
            _ if !has_vendor => return None,
            _ => {}
        }
        if words.first().is_some_and(|word| REPLACING.contains(word)) {
            return Some(Self::Replacing);
        }
        let promises = |joined, apart| match words {
            ["case", kinds @ ..] => kinds.contains(&apart),
            ["full_case" | "parallel_case" | "infer_mux", ..] => words.contains(&joined),
            _ => false,
        };
        let (is_full, is_parallel) =
            (promises("full_case", "full"), promises("parallel_case", "parallel"));
        (is_full || is_parallel).then_some(Self::Case { is_full, is_parallel })
    }

    fn of_switch(word: &str) -> Option<Self> {
        match word {
            "off" => Some(Self::TranslateOff),
            "on" => Some(Self::TranslateOn),
            _ => None,
        }
    }
}

#[test]
fn each_vendors_spelling_is_known_and_prose_is_not() {
    let case = |is_full, is_parallel| Some(Pragma::Case { is_full, is_parallel });
    for (comment, pragma) in [
        ("// cadence translate_off\r\n", Some(Pragma::TranslateOff)),
        ("/*pragma synthesis_off*/", Some(Pragma::TranslateOff)),
        ("//SYNOPSYS Translate_On", Some(Pragma::TranslateOn)),
        ("// ambit synthesis off", Some(Pragma::TranslateOff)),
        ("// synthesis translate off", Some(Pragma::TranslateOff)),
        ("-- rtl_synthesis on", Some(Pragma::TranslateOn)),
        ("// synopsys parallel_case full_case", case(true, true)),
        ("// synopsys infer_mux full_case", case(true, false)),
        ("// ambit synthesis case = parallel", case(false, true)),
        ("// synthesis read_comments_as_HDL on", Some(Pragma::Replacing)),
        ("// synthesis on an FPGA needs this", None),
        ("// synthesis would need full_case here", None),
        ("// no translate_off here", None),
        ("// pragma coverage off", None),
        ("// off", None),
    ] {
        assert_eq!(Pragma::of_comment(comment), pragma, "{comment}");
    }
}
