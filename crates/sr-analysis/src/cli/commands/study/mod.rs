//! `sr-analysis study`.

mod accumulation;
mod common;
mod rosenbrock;

use crate::Reduction;

#[derive(clap::Subcommand)]
pub enum Study {
    /// The error of a recursive sum against its length, beside the bounds
    #[command(after_help = "Example:\n  sr-analysis study sum --to bf16 --n 2000 --bits 4,6,ideal")]
    Sum(accumulation::Args),
    /// The error of an inner product against its length, beside the bounds
    #[command(
        after_help = "Example:\n  sr-analysis study dot --low -1 --rule rne,sr,sr-c --bits 4"
    )]
    Dot(accumulation::Args),
    /// Gradient descent on the Rosenbrock function, with rounded updates
    #[command(after_help = "Example:\n  sr-analysis study rosenbrock --start -1,1 --steps 20000")]
    Rosenbrock(rosenbrock::Args),
}

impl Study {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Sum(args) => accumulation::run(Reduction::Sum, args),
            Self::Dot(args) => accumulation::run(Reduction::Dot, args),
            Self::Rosenbrock(args) => rosenbrock::run(args),
        }
    }
}
