//! Logs a design whose spec is not known, for `identify`.

use std::{fs, io::Cursor, path::Path};

use anyhow::{Context, bail, ensure};
use sr_check::{
    generator::Watched,
    scope::{self, Assumptions, Scope},
};
use sr_eda::{Design, Ending, Options, Simulator};
use sr_spec::{Draft, Format, Spec};
use sr_vectors::Reader;

use super::{simulation::Simulation, statistical::REPEAT};
use crate::{
    cli::{flags::Vectors, simulators::with_fallback},
    suite::{Generator, Request, Suite},
};

/// A design, and what is known of it.
pub struct Probing<'a> {
    pub design: &'a Design,
    pub options: Options,
    pub simulator: Option<Simulator>,
    pub target: Format,
    pub source: Option<Format>,
    /// The operation and its formats, unless it is a conversion.
    pub operation: Option<&'a Spec>,
    /// What is known of a block: at least its target, and its size or its scaling.
    pub block: Option<Draft>,
    /// What is assumed of the inputs.
    pub clauses: &'a [String],
}

/// The log of the probe suite.
pub struct Probed {
    pub log: Reader,
    pub leniency: scope::Options,
    pub scope: Scope,
    /// A spec with the design's ports, if it is a block.
    pub block: Option<Spec>,
}

impl Probing<'_> {
    /// Runs the probes for the widths that the design's ports have. Gives the way in which the run
    /// itself failed, if it did.
    pub fn run(&self, folder: &Path) -> anyhow::Result<Result<Probed, String>> {
        let Self { design, options, .. } = self;
        let (simulator, [x, r, y]) = with_fallback(self.simulator, design, |simulator| {
            Ok((simulator, design.field_widths(["x", "r", "y"], simulator, options)?))
        })?;
        // Where a port is missing, any width will do: the binding then says what to type.
        let x = x.unwrap_or(self.source.map_or(32, Format::width));
        let y = y.unwrap_or(self.target.width());
        let elements =
            self.block.as_ref().and_then(|known| self.block_spec(known, x, None).ok()?.block());
        let usual_bits = 16 * elements.unwrap_or(1) as u32;
        let mut r = r.or((options.statistical || design.has_place("r")).then_some(usual_bits));
        let mut is_inner_known = false;
        loop {
            let spec = self.spec(x, r, y)?;
            let request = Request::new(Suite::Probe).assume(Assumptions::new(&spec, self.clauses)?);
            let request = if options.statistical { request.repeat(REPEAT) } else { request };
            let vectors = Vectors::Suite(Box::new(Generator::new(&spec, request)?));
            let simulation =
                Simulation { spec: &spec, design, options, simulator: Some(simulator) };
            let simulated = simulation.run_any_width(vec![vectors], folder)?;
            let (leniency, scope) = (simulated.leniency, simulated.scope.clone());
            match (&simulated.run.ending, &simulated.run.log) {
                (&Ending::WordWidth(bits), _) if !is_inner_known => {
                    (r, is_inner_known) = (Some(bits), true)
                }
                (Ending::Unfinished(why), _) => bail!("{why}"),
                _ if !simulated.faults().is_empty() => return Ok(Err(simulated.faults())),
                (_, Some(log)) => {
                    let log = if options.statistical {
                        Reader::new(Watched::read(log, &spec, 0..0)?.results, "the design's log")?
                    } else {
                        let text = fs::read_to_string(log)?;
                        Reader::new(Cursor::new(heading(&spec, &text) + &text), "the design's log")?
                    };
                    let block = self.block.is_some().then_some(spec);
                    return Ok(Ok(Probed { log, leniency, scope, block }));
                }
                (_, None) => bail!("the design gave no result"),
            }
        }
    }

    /// Some block whose fields have these widths, with a word of its own for each element.
    fn block_spec(&self, known: &Draft, x: u32, r: Option<u32>) -> anyhow::Result<Spec> {
        let plain = known.clone().finish_with(&[("rule", "rne")])?;
        let (lanes, source) = (plain.lane_count() as u32, plain.source());
        ensure!(
            x == lanes * source.width(),
            "x is {x} bits wide, which is not {lanes} elements of {source}; name the source, as in --from bf16"
        );
        let Some(bits) = r else { return Ok(plain) };
        ensure!(
            bits.is_multiple_of(lanes),
            "r is {bits} bits wide, which is no word for each of {lanes} elements"
        );
        stochastic(known.clone(), bits / lanes)
    }

    /// Some spec whose fields have these widths.
    fn spec(&self, x: u32, r: Option<u32>, y: u32) -> anyhow::Result<Spec> {
        if let Some(known) = &self.block {
            return self.block_spec(known, x, r);
        }
        match (self.operation, r) {
            (Some(spec), None) => return Ok(spec.clone()),
            (Some(spec), Some(bits)) => return stochastic(spec.draft(), bits),
            (None, _) => {}
        }
        // A result may be padded to a byte.
        let widths = |lanes| lanes * self.target.width()..=lanes * self.target.width().max(8);
        let source = match self.source {
            Some(source) => source,
            None if x.is_multiple_of(32) && widths(x / 32).contains(&y) => Format::BINARY32,
            None => bail!("x is {x} bits wide and y {y}, so name the source, as in --from bf16"),
        };
        let lanes = x / source.width();
        ensure!(
            lanes > 0 && x.is_multiple_of(source.width()),
            "x is {x} bits wide, which is no count of {source} lanes"
        );
        let mut keys = format!("to: {}\nfrom: {source}\n", self.target);
        let wiring = match r {
            Some(bits) if lanes == 1 => format!("bits: {bits}\n"),
            Some(bits) => format!(
                "operand-bits: {bits}\nlanes: [{}]\n",
                vec!["'r[0]'"; lanes as usize].join(", ")
            ),
            None if lanes == 1 => "rule: rne\n".to_owned(),
            None => bail!(
                "x has {lanes} lanes, but the design has no port `r`; name it with --port r=NAME"
            ),
        };
        keys += &wiring;
        if y != lanes * self.target.width() {
            keys += &format!("lane-bits: {}\n", y / lanes);
        }
        keys.parse().context("no spec has the widths of the design's ports")
    }
}

/// The unit of `draft`, under SR with a word of so many `bits`.
fn stochastic(draft: Draft, bits: u32) -> anyhow::Result<Spec> {
    Ok(draft.finish_with(&[("rule", "sr"), ("bits", &bits.to_string())])?)
}

/// The names of the columns of `log`, so that `identify` need not guess whether one is `r`.
fn heading(spec: &Spec, log: &str) -> String {
    let (signature, line) = (spec.signature(), log.lines().next().unwrap_or_default());
    let fields = signature.fields().iter().take(line.split_whitespace().count());
    fields.map(|field| field.name()).collect::<Vec<_>>().join(" ") + "\n"
}
