//! Advice on a matrix product.

use std::path::Path;

use anyhow::{Context, bail, ensure};
use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use serde_json::json;
use sr_spec::{Draft, Format, Op, Spec};

use super::{
    args::{Args, Factor, MAX_TERMS},
    progress,
    report::{Report, Subject},
    words::own_words,
};
use crate::{
    Reduction, Rounding,
    advice::{Gemm, Matrix},
    bounds::require_floating,
    cli::table,
};

/// The rows of `a`, and the columns of `b`, where the values are uniform.
const UNIFORM_SIDE: usize = 16;

/// Whether the question needs a dot product's unit, and not just one format's arithmetic.
pub fn is_asked_for(args: &Args, draft: &Draft) -> anyhow::Result<bool> {
    let has_dot_key = ["terms", "group", "product", "keep", "c"].iter().any(|key| draft.has(key));
    if has_dot_key || matches!(draft.op(), Some(Op::Dot | Op::Fma)) {
        return Ok(true);
    }
    if args.reduction != Some(Reduction::Dot) {
        return Ok(false);
    }
    let lacks_theory = draft.target().is_some_and(|target| require_floating(target).is_err());
    let has_own_factors = draft.op().is_none() && (draft.has("a") || draft.has("b"));
    let has_rows = |tensor: &sr_vectors::Tensor| {
        tensor.rows().any(|(values, row_length)| values.end - values.start > row_length)
    };
    Ok(lacks_theory
        || has_own_factors
        || !args.transpose.is_empty()
        || args.tensors()?.iter().any(has_rows))
}

pub fn report(args: &Args, draft: Draft) -> anyhow::Result<Report> {
    ensure!(args.reduction != Some(Reduction::Sum), "this spec adds products; leave out --op sum");
    let has_bits = draft.has("bits");
    let (spec, has_own_rounding) = resolve(draft)?;
    let [a, b] = factors(args, &spec)?;
    let vanished = [a.vanished(), b.vanished()];
    let mut gemm = Gemm::new(&spec, a, b)?;
    (gemm.tolerance, gemm.max_bias, gemm.seed) = (args.tolerance, args.max_bias, args.seed);
    gemm.samples = args.runs.unwrap_or(gemm.samples);
    ensure!(gemm.samples <= 1 << 20, "--runs counts results here; choose up to {}", 1 << 20);
    if let Some(path) = &args.words {
        let bits = Some(spec.bits()).filter(|&bits| has_bits && bits > 0);
        gemm.words = Some(own_words(path, bits, gemm.samples, gemm.words_per_result()?)?);
    }

    let terms = gemm.samples * gemm.shape()[1] as u64;
    let advice = progress::showing(terms, |progress| gemm.answer_by_terms(progress))?;
    let samples = advice.rows[0].measured.map_or(0, |measured| measured.runs);
    let rounding = if has_own_rounding { Rounding::from(&spec) } else { Rounding::IDEAL };
    let recommended = gemm.spec_under(advice.rows[advice.recommended as usize].rounding)?;
    let subject = subject(args, &gemm, &recommended, samples, vanished, rounding);
    Ok(Report { subject, cells: vec![None; advice.rows.len()], advice, max_bias: args.max_bias })
}

/// The unit, and whether the keys give it an r of its own. By default it adds one product at a time.
fn resolve(given: Draft) -> anyhow::Result<(Spec, bool)> {
    let mut draft = given.clone();
    if draft.op() != Some(Op::Fma) {
        if let Some(op) = draft.op().filter(|&op| op != Op::Dot) {
            bail!(
                "the spec has `op: {op}`, but matrices need `op: dot`; give --to, --a and --terms"
            );
        }
        draft.set("op", "dot")?;
        if !draft.has("terms") {
            draft.set("terms", "1")?;
        }
    }
    // The question is which r to choose, so none need be given.
    if !given.has("bits") && !given.has("lanes") {
        draft.set("bits", "1")?;
        return Ok((draft.finish()?, false));
    }
    Ok((draft.finish()?, true))
}

