//! Weighs the spec flags against the spec in a file's header.

use anyhow::{Context, ensure};
use sr_spec::{Draft, Spec};
use sr_vectors::Reader;

use crate::cli::console;

/// Flags that name a target are a whole spec, as in every other command, so that no header can
/// loosen what the user asked for. Other flags change the header's spec.
pub fn choose_spec(flags: Draft, log: &Reader, expected: Option<&Reader>) -> anyhow::Result<Spec> {
    let readers = || expected.into_iter().chain([log]);
    let headers = || readers().filter_map(|reader| Some((reader.name(), &reader.header()?.spec)));
    let notes = flags.notes();
    let draft = if flags.has("to") {
        flags
    } else {
        let (_, header) = headers().next().with_context(|| {
            format!(
                "{} has no header to take the spec from; give it with --to, --spec or --profile",
                log.name()
            )
        })?;
        header.draft().overridden_by(flags)
    };
    let spec = draft.finish()?;
    notes.iter().for_each(|note| console::note(format_args!("note: {note}")));
    for (name, header) in headers().filter(|(_, header)| **header != spec) {
        let (theirs, ours) = (differences(header, &spec), differences(&spec, header));
        let contrast = format!("the header of {name} has {theirs}, but the spec given has {ours}");
        ensure!(
            widths(header) == widths(&spec),
            "{contrast}, so the fields differ in width; give the header's spec, or no spec at all"
        );
        console::note(format_args!("warning: {contrast}; the log is held to the spec given"));
    }
    Ok(spec)
}

fn widths(spec: &Spec) -> Vec<(String, u32)> {
    spec.signature().fields().iter().map(|field| (field.name().to_owned(), field.bits())).collect()
}

/// The keys of `spec` that `other` does not share.
fn differences(spec: &Spec, other: &Spec) -> String {
    let shared = other.entries();
    let own = spec.entries().into_iter().filter(|entry| !shared.contains(entry));
    let own: Vec<_> = own.map(|(key, value)| format!("`{key}: {value}`")).collect();
    if own.is_empty() { "one plain lane".to_owned() } else { own.join(", ") }
}
