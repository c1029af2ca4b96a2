//! A design in the making: settings gathered from a file and from flags.

use std::{collections::BTreeMap, path::Path};

use sr_spec::Draft;

use super::{
    Constant, Design, Selection, Signal, Sources, Timing, file_list,
    mode::{self, Wiring},
    named_constants,
    names::identifier,
    sources::{Given, MAX_VALUE_BYTES},
};
use crate::{
    Error,
    error::{quoted, refuse},
};

const MAX_LATENCY: u32 = 1000;
const MAX_VALUES: usize = 12_000;
const MANY_VALUED: &[&str] =
    &["files", "file-list", "include", "define", "param", "port", "tie", "assume"];
const MODE_KEYS: &[&str] = &["tie", "spec", "port", "assume"];

/// The settings of a design, each valid alone but not yet checked together.
///
/// A later value replaces an earlier one, except that files and folders add up.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    sources: Sources,
    top: Option<String>,
    parameters: BTreeMap<String, Constant>,
    /// What holds in every mode.
    shared: Wiring,
    /// Each mode's spec keys, and its own wiring.
    modes: Vec<(Draft, Wiring)>,
    spec_keys: Draft,
    latency: Option<u32>,
    handshake: bool,
    strict_handshake: bool,
    start_done: bool,
    reset_low: bool,
    any_set: bool,
    values: usize,
}

impl Settings {
    /// The keys of a settings file. Each but `files` and `modes` is also a flag.
    pub const KEYS: &'static [&'static str] = &[
        "files",
        "file-list",
        "include",
        "define",
        "top",
        "param",
        "port",
        "tie",
        "clock",
        "reset",
        "reset-low",
        "latency",
        "handshake",
        "start-done",
        "strict-handshake",
        "assume",
        "modes",
    ];

    /// Sets one of [`KEYS`](Self::KEYS) from text, as a flag would.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_from(Path::new(""), key, value)
    }

    /// Reads a YAML file. The paths in it start from its own folder.
    pub fn read_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.any_set = true;
        let folder = path.as_ref().with_file_name("");
        let mut wirings = BTreeMap::<usize, Wiring>::new();
        let set = |mode: Option<usize>, key, value: &str| match mode {
            Some(mode) => {
                self.count(value)?;
                set_wiring(wirings.entry(mode).or_default(), key, value)
            }
            None => self.set_from(&folder, key, value),
        };
        let drafts = Draft::read_with_modes(path, Self::KEYS, MODE_KEYS, MANY_VALUED, set)
            .map_err(|error| Error::Settings(error.to_string()))?;
        if !drafts.is_empty() {
            let with_wiring = |(mode, draft)| (draft, wirings.remove(&mode).unwrap_or_default());
            self.modes = drafts.into_iter().enumerate().map(with_wiring).collect();
        }
        Ok(())
    }

    /// Gives the keys of the run's spec, which each mode's `spec` overrides. Without them, each
    /// mode needs a whole spec of its own.
    pub fn set_spec_keys(&mut self, keys: Draft) {
        self.spec_keys = keys;
    }

    fn count(&mut self, value: &str) -> Result<(), Error> {
        (self.any_set, self.values) = (true, self.values + 1);
        if self.values > MAX_VALUES || value.len() > MAX_VALUE_BYTES {
            refuse!(
                "a design may have at most {MAX_VALUES} values, of {MAX_VALUE_BYTES} bytes each"
            );
        }
        Ok(())
    }

    fn set_from(&mut self, folder: &Path, key: &str, value: &str) -> Result<(), Error> {
        self.count(value)?;
        match key {
            "files" => self.sources.add(Given::File, &folder.join(value))?,
            "file-list" => file_list::read(&folder.join(value), &mut self.sources)?,
            "include" => self.sources.add(Given::Include, &folder.join(value))?,
            "define" => self.sources.define(value)?,
            "top" => self.top = Some(identifier(value)?),
            "param" => self.parameters.extend([named_constant(value)?]),
            "tie" | "port" | "assume" => set_wiring(&mut self.shared, key, value)?,
            "clock" => place(&mut self.shared, Signal::Clock, value)?,
            "reset" | "reset-low" => {
                place(&mut self.shared, Signal::Reset, value)?;
                self.reset_low = key == "reset-low";
            }
            "latency" => match value.parse() {
                Ok(cycles @ 0..=MAX_LATENCY) => self.latency = Some(cycles),
                _ => refuse!("{} is not a count of cycles from 0 to {MAX_LATENCY}", quoted(value)),
            },
            "handshake" => self.handshake = boolean(value)?,
            "start-done" => self.start_done = boolean(value)?,
            "strict-handshake" => self.strict_handshake = boolean(value)?,
            "modes" => refuse!("only a design file can list modes"),
            _ => return Err(unknown_key(key)),
        }
        Ok(())
    }

    /// Checks the settings against one another, and settles which files are the design.
    pub fn finish(mut self) -> Result<Design, Error> {
        let timing = self.timing()?;
        let top = self.sources.resolve(self.top.as_deref())?;
        let mut resolve_names = |wiring: &mut Wiring| {
            let (outline, parameters) = (&self.sources.outline, &mut self.parameters);
            named_constants::resolve(outline, &top, parameters, &mut wiring.ties)
        };
        resolve_names(&mut self.shared)?;
        for (index, (_, wiring)) in self.modes.iter_mut().enumerate() {
            resolve_names(wiring).map_err(|error| error.at(format!("mode {index}")))?;
        }
        Ok(Design {
            timing,
            top,
            modes: mode::resolve(&self.spec_keys, &self.shared, self.modes)?,
            sources: self.sources,
            parameters: self.parameters,
            ties: self.shared.ties,
            places: self.shared.places,
            assumptions: self.shared.assumptions,
            reset_low: self.reset_low,
            strict_handshake: self.strict_handshake,
            has_other_modes: false,
            is_model: !self.any_set,
        })
    }

    fn timing(&self) -> Result<Timing, Error> {
        let is_placed = |signals: &[Signal]| {
            signals.iter().any(|signal| self.shared.places.contains_key(signal))
        };
        let has_valid =
            self.handshake || is_placed(&[Signal::InValid, Signal::OutValid, Signal::OutReady]);
        if self.start_done || is_placed(&[Signal::Start, Signal::Done]) {
            if has_valid || self.latency.is_some() {
                refuse!("start and done take the place of --latency, and of valid and out_ready");
            }
            return Ok(Timing::StartDone);
        }
        match (self.latency, has_valid || is_placed(&[Signal::InReady])) {
            (Some(_), true) => refuse!(
                "choose --latency or a handshake, not both; under --latency, hold a valid or \
                 ready input with --tie NAME=1"
            ),
            (None, true) => Ok(Timing::Handshake),
            (Some(0) | None, _) if !is_placed(&Signal::CONTROLS) => Ok(Timing::Combinational),
            (Some(cycles), _) => Ok(Timing::Latency(cycles)),
            (None, _) => refuse!(
                "a design with a clock or reset needs --latency N or --handshake, or --start-done"
            ),
        }
    }
}

