//! Numbers and tables for a report.

use serde_json::Value;

use crate::Bound;

/// Rows under a heading, with the first column flush left and the others flush right.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(heading: &[&str]) -> Self {
        Self(vec![heading.iter().map(|&cell| cell.to_owned()).collect()])
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = String>) {
        self.0.push(row.into_iter().collect());
    }

    /// A column with nothing under its heading is left out.
    pub fn render(&self) -> String {
        let cells = |column: usize| self.0.iter().map(move |row| &row[column]);
        let mut lines = vec![String::new(); self.0.len()];
        for column in 0..self.0[0].len() {
            if cells(column).skip(1).all(String::is_empty) {
                continue;
            }
            let width = cells(column).map(|cell| cell.chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells(column)) {
                *line += &match column {
                    0 => format!("{cell:<width$}"),
                    _ => format!("  {cell:>width$}"),
                };
            }
        }
        lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}

/// To `digits` significant digits, with an exponent unless the number is of everyday size.
pub fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        _ if value == 0.0 => "0".to_owned(),
        _ if value.is_nan() => String::new(),
        Some(exponent) if (-2..digits as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)
        }
        _ => scientific,
    }
}

/// To three significant digits; nothing for NaN.
pub fn number(value: f64) -> String {
    significant(value, 3)
}

/// Beyond binary64, the digits come from the logarithm, for as long as that has any to spare.
pub fn bound(bound: Bound, digits: usize) -> String {
    match (bound.value(), bound.log10()) {
        (f64::INFINITY, log @ ..1e8) => {
            format!("{:.*}e{}", digits - 1, 10f64.powf(log.fract()), log.trunc())
        }
        (f64::INFINITY, log) => format!("10^{}", significant(log, digits)),
        (value, _) => significant(value, digits),
    }
}

/// As `1 run` or `500 runs`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn percent(share: f64) -> String {
    number(100.0 * share) + "%"
}

/// The keys of several objects in one.
pub fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    objects.into_iter().flat_map(|object| object.as_object().cloned()).flatten().collect()
}
