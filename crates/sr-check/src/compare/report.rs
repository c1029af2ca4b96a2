//! A verdict as text, with the answer first and all of it on one screen; and as a web page.

use std::fmt;

use minijinja::{Environment, context};
use sr_spec::{Role, UnitKind};

use super::{
    advice::Advice,
    mismatch::Mismatch,
    verdict::{Group, Verdict},
};
use crate::diagnose::{Class, Map};

impl Verdict {
    /// The report, with `hints` after the cause or the failure summary. It has no trace.
    pub fn report(&self, hints: &[String]) -> String {
        let mut lines = vec![self.heading()];
        lines.extend(
            self.diagnosis.iter().map(|diagnosis| diagnosis.to_string().trim_end().to_owned()),
        );
        lines.extend(self.scale_or_elements());
        lines.extend(self.would_pass_under.iter().map(Advice::to_string));
        lines.extend_from_slice(hints);
        if let Some(first) = &self.first {
            lines.extend([String::new(), self.class_table()]);
            lines.push(format!("\nThe first wrong vector{}:\n{}", place(first), first.summary()));
        }
        lines.extend(self.closing_lines());
        lines.join("\n") + "\n"
    }

    /// The first wrong vector and the simplest of each class, each with the model's trace.
    pub fn traces(&self) -> String {
        self.examples().map(|(title, mismatch)| format!("\n{title}:\n{mismatch}")).collect()
    }

    fn examples(&self) -> impl Iterator<Item = (String, &Mismatch)> {
        let first = self
            .first
            .iter()
            .map(|first| (format!("The first wrong vector{}", place(first)), first));
        let is_other = |group: &&Group| {
            self.first.as_ref().is_none_or(|first| first.got != group.simplest.got)
        };
        first.chain(self.classes.iter().filter(is_other).map(
            |Group { class, simplest, .. }| {
                (format!("The simplest of class `{class}`{}", place(simplest)), simplest)
            },
        ))
    }

    fn heading(&self) -> String {
        let Self { vectors, mismatches, .. } = self;
        let checked = format!("{vectors} vector{}", if *vectors == 1 { "" } else { "s" });
        match (mismatches, &self.incomplete) {
            (0, None) if self.simulator_error.is_some() => {
                format!("FAIL: {checked} right, but the simulator reports an error")
            }
            (0, None) => format!("PASS: {checked} checked, all right"),
            (0, Some(_)) => format!("FAIL: {checked} right, but some are missing"),
            _ => format!("FAIL: {mismatches} of {checked} wrong"),
        }
    }

    /// For a block that finds its scale, in how many of the wrong vectors that is wrong.
    fn scale_or_elements(&self) -> Option<String> {
        let count = |class| {
            self.classes.iter().find(|group| group.class == class).map_or(0, |group| group.count)
        };
        let scales = count(Class::Scale);
        let elements = self.mismatches - scales - count(Class::FlagsOnly) - count(Class::Unknown);
        self.spec.signature().with_role(Role::Scale).filter(|_| scales + elements > 0)?;
        Some(match (scales, elements) {
            (0, _) if count(Class::Unknown) == 0 => {
                format!("Every scale is right; an element is wrong in {elements} of the vectors.")
            }
            _ if scales == self.mismatches => {
                "The scale is wrong in all the vectors that fail.".to_owned()
            }
            _ => format!(
                "The scale is wrong in {scales} of the vectors; in {elements} it is right, and an element is wrong."
            ),
        })
    }

    /// A line for each class, with its simplest vector.
    fn class_table(&self) -> String {
        let digits = self.mismatches.to_string().len();
        let number = match self.spec.kind() {
            UnitKind::Converter => "the input",
            UnitKind::Operation(_) | UnitKind::Dot => "the exact result",
            UnitKind::Block(_) => "the scaled element",
        };
        let meaning = |class: Class| class.meaning().replace("the input", number);
        let width = self.classes.iter().map(|group| meaning(group.class).len()).max().unwrap_or(0);
        let line = |Group { class, count, simplest }: &Group| {
            let (meaning, example) = (meaning(*class), simplest.brief());
            format!("\n  {count:digits$}  {class:10}  {meaning:width$}  {example}")
        };
        format!("Wrong vectors by class:{}", self.classes.iter().map(line).collect::<String>())
    }

    /// The spec, what the log lacks, and the scope.
    fn closing_lines(&self) -> Vec<String> {
        let mut lines = vec![format!("spec: {}", self.spec)];
        lines.extend(self.incomplete.iter().map(|what| format!("incomplete: {what}")));
        lines.extend(self.simulator_error.iter().map(|error| format!("error: {error}")));
        lines.extend(self.scope.lines());
        lines
    }
}

fn place(mismatch: &Mismatch) -> String {
    match mismatch.got.line {
        0 => String::new(),
        line => format!(", line {line}"),
    }
}

/// Its [report](Verdict::report).
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report(&[]))
    }
}

/// A self-contained page for a `report`, whose first line is its heading. With the `verdict` that
/// the report tells of, the page has a map of the mismatches, and their traces folded away.
// Inlined, the template's generic code is compiled with the commands, which are not optimised.
#[inline]
pub fn html_page(report: &str, verdict: Option<&Verdict>) -> String {
    let (heading, text) = report.split_once('\n').unwrap_or((report, ""));
    let map = verdict.and_then(|verdict| Map::new(&verdict.spec, verdict.diagnosis.as_ref()?));
    let traces = verdict.into_iter().flat_map(Verdict::examples);
    let traces = traces.map(|(title, mismatch)| context! { title, text => mismatch.to_string() });
    let page = context! { heading, text, map, traces => traces.collect::<Vec<_>>() };
    // The name's extension turns on HTML escaping.
    let page = Environment::new().render_named_str("page.html", include_str!("page.html"), page);
    page.expect("the template is fixed, and a test renders it")
}
