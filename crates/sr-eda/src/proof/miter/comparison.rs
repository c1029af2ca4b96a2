//! When a design's outputs count as the model's.

use std::ops::Range;

use sr_spec::{Format, Role, Row, Signature};

use crate::proof::logic::{Assignment, Bit, Graph, Lit, words};

/// A vector is the bits of all its fields, in the signature's order, each lowest first.
#[derive(Clone)]
pub(crate) struct Comparison {
    pub(crate) signature: Signature,
    pub(crate) any_nan: bool,
    pub(crate) any_zero: bool,
    /// The flags that are compared.
    pub(crate) flag_mask: u8,
}

impl Comparison {
    /// Where a field stands in a vector.
    pub(super) fn bits(&self, field: usize) -> Range<usize> {
        let start =
            self.signature.fields()[..field].iter().map(|field| field.bits() as usize).sum();
        start..start + self.signature[field].bits() as usize
    }

    pub(super) fn input_bits(&self) -> usize {
        self.bits(self.signature.inputs().len()).start
    }

    /// Each field that is compared, by its index.
    pub(super) fn outputs(&self) -> impl Iterator<Item = usize> {
        let outputs = self.signature.inputs().len()..self.signature.fields().len();
        outputs.filter(|&field| self.signature[field].role() != Role::Flags || self.flag_mask != 0)
    }

    /// For each bit that is compared, when it is wrong.
    ///
    /// Being right is an equivalence, under which X equals only X. The induction relies on that.
    pub(super) fn faults(&self, graph: &mut Graph, got: &[Bit], wanted: &[Bit]) -> Vec<Lit> {
        let scale = self.signature.with_role(Role::Scale);
        let has_nan_scale =
            scale.map_or(Lit::FALSE, |scale| self.is_nan(graph, scale, &wanted[self.bits(scale)]));
        let mut faults = Vec::new();
        // Once the scales are proved equal, each lane is a small problem.
        let others = self.outputs().filter(|&field| Some(field) != scale);
        for index in scale.into_iter().chain(others) {
            let field = &self.signature[index];
            let [got, wanted] = [got, wanted].map(|vector| &vector[self.bits(index)]);
            let width = field.lane_bits() as usize;
            for (got, wanted) in got.chunks(width).zip(wanted.chunks(width)) {
                let nans = [got, wanted].map(|lane| self.is_nan(graph, index, lane));
                let zeros = [got, wanted].map(|lane| self.is_zero(graph, index, lane));
                let (are_nans, are_zeros) = (graph.all(nans), graph.all(zeros));
                let mut is_excused = graph.or(are_nans, are_zeros);
                if field.role() == Role::Result && has_nan_scale != Lit::FALSE {
                    let is_known = !graph.any(got.iter().chain(wanted).map(|bit| bit.unknown));
                    is_excused = graph.choose(has_nan_scale, is_known, is_excused);
                }
                let is_compared =
                    |bit: &usize| field.role() != Role::Flags || self.flag_mask >> bit & 1 == 1;
                for bit in (0..width).filter(is_compared) {
                    let is_same = got[bit].is_same(wanted[bit], graph);
                    faults.push(!graph.or(is_same, is_excused));
                }
            }
        }
        faults
    }

    /// Whether a lane holds a NaN for which any other will do.
    fn is_nan(&self, graph: &mut Graph, field: usize, lane: &[Bit]) -> Lit {
        let field = &self.signature[field];
        let values: Vec<_> = lane.iter().map(|bit| bit.value).collect();
        let (code, padding) =
            values.split_at(field.format().map_or(lane.len(), |format| format.width() as usize));
        let is_nan = match field.format() {
            Some(format) if self.any_nan => is_nan(graph, format, code),
            // An E8M0 scale, whose NaN is all ones.
            None if self.any_nan && field.role() == Role::Scale => graph.all(code.iter().copied()),
            _ => return Lit::FALSE,
        };
        let is_no_code =
            graph.any(lane.iter().map(|bit| bit.unknown).chain(padding.iter().copied()));
        graph.and(is_nan, !is_no_code)
    }

    /// Whether a lane holds a zero for which the other zero will do.
    fn is_zero(&self, graph: &mut Graph, field: usize, lane: &[Bit]) -> Lit {
        match self.signature[field].format() {
            Some(format) if self.any_zero && format.has_negative_zero() => {
                let sign = format.width() as usize - 1;
                let others = lane.iter().enumerate().filter(|(place, _)| *place != sign);
                let values = others.map(|(_, bit)| bit.value);
                !graph.any(values.chain(lane.iter().map(|bit| bit.unknown)))
            }
            _ => Lit::FALSE,
        }
    }

    /// The vector that `bits` are under `values`. A field that they lack, and any X, is zero.
    pub(crate) fn row(&self, bits: &[Bit], values: &Assignment) -> Row {
        let mut row = Row::new(&self.signature);
        for field in 0..self.signature.fields().len() {
            let push = |part: u32, bit: &Bit| part << 1 | u32::from(bit.under(values) == Bit::ONE);
            let parts = bits.get(self.bits(field)).unwrap_or_default().chunks(32);
            row.set_parts(
                field,
                &parts.map(|part| part.iter().rev().fold(0, push)).collect::<Vec<_>>(),
            );
        }
        row
    }
}

/// A NaN's magnitude is beyond the last number, or it has the place of −0.
fn is_nan(graph: &mut Graph, format: Format, code: &[Lit]) -> Lit {
    let constant = |value: u32| words::constant(value.into(), code.len());
    let magnitude = &code[..code.len() - usize::from(format.is_signed())];
    let last_number = constant(format.last_number_code());
    let is_beyond = words::is_less(graph, &last_number[..magnitude.len()], magnitude);
    if format.has_nan_for_negative_zero() {
        let is_other = words::is_equal(graph, code, &constant(format.sign_mask()));
        return graph.or(is_beyond, is_other);
    }
    is_beyond
}
