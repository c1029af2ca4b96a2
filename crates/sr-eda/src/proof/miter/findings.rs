//! Turns the solver's answer into a counterexample, or into the reason why an output is X.

use super::{
    pair::{Drive, Miter},
    run::{Fault, Kind, Run},
};
use crate::{
    Error,
    proof::{
        circuit::Register,
        logic::{Assignment, Bit, Lit},
        verdict::{Cycle, Refutation},
    },
};

impl Miter {
    /// What goes wrong in `run`, if anything can. If that is only ever an X, it is an error.
    pub(super) fn refute(&mut self, run: &Run) -> Result<Option<Refutation>, Error> {
        let Some(values) = self.solver.find(&self.graph, run.goals())? else { return Ok(None) };
        match self.read(run, &values) {
            Ok(refutation) => Ok(Some(refutation)),
            Err(undefined) => self.refute_with_no_x(run)?.map(Some).ok_or(undefined),
        }
    }

    /// A fault in `run` that comes before any X.
    pub(super) fn refute_with_no_x(&mut self, run: &Run) -> Result<Option<Refutation>, Error> {
        let (mut goals, mut is_clean) = (Vec::new(), Lit::TRUE);
        for fault in &run.faults {
            let happens = self.graph.any(fault.when.iter().copied());
            let has_x = match &fault.kind {
                Kind::Wrong(vector) => self.graph.any(vector.iter().map(|bit| bit.unknown)),
                Kind::Undefined(_) => Lit::TRUE,
                Kind::Breach(_) => Lit::FALSE,
            };
            goals.extend(fault.when.iter().map(|&when| self.graph.all([is_clean, !has_x, when])));
            is_clean = self.graph.and(is_clean, !happens);
        }
        self.solver.find(&self.graph, goals)?.map(|values| self.read(run, &values)).transpose()
    }

    fn read(&mut self, run: &Run, values: &Assignment) -> Result<Refutation, Error> {
        let happens = |fault: &&Fault| fault.when.iter().any(|&when| values.of(when));
        let fault = run.faults.iter().find(happens).expect("the solver found one of the faults");
        let cycles = run.cycles[..=fault.cycle].iter().map(|drive| Cycle {
            inputs: self.comparison.row(&drive.inputs, values),
            in_valid: values.of(drive.in_valid),
            out_ready: values.of(drive.out_ready),
        });
        let mut refutation = Refutation { row: None, breach: None, cycles: cycles.collect() };
        let signature = self.comparison.signature.clone();
        let (port, at) = match &fault.kind {
            Kind::Breach(breach) => {
                return Ok(Refutation { breach: Some(breach.to_string()), ..refutation });
            }
            Kind::Undefined(port) => (*port, format!("in cycle {}", fault.cycle + 1)),
            Kind::Wrong(vector) => {
                let row = refutation.row.insert(self.comparison.row(vector, values));
                let has_x = |&field: &usize| {
                    vector[self.comparison.bits(field)].iter().any(|it| values.of(it.unknown))
                };
                let Some(field) = self.comparison.outputs().find(has_x) else {
                    return Ok(refutation);
                };
                let inputs = signature.inputs().iter().enumerate().map(|(index, input)| {
                    let digits = row.hex(index);
                    let zeros =
                        digits[..digits.len() - 1].bytes().take_while(|&it| it == b'0').count();
                    format!("{} = 0x{}", input.name(), &digits[zeros..])
                });
                (signature[field].name(), format!("at {}", inputs.collect::<Vec<_>>().join(", ")))
            }
        };
        let has_reset = self.design.has("reset");
        let cause = match self.undefined_register(run, fault.cycle, port, values) {
            None => "an X or Z reaches it".to_owned(),
            Some(Register { description, .. }) if has_reset => {
                format!("it depends on the register {description}, which reset leaves undefined")
            }
            Some(Register { description, .. }) => format!(
                "it depends on the register {description}, which has no initial value; if a reset \
                 defines it, give that with --reset or --reset-low, not --tie"
            ),
        };
        Err(Error::Unprovable(format!("{port} is undefined {at}: {cause}")))
    }

    /// A register whose X at the start of `run` is enough to make `port` undefined in cycle `last`.
    fn undefined_register(
        &mut self,
        run: &Run,
        last: usize,
        port: &str,
        values: &Assignment,
    ) -> Option<&Register> {
        let start: Vec<_> =
            run.start[..self.waiting_bit()].iter().map(|it| it.under(values)).collect();
        let spreads = |miter: &mut Self, kept: std::ops::Range<usize>| {
            let bits = start.iter().enumerate();
            let bits = bits.map(
                |(at, &bit)| if bit == Bit::X && !kept.contains(&at) { Bit::ZERO } else { bit },
            );
            let mut state: Vec<_> = bits.collect();
            for drive in &run.cycles[..=last] {
                let drive = Drive {
                    inputs: drive.inputs.iter().map(|bit| bit.under(values)).collect(),
                    in_valid: Lit::of(values.of(drive.in_valid)),
                    out_ready: Lit::of(values.of(drive.out_ready)),
                };
                state = miter.step(&state, &drive, false);
            }
            miter.design.read(port).contains(&Bit::X).then(|| state[kept].contains(&Bit::X))
        };
        if spreads(self, 0..0).is_some() {
            return None;
        }
        let ranges: Vec<_> = self.design.registers.iter().map(|it| it.bits.clone()).collect();
        let undefined = ranges
            .into_iter()
            .enumerate()
            .filter(|(_, bits)| start[bits.clone()].contains(&Bit::X));
        // One that stays X is the source, where others have only passed its X on.
        let causes = undefined.filter_map(|(index, bits)| Some((spreads(self, bits)?, index)));
        causes.max().map(|(_, index)| &self.design.registers[index])
    }
}
