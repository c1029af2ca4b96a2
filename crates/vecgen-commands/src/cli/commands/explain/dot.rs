//! A dot product: its terms, each rounding on the way, and then the last.

use sr_ref::{InnerRounding, Reference};
use sr_spec::{Role, Row, Word};

use super::definition::{self, Rows, code, dyadic};

pub fn explain(reference: &Reference, row: &Row) -> String {
    let (spec, (codes, words)) = (reference.spec(), inputs(reference, row));
    let (formats, terms) = (spec.operands(), spec.terms());
    let mut rows = Rows::new();
    for term in (0..terms).filter(|&term| codes[term] != 0 || codes[terms + term] != 0) {
        let (a, b) = (code(formats[0], codes[term]), code(formats[1], codes[terms + term]));
        rows.push((format!("product {term}"), format!("{a}  times  {b}")));
    }
    rows.extend(formats.get(2).map(|&format| ("c".to_owned(), code(format, codes[2 * terms]))));

    let (inner, sum, response) = reference.evaluate(&codes, &words);
    let mut step = 0;
    for InnerRounding { product, value, format, outcome, .. } in inner {
        let name = product.map_or(format!("step {step}"), |term| format!("product {term}"));
        step += usize::from(product.is_none());
        let exact = value.map_or("not finite".to_owned(), |value| dyadic(&value.rational()));
        let result = code(format, outcome.y.low_u64());
        rows.push((name, format!("{exact} rounds to {format} {result}, flags {}", outcome.flags)));
    }
    let sum = sum.map(|sum| sum.rational());
    if let Some(sum) = &sum {
        let cut = match (spec.window(), spec.keep()) {
            (None, None) => "",
            (Some(_), None) => ", with the terms cut to the window",
            (None, Some(_)) => ", cut to the places that are kept",
            (Some(_), Some(_)) => {
                ", with the terms cut to the window and the sum to the places that are kept"
            }
        };
        rows.push(("sum".to_owned(), format!("{}{cut}", dyadic(sum))));
    }
    definition::of_result(
        reference,
        rows,
        sum,
        &response,
        words.last().copied().unwrap_or_default(),
    )
}

/// Puts each rounding's word at its threshold, in order: a word changes what later roundings get.
pub fn set_thresholds(reference: &Reference, row: &mut Row, r: usize) {
    for number in 0..reference.spec().word_count() {
        let (codes, words) = inputs(reference, row);
        let (inner, _, last) = reference.evaluate(&codes, &words);
        let response = inner.get(number).map_or(last, |rounding| rounding.response);
        row.set_lane(r, number, response.threshold().unwrap_or_default());
    }
}

fn inputs(reference: &Reference, row: &Row) -> (Vec<u64>, Vec<Word>) {
    let (spec, r) = (reference.spec(), row.signature().with_role(Role::Random));
    let word = |number| Some(spec.lane_word(row.lane(r?, number), 0));
    (definition::operands(spec, row, 0), (0..spec.word_count()).filter_map(word).collect())
}
