//! The spec flags that every command takes.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::PathBuf,
};

use crate::{Draft, Error, Profile, Spec, options::boolean};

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
    /// convert (default), add, sub, mul, fma or dot
    #[arg(long)]
    op: Option<String>,
    /// The target: fp16, bf16, e5m2, e4m3, e3m4, e3m2, e2m3, e2m1, e4m3fnuz, e5m2fnuz, tf32,
    /// binary32, e4m3-ieee, fixed point such as int8, uint8 or sfix16_En7, a P3109 name such as
    /// binary8p4se, or a mapping such as '{exponent-bits: 2, fraction-bits: 5}'
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// The source of a conversion: binary32 (default), binary64, or any other format
    #[arg(long, value_name = "FORMAT")]
    from: Option<String>,
    /// The format of an operation's first operand [default: the target]
    #[arg(long, value_name = "FORMAT")]
    a: Option<String>,
    /// The format of its second operand [default: the target; in a dot product, as --a]
    #[arg(long, value_name = "FORMAT")]
    b: Option<String>,
    /// The format of the addend of an fma or a dot product, which may have none [default: the
    /// target]
    #[arg(long, value_name = "FORMAT")]
    c: Option<String>,
    /// The number of products in a dot product, 1 to 64
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    terms: Option<String>,
    /// The number of products that each step adds and rounds [default: all]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    group: Option<String>,
    /// Round each product to this format before it is added [default: none]
    #[arg(long, value_name = "FORMAT")]
    product: Option<String>,
    /// Round to this format first [default: none]
    #[arg(long, value_name = "FORMAT")]
    via: Option<String>,
    /// The rule of that rounding: rne (default), or any other that takes no random word
    #[arg(long, value_name = "RULE")]
    via_rule: Option<String>,
    /// Cut the terms of a sum to N places, from the greatest exponent down [default: none]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    window: Option<String>,
    /// Cut a dot product's normalised sum to N places before it is rounded [default: none]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    keep: Option<String>,
    /// The exponent at which c = 0 counts for a dot product's window [default: e-min]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    zero_exponent: Option<String>,
    /// The sign of a dot product's zero: ieee (default) or positive
    #[arg(long, value_name = "SIGN")]
    zeros: Option<String>,
    /// Quantise blocks of 2 to 64 elements that share one scale
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    block: Option<String>,
    /// A block's scale: floor (default), ceil, even or rceil (MX); given (an operand); te, torchao
    /// or modelopt (NVFP4)
    #[arg(long, value_name = "RULE")]
    scaling: Option<String>,
    /// What an NVFP4 element that is scaled to -0 gives under a stochastic rule: recipe (default)
    /// or signed
    #[arg(long, value_name = "RESULT")]
    sr_zero: Option<String>,
    /// sr (default), sr-b, sr-c, sr-compare, sr-equal, rne, rna, rnu, rnz, rtz, rup, rdn or rto
    #[arg(long)]
    rule: Option<String>,
    /// r, the width of the random word: exact (default, except for a sum), full, or 1 to 256
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    bits: Option<String>,
    /// What a stochastic rule rounds into fixed point: value (default from fixed point) or
    /// magnitude
    #[arg(long, value_name = "WHAT")]
    round_on: Option<String>,
    /// ieee (default), saturate (default in a block and in fixed point), propagate, nan, infinity,
    /// or wrap (fixed point)
    #[arg(long, value_name = "MODE")]
    overflow: Option<String>,
    /// Leave the most negative code of a fixed-point target unused
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true")]
    narrow_range: Option<String>,
    /// The result for a NaN: canonical (default), signed, payload, ones, or a code such as 0xff
    #[arg(long, value_name = "RESULT")]
    nan: Option<String>,
    /// Subnormals that become zero: none (default), inputs, outputs or both
    #[arg(long, value_name = "MODE")]
    flush: Option<String>,
    /// Whether results are flushed after (default) or before rounding
    #[arg(long, value_name = "MODE")]
    flush_at: Option<String>,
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
            ("op", &self.op),
            ("a", &self.a),
            ("b", &self.b),
            ("c", &self.c),
            ("via", &self.via),
            ("window", &self.window),
            ("terms", &self.terms),
            ("group", &self.group),
            ("product", &self.product),
            ("keep", &self.keep),
            ("via-rule", &self.via_rule),
            ("zero-exponent", &self.zero_exponent),
            ("zeros", &self.zeros),
            ("round-on", &self.round_on),
            ("narrow-range", &self.narrow_range),
            ("block", &self.block),
            ("scaling", &self.scaling),
            ("sr-zero", &self.sr_zero),
            ("flush-at", &self.flush_at),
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

    /// A command line in which a switch, such as `--relu`, takes the next word only if that is a
    /// truth value. clap alone would give it any word, such as the name of a file.
    #[doc(hidden)]
    pub fn settle_switches(
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Vec<OsString> {
        let mut arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
        let is_truth_value =
            |word: &OsString| word.to_str().is_some_and(|word| boolean(word).is_ok());
        let flags = arguments.iter().take_while(|&word| word != "--").count();
        for index in 0..flags {
            let is_switch = arguments[index] == "--relu" || arguments[index] == "--narrow-range";
            if is_switch && !arguments.get(index + 1).is_some_and(is_truth_value) {
                arguments[index].push("=true");
            }
        }
        arguments
    }

    /// Takes the word after `--op` away, for a command that gives that flag a meaning of its own.
    #[doc(hidden)]
    pub fn take_op(&mut self) -> Option<String> {
        self.op.take()
    }

    /// The spec that the flags describe. Its [notes](Draft::notes) go to standard error.
    pub fn resolve(&self) -> Result<Spec, Error> {
        let draft = self.draft()?;
        let spec = draft.finish()?;
        for note in draft.notes() {
            // If that fails, there is nowhere left to say so.
            let _ = writeln!(io::stderr(), "note: {note}");
        }
        Ok(spec)
    }
}
