//! Reads a log whose widths, and even columns, may not be known in advance.

use std::collections::HashSet;

use sr_spec::{Flags, Format, Role, Signature, Spec, UnitKind, Word};
use sr_vectors::{Batches, Logged, Reader};

use super::{
    error::Error,
    log::{Capture, Column, Marks, open_signature},
};
use crate::scope::Options;

/// At least so many lines decide what three columns are.
const SAMPLE: usize = 4096;

impl Capture {
    /// The vectors that [`read_batches`](Self::read_batches) expects: those of a converter if
    /// `operation` is `None`, and else those of its unit. Unless that is a block, `r` may have any
    /// width, and so may `y`, unless it is one signed integer.
    pub fn batches(reader: Reader, operation: Option<&Spec>) -> Batches {
        let open = open_signature();
        let Some(spec) = operation else { return reader.results_of_black_box(&open) };
        let own = spec.signature();
        let (operands, y) = (&own.inputs()[..spec.operands().len()], &own.outputs()[..1]);
        // A fixed-point number may be logged as a signed decimal, so its field must say what it is.
        let is_signed = spec.target().is_fixed() && spec.target().is_signed();
        let may_be_decimal = is_signed && spec.lane_count() == 1 && reader.header().is_none();
        let y = if may_be_decimal { y } else { &open.fields()[2..3] };
        let fields = [operands, &open.fields()[1..2], y, &open.fields()[3..]].concat();
        let signature = match spec.kind() {
            UnitKind::Converter if !spec.has_fixed_point() => open,
            UnitKind::Block(_) => own,
            // The words of a long chain of roundings do not fit an open field.
            UnitKind::Dot if spec.r_bits() > Word::BITS => own,
            UnitKind::Converter | UnitKind::Operation(_) | UnitKind::Dot => {
                Signature::new(fields).expect("names differ")
            }
        };
        reader.results_of_black_box(&signature)
    }

    /// Reads every line. Three columns are `x r y`, unless they look like `x y flags` for `target`.
    /// Statistics need no `r`.
    pub fn read_batches(
        batches: &mut Batches,
        target: Format,
        options: Options,
        keeps_r: bool,
    ) -> Result<Self, Error> {
        Self::read_start(batches, target, options, keeps_r, u64::MAX)
    }

    /// The same, but it may stop once it has `enough` lines.
    pub(crate) fn read_start(
        batches: &mut Batches,
        target: Format,
        options: Options,
        keeps_r: bool,
        enough: u64,
    ) -> Result<Self, Error> {
        let mut sample: Vec<Logged> = Vec::new();
        while batches.count_read() < enough.min(SAMPLE as u64)
            && let Some(logged) = batches.next_batch()?
        {
            sample.push(logged.clone());
        }
        let first = sample.first().ok_or(Error::Empty)?;
        let r_field = first.signature().with_role(Role::Random);
        let r_digits = |batches: &Batches| r_field.map_or(0, |r| batches.most_digits(r) as u32);

        // What each field of the reader's signature really holds, if it is kept.
        let is_shifted = is_x_y_flags(&sample, target, r_digits(batches));
        let role_of = |(index, role)| match role {
            _ if first.absent().contains(&index) => None,
            Role::Random if is_shifted => Some(Role::Result),
            Role::Result if is_shifted => Some(Role::Flags),
            Role::Random if !keeps_r => None,
            role => Some(role),
        };
        let fields = first.signature().fields();
        let roles: Vec<_> =
            fields.iter().map(|field| field.role()).enumerate().map(role_of).collect();

        let mut log = Self::new(options);
        log.first_line = first.line(0);
        for mut column in Column::all(first.signature()) {
            let field = fields.iter().position(|field| field.columns().contains(&column.index));
            if let Some(role) = field.and_then(|field| roles[field]) {
                column.role = role;
                log.columns.push(column);
            }
        }
        for logged in &sample {
            log.add_logged(logged, first.absent(), &roles)?;
        }
        while log.len() < enough
            && let Some(logged) = batches.next_batch()?
        {
            log.add_logged(logged, first.absent(), &roles)?;
        }
        log.scope.domain.missing_shards = batches.missing_shards();
        log.r_digits = if log.has_r() { r_digits(batches) } else { 0 };
        Ok(log)
    }

