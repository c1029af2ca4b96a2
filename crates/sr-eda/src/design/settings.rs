//! A design in the making: settings gathered from a file and from flags.

use std::{collections::BTreeMap, path::Path};

use super::{
    Constant, Design, Place, Role, Sources, Timing, file_list, named_constants, names::identifier,
    sources::MOST_VALUE_BYTES,
};
use crate::{
    Error,
    error::{quoted, refuse},
};

const MOST_LATENCY: u32 = 1000;
const MOST_VALUES: usize = 12_000;
const MANY_VALUED: &[&str] = &["files", "file-list", "include", "define", "param", "port", "tie"];

/// The settings of a design, each valid alone but not yet checked together.
///
/// A later value replaces an earlier one, except that files and folders add up.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    sources: Sources,
    top: Option<String>,
    parameters: BTreeMap<String, Constant>,
    ties: BTreeMap<String, Constant>,
    places: BTreeMap<Role, Option<Place>>,
    latency: Option<u32>,
    handshake: bool,
    reset_low: bool,
    any_set: bool,
    values: usize,
}

impl Settings {
    /// The keys of a settings file. Each but `files` is also a flag.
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
    ];

    /// Sets one of [`KEYS`](Self::KEYS) from text, as a flag would.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_from(Path::new(""), key, value)
    }

    /// Reads a YAML file. The paths in it start from its own folder.
    pub fn read_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.any_set = true;
        let folder = path.as_ref().with_file_name("");
        let set = |key, value: &str| self.set_from(&folder, key, value);
        sr_spec::read_yaml_settings(path, Self::KEYS, MANY_VALUED, set)
            .map_err(|error| Error::Settings(error.to_string()))
    }

    fn set_from(&mut self, folder: &Path, key: &str, value: &str) -> Result<(), Error> {
        (self.any_set, self.values) = (true, self.values + 1);
        if self.values > MOST_VALUES || value.len() > MOST_VALUE_BYTES {
            refuse!(
                "a design may have at most {MOST_VALUES} values, of {MOST_VALUE_BYTES} bytes each"
            );
        }
        match key {
            "files" => self.sources.add_file(&folder.join(value))?,
            "file-list" => file_list::read(&folder.join(value), &mut self.sources)?,
            "include" => self.sources.add_include(&folder.join(value))?,
            "define" => self.sources.define(value)?,
            "top" => self.top = Some(identifier(value)?),
            "param" => self.parameters.extend([named_constant(value)?]),
            "tie" => self.ties.extend([named_constant(value)?]),
            "port" => {
                let (role, place) = pair(value, "x=data_i")?;
                self.place(role.parse()?, place)?;
            }
            "clock" => self.place(Role::Clock, value)?,
            "reset" | "reset-low" => {
                self.place(Role::Reset, value)?;
                self.reset_low = key == "reset-low";
            }
            "latency" => match value.parse() {
                Ok(cycles @ 0..=MOST_LATENCY) => self.latency = Some(cycles),
                _ => refuse!("{} is not a count of cycles from 0 to {MOST_LATENCY}", quoted(value)),
            },
            "handshake" => match value.to_lowercase().as_str() {
                "true" | "yes" | "on" => self.handshake = true,
                "false" | "no" | "off" => self.handshake = false,
                _ => refuse!("{} is neither true nor false", quoted(value)),
            },
            _ => return Err(unknown_key(key)),
        }
        Ok(())
    }

    fn place(&mut self, role: Role, text: &str) -> Result<(), Error> {
        let is_absent = text.eq_ignore_ascii_case("none");
        if is_absent && !role.is_optional() {
            refuse!("only flags, in_ready and out_ready may be `none`, not {}", role.name());
        }
        self.places.insert(role, if is_absent { None } else { Some(text.parse()?) });
        Ok(())
    }

    /// Checks the settings against one another, and settles which files are the design.
    pub fn finish(mut self) -> Result<Design, Error> {
        let timing = self.timing()?;
        let top = self.sources.resolve(self.top.as_deref())?;
        named_constants::resolve(
            &self.sources.outline,
            &top,
            &mut self.parameters,
            &mut self.ties,
        )?;
        Ok(Design {
            timing,
            top,
            sources: self.sources,
            parameters: self.parameters,
            ties: self.ties,
            places: self.places,
            reset_low: self.reset_low,
            is_model: !self.any_set,
        })
    }

    fn timing(&self) -> Result<Timing, Error> {
        let is_placed = |kind: fn(Role) -> bool| self.places.keys().any(|&role| kind(role));
        match (self.latency, self.handshake || is_placed(Role::is_handshake)) {
            (Some(_), true) => refuse!(
                "choose --latency or a handshake, not both; under --latency, hold a valid or \
                 ready input with --tie NAME=1"
            ),
            (None, true) => Ok(Timing::Handshake),
            (Some(0) | None, _) if !is_placed(|role| !role.is_data()) => Ok(Timing::Combinational),
            (Some(cycles), _) => Ok(Timing::Latency(cycles)),
            (None, _) => refuse!("a design with a clock or reset needs --latency N or --handshake"),
        }
    }
}

impl Default for Design {
    fn default() -> Self {
        Settings::default().finish().expect("empty settings cannot conflict")
    }
}

fn unknown_key(key: &str) -> Error {
    let keys = Settings::KEYS.join(", ");
    Error::Settings(format!("unknown key {}; choose from {keys}", quoted(key)))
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
