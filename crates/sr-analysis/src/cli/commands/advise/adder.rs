//! The adder that accumulates, from a spec of it or of a conversion that rounds as it does.

use anyhow::{bail, ensure};
use rayon::prelude::*;
use sr_spec::{Draft, Format, Operator, Spec, UnitKind};

use crate::{Arithmetic, Rounding, advice::Row, bounds::require_floating, cli::console};

pub struct Adder {
    pub arithmetic: Arithmetic,
    /// Every key but `rule` and `bits`, which each row sets.
    keys: Draft,
}

pub fn resolve(mut draft: Draft) -> anyhow::Result<Adder> {
    draft.target().map(require_floating).transpose()?;
    // binary32 can accumulate, though the default source does not narrow to it.
    let has_no_source = draft.target() == Some(Format::BINARY32) && !draft.has("from");
    let is_ideal = has_no_source && !draft.has("bits") && !draft.has("rule");
    if has_no_source && !draft.has("op") {
        draft.set("from", "binary64")?;
    }
    let spec = draft.finish()?;
    require_measurable(&spec)?;

    let mut keys = Draft::default();
    for (key, value) in spec.lane().entries().into_iter().filter(|(key, _)| *key != "from") {
        keys.set(key, &value)?;
    }
    keys.set("op", "add")?;
    let arithmetic = Arithmetic::from(&spec);
    let rounding = if is_ideal { Rounding::IDEAL } else { arithmetic.rounding() };
    Ok(Adder { arithmetic: arithmetic.with_rounding(rounding), keys })
}

/// The bounds and the runs know only terms of the target's format, each added in full.
fn require_measurable(spec: &Spec) -> anyhow::Result<()> {
    let target = spec.target();
    match spec.kind() {
        UnitKind::Converter => {}
        UnitKind::Operation(Operator::Add | Operator::Sub) => {
            ensure!(spec.window().is_none(), "advise adds each term in full; set `--window none`");
            ensure!(
                spec.operands().iter().all(|&format| format == target),
                "advise adds terms of the target's format; set --a and --b to {target}"
            );
        }
        UnitKind::Operation(Operator::Mul | Operator::Fma) | UnitKind::Dot => {
            let op = spec.op();
            bail!(
                "the spec has `op: {op}`; advise takes the spec of an adder, a dot product or a conversion"
            )
        }
        UnitKind::Block(_) => bail!(
            "a block's elements do not accumulate; `sr-analysis bias` says what quantising them costs"
        ),
    }
    Ok(())
}

impl Adder {
    /// For each row, the adder's size. The advice stands without it, so a failure is a note.
    pub fn cell_counts(&self, rows: &[Row]) -> Option<Vec<Option<u64>>> {
        let bar = console::progress("adders", Some(rows.len() as u64));
        let count = |row: &Row| -> anyhow::Result<Option<u64>> {
            let Some(bits) = row.rounding.bits() else { return Ok(None) };
            let mut keys = self.keys.clone();
            keys.set("rule", row.rounding.rule().name())?;
            keys.set("bits", &bits.max(1).to_string())?;
            Ok(Some(sr_eda::yosys::cell_count(&keys.finish()?)?))
        };
        let counts: anyhow::Result<_> =
            rows.par_iter().map(count).inspect(|_| bar.inc(1)).collect();
        drop(bar);
        counts.inspect_err(|error| console::note(format!("note: no cell counts: {error:#}"))).ok()
    }
}
