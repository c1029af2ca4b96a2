//! The costs of a tensor, as JSON and as text.

use serde::Serialize;
use sr_spec::Spec;

use super::scalings::{self, Row};
use crate::{
    bias::{Cost, Costs},
    cli::{
        console,
        table::{Table, number, percent},
    },
};

#[derive(Serialize)]
pub struct Report {
    pub spec: Spec,
    /// The row of the spec's own rule and r.
    pub as_specified: Cost,
    /// The row of `bits: exact`.
    pub exact: Cost,
    #[serde(flatten)]
    pub costs: Costs,
    /// For a block format, each scale rule of its family.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub scalings: Vec<Row>,
}

impl Report {
    pub fn to_text(&self) -> String {
        let blocks = scalings::to_text(&self.scalings, &self.spec);
        format!("{}\n{}\n{}{blocks}", self.table().render(), self.shares(), self.verdict())
    }

    fn table(&self) -> Table {
        let mut table = Table::new(&[
            "rounding",
            "bias",
            "relative bias",
            "variance",
            "relative noise",
            "never up",
            "overflow",
            "",
        ]);
        for row in &self.costs.rows {
            let marks = [(&self.as_specified, "the spec"), (&self.exact, "exact")];
            let marks: Vec<_> =
                marks.iter().filter(|(at, _)| *at == row).map(|&(_, mark)| mark).collect();
            let moments = [row.bias, row.relative_bias, row.variance, row.relative_noise];
            let shares = [row.never_up, row.overflow].map(percent);
            let figures = moments.map(number).into_iter().chain(shares);
            table.push(
                [row.rounding.to_string()].into_iter().chain(figures).chain([marks.join(", ")]),
            );
        }
        table
    }

    fn shares(&self) -> String {
        let Costs { elements, rounded_to_source, out_of_range, clipped, subnormal, .. } =
            self.costs;
        let tiny = self.spec.target().vocabulary().tiny_values;
        let mut text = format!(
            "Of {elements} elements, {} {tiny} {} and {} are out of its range.",
            percent(subnormal),
            self.spec.target(),
            percent(out_of_range),
        );
        if out_of_range > 0.0 {
            text += &format!(
                " Bias and variance leave those out; saturating them loses {} of Σ|x|.",
                percent(clipped)
            );
        }
        if rounded_to_source > 0.0 {
            let (share, source) = (percent(rounded_to_source), self.spec.source());
            text += &format!(" {share} were first rounded to nearest in {source}.");
        }
        console::paragraph(&text)
    }

    fn verdict(&self) -> String {
        let describe = |name: &str, row: &Cost| {
            format!(
                "{name} ({}): relative bias {}, relative noise {}, {} never round up.\n",
                row.rounding,
                number(row.relative_bias),
                number(row.relative_noise),
                percent(row.never_up),
            )
        };
        let mut text = describe("The spec", &self.as_specified);
        if self.exact != self.as_specified {
            text += &describe("With `exact`", &self.exact);
        }
        text
    }
}
