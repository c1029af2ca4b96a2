//! Advice as JSON, as text and as a plot.

use serde_json::{Value, json};
use sr_spec::Rule;

use crate::{
    Rounding,
    advice::{Advice, Row, Trial, bias, figures},
    cli::{
        chart::{self, Line, Panel},
        console,
        table::{self, Table, number},
    },
    study::ErrorPoint,
};

/// What was asked.
pub struct Subject {
    /// As `The sum of 6000 terms in fp16`.
    pub title: String,
    /// Sentences on what was measured, and how.
    pub method: String,
    /// The same as an object of JSON.
    pub keys: Value,
    /// The spec's own rounding.
    pub rounding: Rounding,
}

pub struct Report {
    pub subject: Subject,
    pub advice: Advice,
    pub max_bias: f64,
    /// An entry for each of the advice's rows.
    pub cells: Vec<Option<u64>>,
}

impl Report {
    pub fn to_json(&self) -> Value {
        let advice = &self.advice;
        let mut rows: Vec<_> = advice.rows.iter().zip(self.cells.iter().copied()).collect();
        // Ideal SR stays last.
        let before_ideal = rows.len() - 1;
        rows.splice(before_ideal..before_ideal, advice.rivals.iter().map(|row| (row, None)));
        let row = |(row, cells): (&Row, Option<u64>)| {
            let keys = json!({
                "rule": row.rounding.rule().name(),
                "bits": row.rounding.bits(),
                "bounds": row.bounds,
                "cells": cells,
            });
            table::merged([keys, measurement(row.measured)])
        };
        let words = |trial: &Trial| {
            json!({
                "bits": trial.rounding.bits(),
                "own": measurement(Some(trial.own_words)),
                "ideal": measurement(Some(trial.ideal_words)),
                "harmful": trial.is_harmful,
            })
        };
        let measured = advice.rows[0].measured;
        let keys = json!({
            "kappa": measured.map_or(1.0, |measured| measured.kappa),
            "runs": measured.map_or(0, |measured| measured.runs),
            "max_bias": self.max_bias,
            "rule_of_thumb": advice.rule_of_thumb,
            "recommended": advice.recommended,
            "reason": advice.reason,
            "comparisons": advice.comparisons,
            "words": advice.trial.as_ref().map(words),
            "rows": rows.into_iter().map(row).collect::<Vec<_>>(),
        });
        table::merged([self.subject.keys.clone(), keys])
    }

    pub fn to_text(&self) -> String {
        let Self { subject, advice, .. } = self;
        let mut answers =
            vec![format!("Recommended: r = {}. {}", advice.recommended, advice.reason)];
        answers.extend(advice.comparisons.iter().cloned());
        answers.extend(advice.trial.as_ref().map(verdict_on_words));
        let is_measured = advice.rows[0].measured.is_some();
        let table = if is_measured { self.measurements() } else { self.bounds() };
        format!(
            "{}\n{}\n{}\nRule of thumb: r = ceil(log2(n) / 2) = {}.\n",
            answers.iter().map(|answer| console::paragraph(answer)).collect::<String>(),
            console::paragraph(&format!("{}. {}", subject.title, subject.method)),
            table.render(),
            advice.rule_of_thumb,
        )
    }

    /// Each rival rule, with its rows.
    fn rivals(&self) -> impl Iterator<Item = (Rule, &[Row])> {
        let by_rule = self.advice.rivals.chunk_by(|a, b| a.rounding.rule() == b.rounding.rule());
        by_rule.map(|rows| (rows[0].rounding.rule(), rows))
    }

    fn measurements(&self) -> Table {
        let mut heading = ["error", "±", "signed bias"].map(String::from).to_vec();
        for (rule, _) in self.rivals() {
            heading.extend([format!("{rule} error"), format!("{rule} bias")]);
        }
        self.table(heading, |row| {
            let [error, signed] = error_and_bias(Some(row));
            let spread = row.measured.map(|measured| number(measured.standard_error));
            let mut figures = vec![error, spread.unwrap_or_default(), signed];
            for (_, rows) in self.rivals() {
                let same_r = rows.iter().find(|rival| rival.rounding.bits() == row.rounding.bits());
                figures.extend(error_and_bias(same_r));
            }
            figures
        })
    }

    fn bounds(&self) -> Table {
        let heading = ["deterministic", "bias", "azuma_hoeffding", "chebyshev"].map(String::from);
        self.table(heading.to_vec(), |row| {
            let bounds = row.bounds.map(|all| all.named().map(|(_, bound)| table::bound(bound, 3)));
            bounds.unwrap_or_default().to_vec()
        })
    }

