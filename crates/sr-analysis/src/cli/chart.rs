//! Line charts with a logarithmic y axis, as SVG.

use plotters::{coord::Shift, prelude::*};

const PANEL: (u32, u32) = (560, 360);
const LEGEND_ROW: u32 = 20;
const LEGEND_COLUMNS: usize = 3;
const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which the colour-blind can tell apart, less their yellow.
const COLOURS: [RGBColor; 6] = [
    RGBColor(213, 94, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(86, 180, 233),
];

pub const GREY: RGBColor = RGBColor(130, 130, 130);

/// The colour of the `index`-th line. Each round of the palette is darker than the last.
pub fn colour(index: usize) -> RGBColor {
    let RGBColor(r, g, b) = COLOURS[index % COLOURS.len()];
    let shade = |part: u8| (f64::from(part) * 0.6f64.powi((index / COLOURS.len()) as i32)) as u8;
    RGBColor(shade(r), shade(g), shade(b))
}

pub struct Line {
    /// A line with no label is not in the legend.
    pub label: Option<String>,
    pub colour: RGBColor,
    pub dashed: bool,
    pub points: Vec<(f64, f64)>,
}

impl Line {
    pub fn new(label: String, colour: RGBColor, points: impl Iterator<Item = (f64, f64)>) -> Self {
        // A logarithmic axis has no place for zero or infinity.
        let points = points.filter(|(_, y)| y.is_normal()).collect();
        Self { label: Some(label), colour, dashed: false, points }
    }

    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

pub struct Panel {
    pub title: String,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub lines: Vec<Line>,
}

/// The panels, two to a row.
pub fn svg(title: &str, panels: &[Panel]) -> anyhow::Result<String> {
    let labels = |panel: &Panel| panel.lines.iter().flat_map(|line| &line.label).count();
    let legend_rows = panels.iter().map(labels).max().unwrap_or(0).div_ceil(LEGEND_COLUMNS);
    let (rows, columns) = (panels.len().div_ceil(2), panels.len().min(2));
    let height = PANEL.1 + 10 + LEGEND_ROW * legend_rows as u32;
    // The title must fit over a single panel too.
    let width = (PANEL.0 * columns as u32).max(10 * title.chars().count() as u32);
    let mut svg = String::new();
    {
        let size = (width, 40 + height * rows as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        let body = root.margin(10, 0, 0, 0).titled(title, (FONT, 19))?;
        for (area, panel) in body.split_evenly((rows, columns)).iter().zip(panels) {
            let (plot, legend) = area.split_vertically(PANEL.1);
            draw_plot(&plot, panel)?;
            draw_legend(&legend, &panel.lines)?;
        }
        root.present()?;
    }
    Ok(svg)
}

/// The logarithms between which to draw: two decades at least, so that the axis has labels. Dashed
/// lines are bounds and may be astronomical, so they stray at most five decades from the others.
fn decades(lines: &[Line]) -> (f64, f64) {
    let span = |with_dashed: bool| {
        let lines = lines.iter().filter(|line| with_dashed || !line.dashed);
        let logs = lines.flat_map(|line| &line.points).map(|(_, y)| y.log10());
        logs.map(|log| (log, log)).reduce(|all, one| (all.0.min(one.0), all.1.max(one.1)))
    };
    let all = span(true).unwrap_or_default();
    let solid = span(false).unwrap_or(all);
    let (low, high) = (all.0.max(solid.0 - 5.0), all.1.min(solid.1 + 5.0));
    let margin = f64::max(0.15, 1.0 - (high - low) / 2.0);
    (low - margin, high + margin)
}

fn draw_plot(area: &DrawingArea<SVGBackend, Shift>, panel: &Panel) -> anyhow::Result<()> {
    let (low, high) = decades(&panel.lines);
    let points = panel.lines.iter().flat_map(|line| &line.points);
    let right = points.fold(1.0, |right, &(x, _)| x.max(right));
    // The y axis holds logarithms, so that its ticks fall on powers of ten.
    let mut chart = ChartBuilder::on(area)
        .caption(&panel.title, (FONT, 16))
        .margin(10)
        .margin_right(24)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(0.0..right, low..high)?;
    let whole = |value: f64, text: String| if value.fract() == 0.0 { text } else { String::new() };
    chart
        .configure_mesh()
        .x_labels(9)
        .y_labels(((high - low) as usize + 1).min(12))
        .x_label_formatter(&|&x| whole(x, x.to_string()))
        .y_label_formatter(&|&y| whole(y, format!("1e{}", y as i32)))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12))
        .label_style((FONT, 15))
        .x_desc(panel.x_label)
        .y_desc(panel.y_label)
        .draw()?;
    for line in &panel.lines {
        let logs = line.points.iter().map(|&(x, y)| (x, y.log10()));
        let points: Vec<_> = logs.filter(|(_, y)| (low..=high).contains(y)).collect();
        if line.dashed {
            chart.draw_series(DashedLineSeries::new(points, 7, 5, line.colour.stroke_width(2)))?;
        } else {
            // Dots mark the points where they are few enough to count.
            let dot = if points.len() <= 32 { 3 } else { 0 };
            let style = line.colour.filled().stroke_width(2);
            chart.draw_series(LineSeries::new(points, style).point_size(dot))?;
        }
    }
    Ok(())
}

/// Under the plot, where it hides no line.
fn draw_legend(area: &DrawingArea<SVGBackend, Shift>, lines: &[Line]) -> anyhow::Result<()> {
    let labelled = lines.iter().filter_map(|line| Some((line, line.label.as_deref()?)));
    for (index, (line, label)) in labelled.enumerate() {
        let x = 72 + 158 * (index % LEGEND_COLUMNS) as i32;
        let y = 8 + LEGEND_ROW as i32 * (index / LEGEND_COLUMNS) as i32;
        let strokes: &[(i32, i32)] = if line.dashed { &[(0, 9), (15, 24)] } else { &[(0, 24)] };
        for (from, to) in strokes {
            area.draw(&PathElement::new(
                [(x + from, y), (x + to, y)],
                line.colour.stroke_width(3),
            ))?;
        }
        area.draw(&Text::new(label, (x + 30, y - 5), (FONT, 15)))?;
    }
    Ok(())
}