    fn add_logged(
        &mut self,
        logged: &Logged,
        absent: &[usize],
        roles: &[Option<Role>],
    ) -> Result<(), Error> {
        // A line that has lost a column would otherwise be read as other fields.
        if logged.absent() != absent {
            return Err(Error::Ragged { line: logged.line(0), first: self.first_line });
        }
        let flags = roles.iter().position(|&role| role == Some(Role::Flags));
        if let Some(field) = flags.filter(|&field| logged.signature()[field].role() != Role::Flags)
        {
            for row in 0..logged.len() {
                let (line, value) = (logged.line(row), logged.batch().lane(row, field, 0));
                if value.bit_len() > Flags::WIDTH {
                    return Err(Error::TooWide { line, field: "flags", value, bits: Flags::WIDTH });
                }
            }
        }
        let usual = if flags.is_some() { Marks::empty() } else { Marks::NO_FLAGS };
        let mut marks = vec![usual; logged.len()];
        for &(row, field) in logged.unknown() {
            marks[row] |=
                if flags == Some(field) { Marks::UNKNOWN_FLAGS } else { Marks::UNKNOWN_RESULT };
        }
        let lines = (0..logged.len()).map(|row| logged.line(row));
        self.add(lines.zip(marks), |column| &logged.batch().columns()[column])
    }
}

/// Whether what was read as `x r y` is `x y flags`: the third column holds only sets of flags that
/// can occur, and the second is no wider than a result and takes at most two values a lane for each
/// input. A field of a fixed width leaves no such doubt.
fn is_x_y_flags(sample: &[Logged], target: Format, r_digits: u32) -> bool {
    let signature = sample[0].signature();
    let (r, y) = (signature.inputs().len() - 1, signature.inputs().len());
    let is_open = signature[r].format().is_none() && signature[r].lane_bits() == Word::BITS;
    if !is_open || sample[0].absent() != [y + 1] {
        return false;
    }
    let (mut inputs, mut pairs, mut thirds) = (HashSet::new(), HashSet::new(), HashSet::new());
    let lanes =
        || (0..r).flat_map(|field| (0..signature[field].lanes()).map(move |lane| (field, lane)));
    for batch in sample.iter().map(Logged::batch) {
        for row in 0..batch.len().min(SAMPLE) {
            let operands: Vec<_> =
                lanes().map(|(field, lane)| batch.lane(row, field, lane)).collect();
            pairs.insert((operands.clone(), batch.lane(row, r, 0)));
            inputs.insert(operands);
            thirds.insert(batch.lane(row, y, 0).low_u32());
        }
    }
    // Only a converter's open `x` can be wide enough for several lanes.
    let x_bits = inputs.iter().map(|operands| operands[0].bit_len()).max().unwrap_or(0);
    let lanes = x_bits.div_ceil(Format::BINARY32.width()).max(1);
    let lane_bits = target.width().next_multiple_of(if lanes == 1 { 4 } else { 8 });
    // The flags of several lanes are ORed, and so are those of the roundings of a sum of products.
    let is_an_or = lanes > 1 || signature[0].lanes() > 1 || r > 2;
    let are_flags = |&flags: &u32| {
        // A design with no inexact flag raises underflow and overflow alone.
        let is_of_one_lane = matches!(flags, 0x00..=0x05 | 0x10);
        is_of_one_lane || (is_an_or && matches!(flags, 0x07 | 0x11 | 0x13 | 0x15 | 0x17))
    };
    thirds.iter().all(are_flags)
        && 4 * r_digits <= lanes * lane_bits
        && pairs.len() <= inputs.len() << lanes
}
