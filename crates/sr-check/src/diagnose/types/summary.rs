//! What a design does: a spec, and the few regions in which it does something else.

use std::fmt;

use serde::Serialize;
use sr_spec::Spec;

use super::fault::Fault;

/// The closest spec, with at most five deviations. Checked against that spec, the log has as many wrong
/// vectors as the deviations count, and `unexplained` more.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The spec that the design follows but for the deviations.
    pub spec: Spec,
    /// The deviations, results before flags.
    pub exceptions: Vec<Exception>,
    /// How many vectors neither the spec nor a deviation gives.
    pub unexplained: u64,
    /// Whether some vector is unexplained, or some deviation is tentative.
    pub partial: bool,
    /// How the spec differs from the one that the log was checked against, as predicates.
    #[serde(skip)]
    pub(crate) differences: Vec<String>,
    /// How the unexplained vectors are wrong.
    pub(crate) residue: Residue,
}

/// Plain facts about the vectors that nothing explains. Each is counted once.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct Residue {
    /// Those whose result is as predicted.
    pub flags_only: u64,
    pub sign_of_zero: u64,
    pub one_ulp: u64,
    pub more_ulps: u64,
    /// Those with a NaN, an infinity, X or Z on one side, or a wrong scale.
    pub others: u64,
    /// The greatest error among finite results.
    pub max_ulps: u64,
    /// The simplest of them all.
    pub example: String,
}

impl Residue {
    /// Counts a vector, by the error in ulps of each wrong result that has one.
    pub fn add(&mut self, errors: impl Iterator<Item = Option<u64>>) {
        let Some(errors) = errors.collect::<Option<Vec<_>>>() else {
            self.others += 1;
            return;
        };
        let worst = errors.into_iter().max();
        self.max_ulps = self.max_ulps.max(worst.unwrap_or(0));
        match worst {
            None => self.flags_only += 1,
            Some(0) => self.sign_of_zero += 1,
            Some(1) => self.one_ulp += 1,
            Some(_) => self.more_ulps += 1,
        }
    }

    pub fn count(&self) -> u64 {
        self.flags_only + self.sign_of_zero + self.one_ulp + self.more_ulps + self.others
    }

    fn text(&self) -> String {
        let kinds = [
            (self.one_ulp, "off by 1 ulp".to_owned()),
            (self.more_ulps, format!("off by up to {} ulps", self.max_ulps)),
            (self.sign_of_zero, "with the wrong zero".to_owned()),
            (self.others, "with no error in ulps to give".to_owned()),
            (self.flags_only, "wrong only in the flags".to_owned()),
        ];
        let present = kinds.iter().filter(|(count, _)| *count > 0);
        present.map(|(count, kind)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
    }
}

/// A region of inputs, and what the design does there. No vector of the log contradicts it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Exception {
    /// How many vectors it explains that the summary's spec does not give.
    pub count: u64,
    /// The region and the behaviour together.
    pub description: String,
    /// The region, such as `a NaN input`.
    pub region: String,
    /// What the design does there, such as `gives 7c00 (infinity)`.
    pub behaviour: String,
    /// One such case, as in `7fc00000 → 7c00, not 7e00`.
    pub example: String,
    /// Whether the log holds too little of it to rule out chance.
    pub tentative: bool,
    /// Whether it says only where the design is wrong, and not what it gives there.
    #[serde(skip)]
    pub(crate) only_locates: bool,
}

impl Exception {
    pub(crate) fn new(count: u64, region: String, behaviour: String, example: String) -> Self {
        let description = format!("{region}: {behaviour}");
        Self {
            count,
            description,
            region,
            behaviour,
            example,
            tentative: false,
            only_locates: false,
        }
    }

    /// Takes in the words of a deviation that acts only on vectors which this one counts.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.behaviour += &format!("; and for {}, {}", other.region, other.behaviour);
        self.description = format!("{}: {}", self.region, self.behaviour);
        self.tentative |= other.tentative;
        self.only_locates |= other.only_locates;
    }

    /// Whether a summary that has it can be taken to predict other vectors.
    pub(crate) fn predicts(&self) -> bool {
        !self.tentative && !self.only_locates
    }
}

impl Account {
    /// One that explains none of the `mismatches` against `spec`.
    pub(crate) fn of_nothing(spec: Spec, mismatches: u64) -> Self {
        Self {
            spec,
            exceptions: Vec::new(),
            unexplained: mismatches,
            partial: true,
            differences: Vec::new(),
            residue: Residue::default(),
        }
    }

    /// How many vectors have a result that it does not give.
    pub(crate) fn unexplained_results(&self) -> u64 {
        self.unexplained - self.residue.flags_only
    }

    pub(crate) fn says_anything(&self) -> bool {
        !self.exceptions.is_empty() || !self.differences.is_empty()
    }

    /// A line for each deviation and for what is left, and whether that is the whole log.
    pub(crate) fn table(&self) -> String {
        /// A longer line puts its example on the next.
        const WIDTH: usize = 100;
        let counts =
            self.exceptions.iter().map(|deviation| deviation.count).chain([self.unexplained]);
        let digits = counts.max().unwrap_or(0).to_string().len();
        let mut lines = Vec::new();
        let mut add = |count: u64, subject: &str, parts: [&str; 2]| {
            let mut line = format!("  {count:digits$}  {subject}");
            for part in parts.into_iter().filter(|part| !part.is_empty()) {
                if line.chars().count() + 3 + part.chars().count() > WIDTH {
                    lines.push(std::mem::replace(&mut line, " ".repeat(digits + 3)));
                }
                line += &format!("   {part}");
            }
            lines.push(line);
        };
        for Exception { count, region, behaviour, example, .. } in &self.exceptions {
            add(*count, region, [behaviour, example]);
        }
        if self.unexplained > 0 {
            add(self.unexplained, "unexplained", [&self.residue.text(), &self.residue.example]);
        }
        if !self.says_anything() && self.unexplained > 0 {
            return lines.join("\n") + "\n";
        }
        lines.push(String::from(match (self.partial, self.unexplained) {
            (false, _) => "That accounts for the whole log.",
            (true, 0) if self.exceptions.iter().all(|deviation| !deviation.tentative) => {
                "This summary is partial: it fits the log, but does not predict the wrong codes."
            }
            (true, 0) => {
                "This summary is partial: it fits the log, but on too few vectors to be sure of."
            }
            (true, _) => "This summary is partial.",
        }));
        lines.join("\n") + "\n"
    }
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.differences[..] {
            [] => write!(f, "The design follows the spec, except:\n{}", self.table()),
            differences => {
                write!(f, "The design {}, except:\n{}", differences.join(" and "), self.table())?;
                writeln!(f, "The closest spec: {}", self.spec)
            }
        }
    }
}

/// One way to get every vector of a log.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// The cause, as a clause.
    pub description: String,
    /// The spec that the design follows, if it is not the one that it was checked against.
    pub spec: Option<Spec>,
    /// The known faults that the design has.
    pub faults: Vec<Fault>,
}
