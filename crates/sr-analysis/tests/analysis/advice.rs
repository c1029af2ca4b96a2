//! The recommendation follows the measurements.

use sr_analysis::{
    Arithmetic, Reduction, Rounding,
    advice::{Advice, Question},
    study::Terms,
};

fn arithmetic(format: &str) -> Arithmetic {
    Arithmetic::new(format.parse().unwrap(), Rounding::IDEAL)
}

fn about(format: &str, addends: impl IntoIterator<Item = f64>) -> Advice {
    let terms = Terms::Addends(addends.into_iter().collect());
    Question::about(Reduction::Sum, arithmetic(format), terms).answer(|| ()).unwrap()
}

#[test]
fn the_papers_sum_needs_seven_bits() {
    let mut question = Question::new(Reduction::Sum, arithmetic("fp16"), 6000);
    question.runs = Some(200);
    let advice = question.answer(|| ()).unwrap();
    assert_eq!((advice.rule_of_thumb, advice.recommended), (7, 7));
}

#[test]
fn small_terms_after_a_large_one_need_more_than_the_rule_of_thumb() {
    // Each small term is 2^−8 of a last place, so every shorter word loses them all.
    let advice = about("fp16", [1024.0].into_iter().chain([1.0 / 256.0; 1000]));
    assert_eq!((advice.rule_of_thumb, advice.recommended), (5, 8));
    assert!(advice.reason.contains("too low"), "{}", advice.reason);
}

#[test]
fn exact_sums_get_the_rule_of_thumb() {
    let advice = about("fp16", [1.0; 100]);
    assert_eq!(advice.recommended, 4);
    assert!(advice.reason.contains("would do with r = 1"), "{}", advice.reason);
}

#[test]
fn uniform_terms_are_scaled_to_fit_a_narrow_format() {
    let mut question = Question::new(Reduction::Sum, arithmetic("e4m3"), 1000);
    question.runs = Some(50);
    assert_eq!(
        question.measurement(),
        Some((&Terms::Uniform { n: 1000, low: 0.0, high: 0.125 }, 50))
    );
    let advice = question.answer(|| ()).unwrap();
    assert!(advice.rows.iter().all(|row| row.measured.unwrap().overflowed == 0.0));
    assert!(advice.reason.contains("wider accumulator"), "{}", advice.reason);
}

#[test]
fn advice_with_no_measurement_says_so() {
    let uniform = |format, n| Question::new(Reduction::Sum, arithmetic(format), n).answer(|| ());
    for (advice, bits, cause) in [
        (uniform("bf16", 1 << 30).unwrap(), 27, "a number of runs"),
        (uniform("binary32", 1 << 22).unwrap(), 11, "a number of runs"),
        (uniform("e2m1", 1000).unwrap(), 10, "too little range"),
        (about("e4m3", [400.0; 4]), 1, "overflow e4m3"),
    ] {
        assert_eq!(advice.recommended, bits);
        assert!(advice.reason.contains(cause), "{}", advice.reason);
    }
}
