//! The spec flags that every command takes.

use std::path::PathBuf;

use crate::{Draft, Error, Profile, Spec};

/// `--profile`, `--spec` and a flag for each key, to flatten into a clap command.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Spec (flags override --spec, which overrides --profile)", about = None, long_about = None)]
pub struct SpecArgs {
    /// A vendor's instruction; `vecgen profiles` lists them
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// A YAML file with the keys below
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    /// The target: fp16, bf16, e5m2, e4m3, e3m2, e2m3, e2m1, e4m3fnuz, e5m2fnuz, a P3109 name
    /// such as binary8p4se, or a mapping such as '{exponent-bits: 3, fraction-bits: 4}'
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// The source: binary32 (default), fp16 or bf16
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// sr (default), sr-b, sr-c, sr-compare, sr-equal, rne, rna, rtz, rup or rdn
    #[arg(long)]
    rule: Option<String>,
    /// r, the width of the random word: exact (default), full, or 1 to 256
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    bits: Option<String>,
    /// ieee (default), saturate or propagate
    #[arg(long, value_name = "MODE")]
    overflow: Option<String>,
    /// The result for a NaN: canonical (default), signed, payload, or a code such as 0xff
    #[arg(long, value_name = "RESULT")]
    nan: Option<String>,
    /// Subnormals that become zero: none (default), inputs, outputs or both
    #[arg(long, value_name = "MODE")]
    flush: Option<String>,
    /// Where the random word sits for a subnormal result: target (default) or source
    #[arg(long, value_name = "MODE")]
    align: Option<String>,
    /// Whether underflow is judged before (default) or after rounding
    #[arg(long, value_name = "MODE")]
    tininess: Option<String>,
    /// Turn negative results and -0 into +0
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    relu: Option<String>,
    /// The width of the random operand that the lanes draw on
    #[arg(long, value_name = "N")]
    operand_bits: Option<String>,
    /// The bits of y that each lane fills
    #[arg(long, value_name = "N")]
    lane_bits: Option<String>,
    /// Each lane's bits of the random operand, as in 'r[15:0]; r[0:15]'
    #[arg(long, value_name = "WIRING")]
    lanes: Option<String>,
}

impl SpecArgs {
    /// The keys given, from all three layers. It is empty if the user gave none.
    pub fn draft(&self) -> Result<Draft, Error> {
        let mut draft = match &self.profile {
            Some(name) => Profile::named(name).map_err(|error| error.at("--profile"))?.draft(),
            None => Draft::default(),
        };
        if let Some(path) = &self.spec {
            draft = draft.overridden_by(Draft::from_file(path)?);
        }
        let flags = [
            ("to", &self.to),
            ("from", &self.from),
            ("rule", &self.rule),
            ("bits", &self.bits),
            ("overflow", &self.overflow),
            ("nan", &self.nan),
            ("flush", &self.flush),
            ("align", &self.align),
            ("tininess", &self.tininess),
            ("relu", &self.relu),
            ("operand-bits", &self.operand_bits),
            ("lane-bits", &self.lane_bits),
            ("lanes", &self.lanes),
        ];
        for (key, value) in flags {
            if let Some(value) = value {
                draft.set(key, value).map_err(|error| error.at(format!("--{key}")))?;
            }
        }
        Ok(draft)
    }

    /// The spec that the flags describe.
    pub fn resolve(&self) -> Result<Spec, Error> {
        self.draft()?.finish()
    }
}
