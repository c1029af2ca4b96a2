//! Advice on a sum or an inner product in one format.

use anyhow::{Context, bail, ensure};
use serde_json::json;
use sr_spec::Draft;

use super::{
    adder,
    args::{Args, MAX_TERMS},
    progress,
    report::{Report, Subject},
    words::own_words,
};
use crate::{
    Reduction,
    advice::Question,
    cli::{console, table},
    study::Terms,
};

pub fn report(args: &Args, draft: Draft) -> anyhow::Result<Report> {
    let reduction = args.reduction.unwrap_or_default();
    let names: Vec<_> = args.inputs.iter().map(|path| path.display().to_string()).collect();
    let has_bits = draft.has("bits");
    let adder = adder::resolve(draft)?;
    let arithmetic = adder.arithmetic;
    let mut question = match args.n {
        Some(n) if args.inputs.is_empty() => Question::new(reduction, arithmetic, n),
        _ => Question::about(reduction, arithmetic, own_terms(args)?),
    };
    (question.lambda, question.tolerance) = (args.lambda, args.tolerance);
    (question.runs, question.seed, question.max_bias) = (args.runs, args.seed, args.max_bias);

    let runs = question.measurement().map_or(0, |(_, runs)| runs);
    if let Some(path) = &args.words {
        let bits = arithmetic.rounding().bits().filter(|_| has_bits);
        question.words = Some(own_words(path, bits, runs, question.words_per_run())?);
    }
    let terms = runs.saturating_mul(question.n());
    if terms > 100_000_000 {
        console::note("note: this will take minutes or more; a lower --n or --runs shortens it");
    }
    let advice = match progress::showing(terms, |progress| question.answer_by_terms(progress)) {
        answer if names.is_empty() => answer?,
        answer => answer.with_context(|| format!("cannot advise on {}", names.join(" and ")))?,
    };
    let cells = if args.no_cells { None } else { adder.cell_counts(&advice.rows) };
    let cells = cells.unwrap_or_else(|| vec![None; advice.rows.len()]);
    Ok(Report { subject: subject(&question), advice, max_bias: args.max_bias, cells })
}

fn subject(question: &Question) -> Subject {
    let (op, n, format) = (question.reduction, question.n(), question.arithmetic.format());
    let method = match question.measurement() {
        Some((terms, runs)) => {
            let terms = match terms {
                Terms::Uniform { low, high, .. } => format!("values uniform on [{low}, {high}]"),
                _ => "your values".to_owned(),
            };
            format!(
                "The error is the mean relative error of {} on {terms}, and the signed bias is \
                 that mean with its sign.",
                table::counted(runs, "run")
            )
        }
        None => format!(
            "The last two bounds fail with probability {:?} at most. A bound above 1 promises \
             nothing.",
            question.lambda
        ),
    };
    Subject {
        title: format!("The {op} of {} in {format}", table::counted(n, "term")),
        method,
        keys: json!({"op": op, "n": n, "to": format.to_string(), "lambda": question.lambda}),
        rounding: question.arithmetic.rounding(),
    }
}

fn own_terms(args: &Args) -> anyhow::Result<Terms> {
    let read = |index: usize| {
        let tensor = &args.tensors()?[index];
        let (name, has) = (args.inputs[index].display(), tensor.len());
        let n = args.n.unwrap_or(has);
        ensure!(n <= has, "{name} has {has} elements, fewer than --n {n}; lower --n or drop it");
        ensure!(
            n <= MAX_TERMS,
            "{name}: {n} terms are too many to measure; choose --n up to {MAX_TERMS}"
        );
        Ok(args.tensor.values(tensor).take(n as usize).collect::<Result<_, _>>()?)
    };
    match (args.reduction.unwrap_or_default(), args.inputs.len()) {
        (Reduction::Sum, 1) => Ok(Terms::Addends(read(0)?)),
        (Reduction::Dot, 2) => Ok(Terms::Factors(read(0)?, read(1)?)),
        _ => bail!("give --inputs once for --op sum, and twice for --op dot"),
    }
}
