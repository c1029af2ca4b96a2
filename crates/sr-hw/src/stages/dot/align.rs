//! Finds the greatest exponent, and shifts each term right by its distance from that.
//!
//! ```text
//!                           window: 6
//!  product 0   E        01.10100|
//!  product 1   E − 3    00.01011|01       what passes the edge is lost, and leaves no sticky bit
//!  c           E − 1    00.11000|
//! ```
//!
//! With no window, nothing may be lost. The terms then line up in a register that has every place
//! that one of them could fill, and no exponent need be found.

use super::term::Term;
use crate::{
    hardware::{Bus, Hardware},
    plan::Dot,
};

pub(super) struct Aligned<H: Hardware> {
    /// Each term's magnitude. All have one width, and one point.
    pub magnitudes: Vec<Bus<H>>,
    /// That of their top bit.
    pub exponent: Bus<H>,
    pub bias: i32,
}

pub(super) fn align<H: Hardware>(h: H, plan: &Dot, terms: &[Term<H>]) -> Aligned<H> {
    match plan.window {
        Some(places) => within_window(h, plan, terms, places),
        None => in_full(h, terms),
    }
}

fn within_window<H: Hardware>(h: H, plan: &Dot, terms: &[Term<H>], places: u32) -> Aligned<H> {
    h.stage("exponent");
    let own_bias = |term: &Term<H>| term.value.bias + term.headroom as i32;
    let bias =
        terms.iter().map(own_bias).chain(plan.zero_exponent.map(|at| -at)).max().unwrap_or(0);
    let mut exponents = Vec::new();
    for term in terms {
        h.term(term.number);
        let mut exponent = term.value.exponent;
        if bias > own_bias(term) {
            exponent = exponent.plus(h.number(bias.abs_diff(own_bias(term))));
        }
        // A zero product has no exponent, so it takes one that no other lies below.
        let at_zero =
            if term.number.is_some() { Some(0) } else { plan.zero_exponent.map(|at| at + bias) };
        if let Some(at_zero) = at_zero {
            exponent = term.value.significand.any().select(exponent, h.number(at_zero as u32));
        }
        exponents.push(exponent.wire("term_exponent", "with the bias that all terms share"));
    }
    let greatest = greatest(h, terms, &exponents);

    h.stage("window");
    let mut magnitudes = Vec::new();
    for (term, exponent) in terms.iter().zip(exponents) {
        h.term(term.number);
        let placed = term.value.significand.leading(places + term.headroom).widened(places + 1);
        let aligned = placed.shifted_right(greatest.saturating_sub(exponent));
        magnitudes.push(aligned.wire_at(0, name_of(term), "cut at the window's edge"));
    }
    h.term(None);
    Aligned { magnitudes, exponent: greatest, bias: bias - 1 }
}

fn greatest<H: Hardware>(h: H, terms: &[Term<H>], exponents: &[Bus<H>]) -> Bus<H> {
    let mut greatest = exponents[0];
    h.traced(false);
    for (term, &exponent) in terms.iter().zip(exponents).skip(1) {
        h.term(term.number);
        greatest = exponent.is_above(greatest).select(exponent, greatest).wire("greater", "so far");
    }
    h.traced(true);
    h.term(None);
    greatest.wire("max_exponent", "the window starts here")
}

fn in_full<H: Hardware>(h: H, terms: &[Term<H>]) -> Aligned<H> {
    h.stage("place");
    let lowest_bit = |term: &Term<H>| term.reach[0] + 1 - term.value.significand.width as i32;
    let top = terms.iter().map(|term| term.reach[1]).max().unwrap_or(0);
    let width = top.abs_diff(terms.iter().map(lowest_bit).min().unwrap_or(0)) + 1;
    let mut magnitudes = Vec::new();
    for term in terms {
        h.term(term.number);
        let shift = h.number((top + term.value.bias) as u32).saturating_sub(term.value.exponent);
        let aligned = term.value.significand.leading(width).shifted_right(shift);
        magnitudes.push(aligned.wire_at(0, name_of(term), "exact"));
    }
    h.term(None);
    Aligned { magnitudes, exponent: h.number(1), bias: 1 - top }
}

fn name_of<H: Hardware>(term: &Term<H>) -> &'static str {
    if term.number.is_some() { "aligned_p" } else { "aligned_c" }
}