fn factors(args: &Args, spec: &Spec) -> anyhow::Result<[Matrix; 2]> {
    let formats = spec.operands();
    let tensors = args.tensors()?;
    let ([a_path, b_path], [a, b]) = match (&args.inputs[..], tensors, args.n) {
        ([], _, Some(n)) => return uniform(formats, n, args.seed),
        ([a_path, b_path], [a, b], _) => ([a_path, b_path], [a, b]),
        _ => bail!("give --inputs twice: a matrix of M x K, and then one of K x N"),
    };
    let a = read(args, a, Factor::A, formats[0]).with_context(|| name(a_path))?;
    let b = read(args, b, Factor::B, formats[1]).with_context(|| name(b_path))?;
    // Two vectors make an inner product.
    let b = if b.rows() == 1 && b.columns() == a.columns() { b.transposed() } else { b };
    if a.columns() != b.rows() {
        let cure = match (a.rows() == b.rows(), a.columns() == b.columns()) {
            (true, true) => {
                "add --transpose a to sum over the rows of both, or --transpose b over their columns"
            }
            (true, _) => "to sum over the rows of both, add --transpose a",
            (_, true) => "to sum over the columns of both, add --transpose b",
            _ => "give a matrix of M x K, and then one of K x N",
        };
        bail!(
            "{} is {} x {} and {} is {} x {}, so they have no product; {cure}",
            name(a_path),
            a.rows(),
            a.columns(),
            name(b_path),
            b.rows(),
            b.columns()
        );
    }
    ensure!(
        args.n.is_none_or(|n| n == a.columns() as u64),
        "these matrices sum over {} terms; leave out --n",
        a.columns()
    );
    Ok([a, b])
}

fn name(path: &Path) -> String {
    path.display().to_string()
}

/// All axes but the last count as rows.
fn read(
    args: &Args,
    tensor: &sr_vectors::Tensor,
    factor: Factor,
    format: Format,
) -> anyhow::Result<Matrix> {
    let [(_, columns)] = tensor.rows().collect::<Vec<_>>()[..] else {
        bail!("it holds several tensors, and a factor is one; choose it with --tensor NAME");
    };
    ensure!(tensor.len() <= MAX_TERMS, "it has over {MAX_TERMS} elements; save a part of it");
    let values: Vec<_> = args.tensor.values(tensor).collect::<Result<_, _>>()?;
    let matrix = Matrix::new(format, values.len() / columns as usize, columns as usize, &values)?;
    Ok(if args.transpose.contains(&factor) { matrix.transposed() } else { matrix })
}

/// Values uniform on [0, 1], or in fixed point over the positive codes if those end sooner.
fn uniform(formats: &[Format], n: u64, seed: u64) -> anyhow::Result<[Matrix; 2]> {
    let max_terms = MAX_TERMS / UNIFORM_SIDE as u64;
    ensure!(
        (1..=max_terms).contains(&n),
        "n is {n}; for a dot product's unit, choose 1 to {max_terms}"
    );
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(u64::MAX);
    let mut matrix = |format: Format| {
        let high = format.split(format.max_magnitude()).value().min(1.0);
        let draw = |_| high * f64::from(rng.next_u32()) / 2f64.powi(32);
        let values: Vec<_> = (0..UNIFORM_SIDE * n as usize).map(draw).collect();
        Matrix::new(format, UNIFORM_SIDE, n as usize, &values)
    };
    Ok([matrix(formats[0])?, matrix(formats[1])?.transposed()])
}

fn subject(
    args: &Args,
    gemm: &Gemm,
    spec: &Spec,
    samples: u64,
    vanished: [f64; 2],
    rounding: Rounding,
) -> Subject {
    let ([rows, length, columns], formats) = (gemm.shape(), spec.operands());
    let values = if args.inputs.is_empty() { "uniform values" } else { "your values" };
    let mut method = format!(
        "Each step adds {}. {} were computed on {values}, which were first rounded to nearest. The \
         error is |computed - exact| / |exact| over the whole product. The signed bias is the gain \
         error: the error's projection on the exact product, as a share of it.",
        table::counted(spec.group() as u64, "product"),
        table::counted(samples, "result"),
    );
    if gemm.is_unbiased_under_ideal_sr() {
        method += " Ideal SR has none, so what its sample showed is taken off each stochastic row.";
    }
    for ((factor, share), format) in ["a", "b"].into_iter().zip(vanished).zip(formats) {
        if share >= 0.01 {
            method += &format!(
                " In {factor}, {format} rounds {} of the values to zero.",
                table::percent(share)
            );
        }
    }
    let inputs = match formats[0] == formats[1] {
        true => formats[0].to_string(),
        false => format!("{} and {}", formats[0], formats[1]),
    };
    Subject {
        title: format!(
            "{rows} x {length} times {length} x {columns}, from {inputs} into {}",
            spec.target()
        ),
        method,
        keys: json!({
            "op": Reduction::Dot,
            "n": length,
            "to": spec.target().to_string(),
            "lambda": args.lambda,
            "shape": gemm.shape(),
            "spec": spec.to_string(),
        }),
        rounding,
    }
}