    /// A line for each row, with its `figures` between its name and its cell count.
    fn table(&self, heading: Vec<String>, figures: impl Fn(&Row) -> Vec<String>) -> Table {
        let heading: Vec<_> = heading.iter().map(String::as_str).collect();
        let mut table = Table::new(&[&["rounding"], &heading[..], &["cells", ""]].concat());
        for (row, cells) in self.advice.rows.iter().zip(&self.cells) {
            let mark = match row.rounding.bits() {
                Some(bits) if bits == self.advice.recommended => "recommended",
                Some(_) if row.rounding == self.subject.rounding => "the spec",
                _ => "",
            };
            let name = match row.rounding {
                Rounding::NEAREST => "nearest (rne)".to_owned(),
                rounding => rounding.to_string(),
            };
            let cells = cells.map(|cells| cells.to_string()).unwrap_or_default();
            table.push([name].into_iter().chain(figures(row)).chain([cells, mark.to_owned()]));
        }
        table
    }

    pub fn plot(&self) -> anyhow::Result<String> {
        let mut errors = self.curves(|measured| measured.error);
        let bias_bound = self.line("bias bound", 5, |row| Some(row.bounds?.bias.value()));
        let chebyshev = self.line("Chebyshev bound", 2, |row| Some(row.bounds?.chebyshev.value()));
        errors.extend([bias_bound.dashed(), chebyshev.dashed()]);
        let mut biases = self.curves(|measured| measured.signed_error.abs());
        let limit = self.line("the limit", 0, |_| Some(self.max_bias));
        biases.push(Line { colour: plotters::style::BLACK, ..limit }.dashed());

        let panel = |title, y_label, mut lines: Vec<Line>| {
            lines.retain(|line| !line.points.is_empty());
            Panel { title, x_label: "random bits, r", y_label, lines }
        };
        let title = format!("recommended: r = {}", self.advice.recommended);
        let mut panels = vec![panel(title, "relative error", errors)];
        if self.advice.rows[0].measured.is_some() {
            panels.push(panel("the size of the signed bias".to_owned(), "relative bias", biases));
        }
        chart::svg(&self.subject.title, &panels)
    }

    /// One figure under each rule. Nearest and ideal SR have no r, so their lines are level.
    fn curves(&self, figure: impl Fn(ErrorPoint) -> f64) -> Vec<Line> {
        let rows = &self.advice.rows;
        let of = |row: &Row| row.measured.map(&figure);
        let ideal = self.line("ideal SR", 0, |_| of(rows.last()?));
        let mut lines = vec![
            self.line("nearest", 0, |_| of(&rows[0])).dashed(),
            Line { colour: chart::GREY, ..ideal }.dashed(),
            self.line(rows[1].rounding.rule().name(), 3, of),
        ];
        for ((rule, rows), colour) in self.rivals().zip([4, 1]) {
            lines.push(against_r(rule.name(), colour, rows, of));
        }
        lines
    }

    fn line(&self, label: &str, colour: usize, y: impl Fn(&Row) -> Option<f64>) -> Line {
        against_r(label, colour, &self.advice.rows[1..], y)
    }
}

fn against_r(label: &str, colour: usize, rows: &[Row], y: impl Fn(&Row) -> Option<f64>) -> Line {
    let point = |row: &Row| Some((f64::from(row.rounding.bits()?), y(row)?));
    Line::new(label.to_owned(), chart::colour(colour), rows.iter().flat_map(point))
}

fn error_and_bias(row: Option<&Row>) -> [String; 2] {
    let measured = row.and_then(|row| row.measured);
    measured.map(|measured| [number(measured.error), bias(&measured)]).unwrap_or_default()
}

fn measurement(measured: Option<ErrorPoint>) -> Value {
    json!({
        "error": measured.map(|measured| measured.error),
        "standard_error": measured.map(|measured| measured.standard_error),
        "signed_bias": measured.map(|measured| measured.signed_error),
        "signed_bias_standard_error": measured.map(|measured| measured.signed_standard_error),
        "overflowed": measured.map(|measured| measured.overflowed),
    })
}

fn verdict_on_words(trial: &Trial) -> String {
    let Trial { rounding, own_words, ideal_words, .. } = trial;
    let verdict = if trial.is_harmful {
        "Your generator does harm, and the table holds only for a better one; `vecgen rng` names \
         the cause."
    } else if own_words.runs == 1 {
        "One run cannot tell a flaw from chance; log more lanes or steps."
    } else {
        "That shows no harm."
    };
    format!(
        "With your words, at {rounding}, {}. With ideal words, {}. {verdict}",
        figures(own_words),
        figures(ideal_words)
    )
}
