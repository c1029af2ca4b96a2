//! How the design was built and tied.

use std::collections::BTreeMap;

use serde::Serialize;
use sr_spec::Spec;

/// How the design was built and tied. Each value is as Verilog writes it.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Configuration {
    /// The top module or entity. It takes no line, since each command names it as it starts.
    pub top: Option<String>,
    /// The parameters that were set.
    pub parameters: BTreeMap<String, String>,
    /// The macros that were defined.
    pub defines: BTreeMap<String, String>,
    /// The inputs that were held at one constant throughout.
    pub ties: BTreeMap<String, String>,
    /// The modes among which the design was switched, from one transaction to the next.
    pub modes: Vec<Mode>,
}

/// One mode of a design.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// What a report calls it, as in `mode 1 (rm=1)`.
    pub name: String,
    /// The inputs that choose it.
    pub ties: BTreeMap<String, String>,
    /// The unit that the design was compared with.
    pub spec: Spec,
    /// What was assumed in this mode alone.
    pub assumptions: Vec<String>,
}

impl Mode {
    /// A mode, with the `assumptions` that are its own.
    pub fn new(
        name: String,
        ties: BTreeMap<String, String>,
        spec: Spec,
        assumptions: Vec<String>,
    ) -> Self {
        Self { name, ties, spec, assumptions }
    }
}

impl Configuration {
    /// A line for each kind of setting that was used, and for each mode.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for Mode { name, spec, assumptions, .. } in &self.modes {
            lines.push(match &assumptions[..] {
                [] => format!("{name}: {spec}"),
                clauses => format!("{name}: {spec}, assuming {}", clauses.join(", ")),
            });
        }
        let settings =
            [("parameters", &self.parameters), ("defines", &self.defines), ("ties", &self.ties)];
        for (kind, values) in settings.into_iter().filter(|(_, values)| !values.is_empty()) {
            let values: Vec<_> =
                values.iter().map(|(name, value)| format!("{name}={value}")).collect();
            lines.push(format!("{kind}: {}", values.join(", ")));
        }
        lines
    }
}
