//! Testbenches, simulation and formal proof for stochastic rounding RTL.
//!
//! [`Settings`] say where a design's files are and how it is wired, and become a [`Design`]. A
//! [`Testbench`] runs vectors through it, and [`prove_design`] compares it with the model on every input.
//! Both reach the design through one generated adapter, so they see the same ports.
//!
//! ```
//! use sr_eda::{Language, Options, Settings, Testbench};
//!
//! let spec = "{to: e4m3, bits: 16, overflow: saturate}".parse()?;
//! let mut settings = Settings::default();
//! settings.set("top", "narrow")?;
//! settings.set("port", "x=data_i")?;
//! settings.set("latency", "2")?;
//!
//! let folder = tempfile::tempdir()?;
//! let testbench = Testbench::new(&spec, &settings.finish()?, &Options::default())?;
//! testbench.write(Language::Sv, folder.path(), 1000)?;
//! let text = std::fs::read_to_string(folder.path().join("sr_testbench.sv"))?;
//! assert!(text.contains(".data_i(x)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod design;
mod error;
mod hdl;
mod init;
mod options;
mod ports;
mod process;
mod proof;
mod render;
mod simulation;
mod simulator;
mod testbench;
pub mod yosys;

#[doc(hidden)]
pub use binding::Protocol;
pub use design::{Design, Mode, Settings};
pub use error::Error;
pub use options::{Activity, Domain, Options};
#[doc(hidden)]
pub use process::WorkFolder;
pub use proof::{
    Counterexample, Cycle, Lemma, Outcome, Proof, Refutation, Start, Triple, Verdict, WhileStalled,
    decide_lemma, prove, prove_design, prove_lemma, refute_lemma,
};
pub use simulation::{DesignErrors, Ending, Run};
pub use simulator::Simulator;
pub use sr_vectors::Waits;
pub use testbench::{Language, Testbench};
