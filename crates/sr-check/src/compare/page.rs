//! A verdict as one HTML page that needs no other file.

use minijinja::{Environment, context};

use super::verdict::Verdict;
use crate::diagnose::Map;

/// A self-contained page for a `report`, whose first line is its heading. With the `verdict` that
/// the report tells of, the page has a map of the mismatches, and their traces folded away.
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
