//! `vecgen identify --op`.

use sr_spec::{Draft, Format, Op, Spec};

/// The flags that say which operation a black box does.
#[derive(clap::Args)]
#[command(next_help_heading = "Operation", about = None, long_about = None)]
pub struct Operation {
    /// convert, add, sub, mul or fma [default: from the log's header, or convert]
    #[arg(long)]
    op: Option<Op>,
    /// The format of the first operand [default: from the log's header, or the target]
    #[arg(long, value_name = "FORMAT")]
    a: Option<Format>,
    /// That of the second
    #[arg(long, value_name = "FORMAT")]
    b: Option<Format>,
    /// That of an fma's addend
    #[arg(long, value_name = "FORMAT")]
    c: Option<Format>,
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
        let given = [self.a, self.b, self.c];
        if op == Op::Convert && given == [None; 3] {
            return Ok(None);
        }
        let stated = header.filter(|spec| spec.op() != Op::Convert).map_or(&[][..], Spec::operands);
        let stated =
            |index: usize| stated.get(index).copied().filter(|_| index < op.operands().len());
        let [a, b, c] = [0, 1, 2].map(|index| given[index].or(stated(index)));
        let mut draft = Draft::default();
        for (key, format) in [("to", Some(target)), ("from", from), ("a", a), ("b", b), ("c", c)] {
            format.iter().try_for_each(|format| draft.set(key, &format.to_string()))?;
        }
        draft.set("op", op.name())?;
        draft.set("rule", "rne")?;
        Ok(Some(draft.finish()?))
    }
}