impl Default for Design {
    fn default() -> Self {
        Settings::default().finish().expect("empty settings cannot conflict")
    }
}

/// Sets one of the keys that a mode may also have.
fn set_wiring(wiring: &mut Wiring, key: &str, value: &str) -> Result<(), Error> {
    match key {
        "tie" => {
            let (port, constant) = pair(value, "NAME=VALUE")?;
            wiring.ties.insert(port.parse::<Selection>()?.to_string(), constant.parse()?);
        }
        // YAML takes a bare `!stall` for a tag, and drops it.
        "port" if !value.contains('=') && value.parse::<Signal>().is_ok() => refuse!(
            "{} lacks an `=`; write it as x=data_i, or in a file as x: data_i, with quotes round a \
             value that starts with `!`",
            quoted(value)
        ),
        "port" => {
            let (signal, text) = pair(value, "x=data_i")?;
            place(wiring, signal.parse()?, text)?;
        }
        // `a: finite` is a mapping to YAML, and arrives as `a=finite`.
        "assume" => wiring.assumptions.push(value.replacen('=', ":", 1)),
        _ => return Err(unknown_key(key)),
    }
    Ok(())
}

fn place(wiring: &mut Wiring, signal: Signal, text: &str) -> Result<(), Error> {
    let is_absent = text.eq_ignore_ascii_case("none");
    if is_absent && !signal.is_optional() {
        refuse!("only flags, in_ready and out_ready may be `none`, not {signal}");
    }
    wiring.places.insert(signal, if is_absent { None } else { Some(text.parse()?) });
    Ok(())
}

fn unknown_key(key: &str) -> Error {
    let keys = Settings::KEYS.join(", ");
    Error::Settings(format!("unknown key {}; choose from {keys}", quoted(key)))
}

fn boolean(text: &str) -> Result<bool, Error> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" => Ok(true),
        "false" | "no" | "off" => Ok(false),
        _ => refuse!("{} is neither true nor false", quoted(text)),
    }
}

fn pair<'a>(text: &'a str, example: &str) -> Result<(&'a str, &'a str), Error> {
    match text.split_once('=') {
        Some((name, value)) => Ok((name.trim(), value.trim())),
        None => refuse!("{} lacks an `=`; write it as {example}", quoted(text)),
    }
}

fn named_constant(text: &str) -> Result<(String, Constant), Error> {
    let (name, value) = pair(text, "NAME=VALUE")?;
    Ok((identifier(name)?, value.parse()?))
}
