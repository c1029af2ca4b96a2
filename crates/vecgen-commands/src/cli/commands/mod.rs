//! One module for each command. The doc comment of its `Args` is its help.

mod black_box;
mod check;
mod coverage;
mod eval;
mod explain;
mod generate;
mod identify;
mod init;
mod merge;
mod profiles;
mod prove;
mod rng;
mod rtl;
mod sim;
mod testbench;
mod verify;

use crate::cli::{console::Status, flags::Judging};

#[derive(clap::Subcommand)]
pub enum Command {
    Gen(Box<generate::Args>),
    Eval(Box<eval::Args>),
    Explain(Box<explain::Args>),
    Check(Box<check::Args>),
    Coverage(Box<coverage::Args>),
    Rtl(Box<rtl::Args>),
    Init(Box<init::Args>),
    Testbench(Box<testbench::Args>),
    Sim(Box<sim::Args>),
    Prove(Box<prove::Args>),
    Verify(Box<verify::Args>),
    Merge(Box<merge::Args>),
    Identify(Box<identify::Args>),
    Rng(Box<rng::Args>),
    Profiles(Box<profiles::Args>),
}

impl Command {
    /// The flags of the verdict, if the command judges a log.
    pub fn judging_of_log(&mut self) -> Option<&mut Judging> {
        match self {
            Self::Check(args) => Some(&mut args.judging),
            Self::Identify(args) => Some(&mut args.judging),
            _ => None,
        }
    }

    pub fn run(self) -> anyhow::Result<Status> {
        match self {
            Self::Gen(args) => generate::run(*args),
            Self::Eval(args) => eval::run(*args),
            Self::Explain(args) => explain::run(*args),
            Self::Check(args) => check::run(*args),
            Self::Coverage(args) => coverage::run(*args),
            Self::Rtl(args) => rtl::run(*args),
            Self::Init(args) => init::run(*args),
            Self::Testbench(args) => testbench::run(*args),
            Self::Sim(args) => sim::run(*args),
            Self::Prove(args) => prove::run(*args),
            Self::Verify(args) => verify::run(*args),
            Self::Merge(args) => merge::run(*args),
            Self::Identify(args) => identify::run(*args),
            Self::Rng(args) => rng::run(*args),
            Self::Profiles(args) => profiles::run(*args),
        }
    }
}
