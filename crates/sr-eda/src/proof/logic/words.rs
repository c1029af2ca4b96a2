//! Arithmetic on words of literals, lowest bit first. Both operands have the width of the result.

use super::graph::{Graph, Lit};

pub(crate) fn constant(value: u64, width: usize) -> Vec<Lit> {
    (0..width).map(|bit| Lit::of(bit < 64 && value >> bit & 1 == 1)).collect()
}

/// `a + b + carry`, and the carry out.
fn sum(graph: &mut Graph, a: &[Lit], b: &[Lit], mut carry: Lit) -> (Vec<Lit>, Lit) {
    let bits = a.iter().zip(b).map(|(&a, &b)| {
        let differ = graph.xor(a, b);
        let bit = graph.xor(differ, carry);
        carry = graph.choose(differ, carry, a.min(b));
        bit
    });
    (bits.collect(), carry)
}

/// `a - b`, and whether `a >= b`.
fn difference(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> (Vec<Lit>, Lit) {
    sum(graph, a, &b.iter().map(|&bit| !bit).collect::<Vec<_>>(), Lit::TRUE)
}

pub(crate) fn add(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    sum(graph, a, b, Lit::FALSE).0
}

pub(crate) fn subtract(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    difference(graph, a, b).0
}

/// Of unsigned words.
pub(crate) fn is_less(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Lit {
    !difference(graph, a, b).1
}

pub(crate) fn is_equal(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Lit {
    let differences: Vec<_> = a.iter().zip(b).map(|(&a, &b)| graph.xor(a, b)).collect();
    !graph.any(differences)
}

/// The operands are put in a fixed order, since a solver cannot tell that `a * b` is `b * a`.
pub(crate) fn multiply(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    let (a, b) = (a.max(b), a.min(b));
    let mut product = constant(0, a.len());
    for (shift, &factor) in b.iter().enumerate() {
        let row: Vec<_> = a[..a.len() - shift].iter().map(|&bit| graph.and(bit, factor)).collect();
        let high = add(graph, &product[shift..], &row);
        product[shift..].copy_from_slice(&high);
    }
    product
}

/// `exponent` is unsigned, and of any width.
pub(crate) fn power(graph: &mut Graph, base: &[Lit], exponent: &[Lit]) -> Vec<Lit> {
    let (mut result, mut square) = (constant(1, base.len()), base.to_vec());
    for &bit in exponent {
        let product = multiply(graph, &result, &square);
        result.iter_mut().zip(product).for_each(|(old, new)| *old = graph.choose(bit, new, *old));
        square = multiply(graph, &square, &square);
    }
    result
}

/// The quotient and the remainder of unsigned words.
pub(crate) fn divide(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> (Vec<Lit>, Vec<Lit>) {
    let divisor = [b, &[Lit::FALSE]].concat();
    let (mut quotient, mut remainder) = (Vec::new(), constant(0, a.len()));
    for &bit in a.iter().rev() {
        remainder.insert(0, bit);
        let (less, fits) = difference(graph, &remainder, &divisor);
        remainder = (0..a.len()).map(|at| graph.choose(fits, less[at], remainder[at])).collect();
        quotient.insert(0, fits);
    }
    (quotient, remainder)
}

pub(crate) fn negate_if(graph: &mut Graph, condition: Lit, a: &[Lit]) -> Vec<Lit> {
    let flipped: Vec<_> = a.iter().map(|&bit| graph.xor(bit, condition)).collect();
    sum(graph, &flipped, &constant(0, a.len()), condition).0
}
