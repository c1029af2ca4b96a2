//! `--assume`: the inputs that a design need not get right.

use sr_check::scope::Assumptions;
use sr_spec::Spec;

/// The flag of every command that makes, runs or judges vectors.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Assumptions", about = None, long_about = None)]
pub struct Assume {
    /// Leave out the inputs that break a clause: no-nan, no-infinity, finite, no-subnormal, no-zero,
    /// no-negative or magnitudes such as 0.25..1e3, for every operand or for one, as in a:finite;
    /// no-overflow or no-underflow, for the exact result
    #[arg(long, value_name = "CLAUSE", allow_hyphen_values = true)]
    assume: Vec<String>,
}

impl Assume {
    /// The clauses of a design file, and then those of the flags.
    pub fn with(&self, design_clauses: &[String]) -> Vec<String> {
        [design_clauses, &self.assume].concat()
    }

    /// The same, read for the unit of `spec`.
    pub fn resolve(&self, spec: &Spec, design_clauses: &[String]) -> anyhow::Result<Assumptions> {
        Ok(Assumptions::new(spec, self.with(design_clauses))?)
    }
}
