//! A testbench, fitted to a design.

use sr_spec::{Flags, Signature, Spec};

use crate::{Design, Error, Options, Simulator, binding::Binding, error::refuse, simulator};

/// A testbench for one design of one unit.
#[derive(Debug, Clone)]
pub struct Testbench {
    pub(crate) signature: Signature,
    /// Gives the heading, and the RTL of a design that is the model.
    pub(super) spec: Option<Spec>,
    pub(crate) design: Design,
    pub(crate) options: Options,
    pub(crate) binding: Binding,
    /// The simulator that has read the design.
    pub(super) reader: Option<Simulator>,
}

impl Testbench {
    /// The `memh` file that a testbench reads from its folder. The caller writes it.
    pub const VECTORS: &'static str = "vectors.memh";

    /// A testbench that takes the design to have just the ports that its settings mention.
    pub fn new(spec: &Spec, design: &Design, options: &Options) -> Result<Self, Error> {
        let bench = Self::of_signature(&spec.signature(), design, options, None)?;
        Ok(Self { spec: Some(spec.clone()), ..bench })
    }

    /// A testbench that has been fitted to the ports that `simulator` finds in the design's files.
    pub fn fitted(
        spec: &Spec,
        design: &Design,
        options: &Options,
        simulator: Simulator,
    ) -> Result<Self, Error> {
        simulator.check_language(design).or_else(|error| design.require_files().and(Err(error)))?;
        let reader = (!design.is_model()).then_some(simulator);
        let bench = Self::of_signature(&spec.signature(), design, options, reader)?;
        Ok(Self { spec: Some(spec.clone()), ..bench })
    }

    /// A testbench for any unit: as [`fitted`](Self::fitted) if there is a simulator to read the
    /// design's ports, and else as [`new`](Self::new).
    pub fn of_signature(
        signature: &Signature,
        design: &Design,
        options: &Options,
        reader: Option<Simulator>,
    ) -> Result<Self, Error> {
        let bind = |ports| Binding::new(signature, design, options, ports);
        let binding = match reader {
            None => bind(None)?,
            Some(reader) => {
                design.require_files()?;
                reader.check_language(design)?;
                let limit = options.time_allowed();
                let ports = reader.ports(design, limit)?;
                match reader {
                    Simulator::Icarus => {
                        simulator::with_types(design, ports, limit, |it| bind(Some(it)))?
                    }
                    _ => bind(Some(ports))?,
                }
            }
        };
        let (signature, design, options) = (signature.clone(), design.clone(), options.clone());
        Ok(Self { signature, spec: None, design, options, binding, reader })
    }

    /// Whether any of the design's flags are compared.
    pub fn has_flags(&self) -> bool {
        self.binding.flag_mask() != 0
    }

    /// The flags that are compared: those that the design has, and that are mapped.
    pub fn compared_flags(&self) -> Flags {
        Flags::from_bits_retain(self.binding.flag_mask())
    }

    /// Whether the random word is a signal inside the design, which is forced or watched.
    #[doc(hidden)]
    pub fn has_inner_word(&self) -> bool {
        self.binding.inner.is_some()
    }

    /// How many of `count` vectors go in with no stall under [`Options::statistical`]. A generator
    /// is at its worst when it runs flat out, and the rest are left to try the handshake.
    #[doc(hidden)]
    pub fn unstalled(count: u64) -> u64 {
        count - count / 32
    }

    /// Fails unless a testbench can run `count` vectors: at least one, and what an HDL integer holds.
    pub fn check_count(count: u64) -> Result<(), Error> {
        match count {
            0 => refuse!("there are no vectors, so nothing would be checked"),
            0x8000_0000.. => refuse!("{count} vectors are too many for one run; use --shard I/N"),
            _ => Ok(()),
        }
    }
}
