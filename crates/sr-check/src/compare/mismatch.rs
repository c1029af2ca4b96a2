//! One wrong vector, beside the model's result and its trace.

use std::fmt;

use serde::{Serialize, Serializer};
use sr_hw::Datapath;
use sr_spec::{Flags, Outcome, Spec, Unit, Word};
use sr_vectors::{Entry, Record, Vector};

use super::{
    options::{Difference, Options},
    tally::Finding,
};

/// A vector that a design got wrong. It prints both results and the model's trace.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mismatch {
    /// What the design was given, and what it gave. Line 0 stands for no line.
    pub record: Record,
    /// What the model gives.
    pub expected: Outcome,
    /// For an instruction with several lanes, the lowest whose result is wrong.
    pub lane: Option<usize>,
    /// The same for any unit: what the design was given, and what it gave.
    pub got: Entry,
    /// The same inputs, with the model's outputs.
    pub want: sr_spec::Row,
    pub(super) spec: Spec,
    pub(super) trace: String,
}

impl Mismatch {
    /// Sets `got` beside the model of `spec`.
    ///
    /// # Panics
    /// If it has another signature than the spec.
    pub fn of_entry(spec: &Spec, got: Entry) -> Self {
        let want = Datapath::new(spec).complete(&got.row);
        let difference = Options::default().difference(&want, &got.row, &got.absent);
        let difference =
            difference.filter(|_| got.unknown.is_empty()).unwrap_or(Difference::Unknown);
        Self::of_finding(spec, Finding { got, want, difference })
    }

    pub(super) fn of_finding(spec: &Spec, Finding { got, want, difference }: Finding) -> Self {
        let lane = match difference {
            Difference::Lane { field, lane } if want.signature()[field].lanes() > 1 => Some(lane),
            _ => None,
        };
        let whole = Datapath::new(spec).trace(&want);
        let trace = lane.and_then(|lane| whole.lane(lane)).unwrap_or(whole).to_string();
        let (record, expected) = (got.record(), Vector::of_row(&want).outcome());
        Self { record, expected, lane, got, want, spec: spec.clone(), trace }
    }

    fn x_hex(&self) -> String {
        hex(self.record.x, self.spec.x_bits())
    }

    fn r_hex(&self) -> Option<String> {
        self.record.r.filter(|_| self.spec.r_bits() > 0).map(|r| hex(r, self.spec.r_bits()))
    }

    /// Each lane's value, in the order of the hex digits.
    fn values(&self, value: impl Fn(usize) -> f64) -> String {
        let lanes = (0..self.spec.lane_count()).rev().map(|lane| format!("{:?}", value(lane)));
        lanes.collect::<Vec<_>>().join(", ")
    }

    fn result_text(&self, y: Word) -> String {
        let values = self.values(|lane| self.spec.target().decode(self.spec.lane_result(y, lane)));
        format!("{} ({values})", hex(y, self.spec.y_bits()))
    }
}

const UNKNOWN: &str = "X or Z";

fn hex(word: Word, bits: u32) -> String {
    format!("0x{word:0digits$x}", digits = bits.div_ceil(4) as usize)
}

fn flags_hex(flags: Flags) -> String {
    hex(flags.bits().into(), Flags::WIDTH)
}

fn or_unknown(is_unknown: bool, text: String) -> String {
    if is_unknown { UNKNOWN.to_owned() } else { text }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { record, expected, spec, .. } = self;
        let inputs = self.values(|lane| spec.source().decode(spec.lane_input(record.x, lane)));
        let r = self.r_hex().map(|r| format!("  r = {r}")).unwrap_or_default();
        writeln!(f, "  input     x = {} ({inputs}){r}", self.x_hex())?;

        let flags_text = |flags| format!("{} ({flags})", flags_hex(flags));
        let expected_y = self.result_text(expected.y);
        let got_y = or_unknown(record.y_unknown, self.result_text(record.y));
        let width = expected_y.len().max(got_y.len());
        writeln!(f, "  expected  y = {expected_y:width$}  flags = {}", flags_text(expected.flags))?;
        match record.flags.map(|flags| or_unknown(record.flags_unknown, flags_text(flags))) {
            Some(flags) => writeln!(f, "  got       y = {got_y:width$}  flags = {flags}\n")?,
            None => writeln!(f, "  got       y = {got_y}\n")?,
        }

        if let Some(lane) = self.lane {
            writeln!(f, "  lane {lane} is the lowest wrong lane:")?;
        }
        self.trace.lines().try_for_each(|line| writeln!(f, "{}", format!("  {line}").trim_end()))
    }
}

/// With hex as `0x…` text, as in the vector files.
impl Serialize for Mismatch {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { record, expected, spec, .. } = self;
        serde_json::json!({
            "line": (record.line > 0).then_some(record.line),
            "x": self.x_hex(),
            "r": self.r_hex(),
            "expected": {"y": hex(expected.y, spec.y_bits()), "flags": flags_hex(expected.flags)},
            "got": {
                "y": or_unknown(record.y_unknown, hex(record.y, spec.y_bits())),
                "flags": record.flags.map(|got| or_unknown(record.flags_unknown, flags_hex(got))),
            },
            "lane": self.lane,
            "trace": self.trace,
        })
        .serialize(serializer)
    }
}
