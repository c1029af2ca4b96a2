//! A block's log, held to a spec.

use sr_hw::Datapath;
use sr_spec::{Batch, Role, Row, Signature, Spec, Unit};
use sr_vectors::Entry;

use crate::compare::Options;

/// `entry` under a signature with other formats, or without a random field.
pub(super) fn recast(entry: &Entry, signature: &Signature) -> Entry {
    let mut recast = Entry::new(entry.line, Row::new(signature));
    for (own, field) in entry.row.signature().fields().iter().enumerate() {
        let Some(index) = signature.named(field.name()) else { continue };
        recast.row.set_parts(index, &entry.row.parts(own));
        recast.absent.extend(entry.absent.contains(&own).then_some(index));
        recast.unknown.extend(entry.unknown.contains(&own).then_some(index));
    }
    recast
}

/// The vectors as the log has them, and as `spec` gives them.
pub(super) fn both(spec: &Spec, entries: &[Entry]) -> (Batch, Batch) {
    let unit = Datapath::new(spec);
    let mut got = Batch::new(unit.signature(), 0);
    for entry in entries {
        match entry.row.signature() == unit.signature() {
            true => got.push(&entry.row),
            false => got.push(&recast(entry, unit.signature()).row),
        }
    }
    let mut want = got.clone();
    unit.fill(&mut want);
    (got, want)
}

/// The lines that `spec` does not give.
pub(super) fn misses(spec: &Spec, entries: &[Entry], options: Options) -> Vec<u64> {
    let (got, want) = both(spec, entries);
    let flags = got.signature().with_role(Role::Flags);
    let is_missed = |(index, entry): &(usize, &Entry)| {
        let absent = flags.filter(|_| !entry.absent.is_empty());
        !entry.unknown.is_empty()
            || options.difference_at((&want, *index), (&got, *index), absent.as_slice()).is_some()
    };
    entries.iter().enumerate().filter(is_missed).map(|(_, entry)| entry.line).collect()
}
