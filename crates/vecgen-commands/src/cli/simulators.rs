//! Goes on to Verilator where Icarus cannot read a design.

use sr_eda::{Design, Error, Simulator};

use crate::cli::console;

/// Calls `attempt` with the `named` simulator, or else with each that may read the design in turn.
pub fn with_fallback<T>(
    named: Option<Simulator>,
    design: &Design,
    mut attempt: impl FnMut(Simulator) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    let first = named.map_or_else(|| Simulator::for_design(design), Ok)?;
    let error = match attempt(first) {
        Err(error) if first == Simulator::Icarus && is_unreadable(&error) => error,
        result => return result,
    };
    if named.is_some() || !Simulator::Verilator.is_installed() {
        let advice =
            if named.is_some() { "try --simulator verilator" } else { "install Verilator" };
        return Err(error.context(format!(
            "Icarus cannot read the design. If it is sound, {advice}, which reads more of \
             SystemVerilog"
        )));
    }
    let message = error.to_string();
    let cause = message.lines().nth(1).unwrap_or_default().trim();
    console::note(format_args!(
        "note: icarus cannot read the design, so verilator is next: {cause}"
    ));
    attempt(Simulator::Verilator)
}

fn is_unreadable(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Error::Tool { .. }))
}
