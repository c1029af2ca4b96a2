//! The kill curve as SVG.

use minijinja::{Environment, context};

use crate::{stimulus::NAMES, trial::Score};

/// The plot's size, as in the template.
const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 300.0;

pub fn kill_curve(score: &Score, length: usize) -> anyhow::Result<String> {
    let curve = |set: usize| {
        // The number of vectors runs on a log scale.
        let points = (0..=200).map(|step| {
            let along = f64::from(step) / 200.0;
            let killed = score.killed(set, (length as f64).powf(along).round() as usize);
            format!("{:.1},{:.1}", WIDTH * along, HEIGHT * (1.0 - killed / 100.0))
        });
        let points = points.collect::<Vec<_>>().join(" ");
        context! { name => NAMES[set], points, killed => format!("{:.2}", score.killed(set, length)) }
    };
    let chart = context! { mutants => score.kills.len(), length, decade => WIDTH / (length as f64).log10(), curves => [0, 1, 2].map(curve) };
    Ok(Environment::new().render_str(include_str!("chart.svg.jinja"), chart)? + "\n")
}
