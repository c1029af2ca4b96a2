//! `vecgen identify --op`.

use anyhow::Context;
use sr_spec::{Draft, Format, Op, Spec};

/// The flags that say which operation a black box does.
#[derive(clap::Args)]
#[command(next_help_heading = "Operation", about = None, long_about = None)]
pub struct Operation {
    /// convert, add, sub, mul, fma or dot [default: from the log's header, or convert]
    #[arg(long)]
    op: Option<Op>,
    /// The format of the first operand [default: from the log's header, or the target]
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse_source)]
    a: Option<Format>,
    /// That of the second
    #[arg(long, value_name = "FORMAT", value_parser = Format::parse_source)]
    b: Option<Format>,
    /// That of the addend; `none` for a dot product that has none
    #[arg(long, value_name = "FORMAT")]
    c: Option<String>,
    /// How many products a dot product has [default: from the log's header]
    #[arg(long, value_name = "N")]
    terms: Option<String>,
}

impl Operation {
    /// A spec with the operation and its formats, or `None` for a conversion.
    pub(super) fn resolve(
        &self,
        target: Format,
        from: Option<Format>,
        header: Option<&Spec>,
    ) -> anyhow::Result<Option<Spec>> {
        let op = self.op.or(header.map(Spec::op)).unwrap_or_default();
        let [to, from, a, b] = [Some(target), from, self.a, self.b]
            .map(|format| format.map(|format| format.to_string()));
        let given = [("a", a), ("b", b), ("c", self.c.clone()), ("terms", self.terms.clone())];
        if op == Op::Convert && given.iter().all(|(_, value)| value.is_none()) {
            return Ok(None);
        }
        let mut draft = Draft::default();
        for (key, value) in header.map(Spec::entries).unwrap_or_default() {
            if (op.operands().contains(&key) && (op == Op::Dot || value != "none"))
                || (key == "terms" && op == Op::Dot)
            {
                draft.set(key, &value)?;
            }
        }
        for (key, value) in [("to", to), ("from", from)].into_iter().chain(given) {
            let set = value.iter().try_for_each(|value| draft.set(key, value));
            set.with_context(|| format!("--{key}"))?;
        }
        Ok(Some(draft.finish_with(&[("op", op.name()), ("rule", "rne")])?))
    }
}
