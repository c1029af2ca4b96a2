//! What a compiler needs to read a design.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use super::names::identifier;
use crate::{
    Error,
    error::{quoted, refuse},
    hdl::{Outline, Search},
};

const MAX_PATHS: usize = 10_000;
const MAX_FOLDERS: usize = 1000;
const MAX_DEFINES: usize = 1000;
/// Also of any other value of a design.
pub(super) const MAX_VALUE_BYTES: usize = 4096;

/// Every path is absolute, so no tool can take one for an option, wherever it runs.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Sources {
    /// Once resolved, these are all that a tool reads, in order, with those taken from libraries.
    pub(crate) files: Vec<String>,
    pub(crate) includes: Vec<String>,
    pub(crate) defines: BTreeMap<String, String>,
    /// Files that are read only for a module that is missing.
    pub(super) library_files: Vec<String>,
    /// Folders in which a missing module is looked for by its name.
    pub(super) libraries: Vec<String>,
    /// What follows that name, in order of preference.
    pub(super) extensions: Vec<String>,
    pub(super) timescale: Option<String>,
    pub(super) lists_read: ListsRead,
    /// Where each path really leads, and what it was given as.
    known: BTreeSet<(PathBuf, Given)>,
    /// Found by resolving.
    pub(crate) search: Search,
    pub(crate) outline: Outline,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct ListsRead {
    pub(super) lists: usize,
    pub(super) words: usize,
    pub(super) bytes: usize,
}

/// What a path was given as.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Given {
    File,
    LibraryFile,
    Include,
    Library,
}

impl Sources {
    pub(super) fn add_extension(&mut self, extension: &str) -> Result<(), Error> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        if !extension.chars().all(is_plain) || self.extensions.len() >= 100 {
            refuse!("{} is not a file's extension, or is one too many", quoted(extension));
        }
        if !self.extensions.iter().any(|known| known == extension) {
            self.extensions.push(extension.to_owned());
        }
        Ok(())
    }

    /// Takes `NAME` or `NAME=VALUE` from a flag or a design file. `` `ifdef `` holds for any text,
    /// so a value that says "no" must leave the macro undefined.
    pub(crate) fn define(&mut self, text: &str) -> Result<(), Error> {
        match text.split_once('=') {
            // `OFF` and `NO` are more likely the design's own constants than YAML's words.
            Some((name, "false" | "False" | "FALSE" | "no" | "No" | "off" | "Off")) => {
                self.defines.remove(&identifier(name)?);
                Ok(())
            }
            Some((name, "true" | "True")) => self.define_as_text(name),
            _ => self.define_as_text(text),
        }
    }

    /// Takes `NAME` or `NAME=VALUE` as a simulator would.
    pub(super) fn define_as_text(&mut self, text: &str) -> Result<(), Error> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        if value.contains(char::is_control) || value.ends_with('\\') {
            refuse!("the value of {} must be one line of text", quoted(name));
        }
        self.defines.insert(identifier(name)?, value.to_owned());
        if self.defines.len() > MAX_DEFINES || text.len() > MAX_VALUE_BYTES {
            refuse!(
                "a design may have at most {MAX_DEFINES} defines, of {MAX_VALUE_BYTES} bytes \
                 each; put them in a header"
            );
        }
        Ok(())
    }

    pub(crate) fn is_vhdl(&self) -> bool {
        self.files.iter().any(|file| is_vhdl(file))
    }

    pub(super) fn check_language(&self) -> Result<(), Error> {
        if self.is_vhdl() && !self.files.iter().all(|file| is_vhdl(file)) {
            refuse!(
                "the design mixes VHDL and Verilog, which none of the free tools can run; \
                 `vecgen testbench` without the files writes a testbench for a simulator that can"
            );
        }
        let verilog_only = [&self.includes, &self.libraries, &self.library_files];
        if self.is_vhdl()
            && (verilog_only.iter().any(|list| !list.is_empty()) || !self.defines.is_empty())
        {
            refuse!("VHDL has no includes, defines or library folders; --param sets a generic");
        }
        Ok(())
    }

    /// The extensions of a library's files.
    pub(crate) fn extensions(&self) -> Vec<&str> {
        match &self.extensions[..] {
            [] => vec![".v", ".sv"],
            given => given.iter().map(String::as_str).collect(),
        }
    }

    /// The options that Icarus and Verilator spell alike. The library folders serve only a `run.sh`
    /// that is given other files.
    pub(crate) fn verilog_options(&self) -> impl Iterator<Item = String> {
        let includes = self.search.path.iter().map(|folder| format!("-I{}", folder.display()));
        let defines = self.defines.iter().map(|(name, value)| format!("-D{name}={value}"));
        let libraries = self.libraries.iter().flat_map(|folder| ["-y".to_owned(), folder.clone()]);
        includes.chain(defines).chain(libraries)
    }

    /// All that Icarus needs but the files.
    pub(crate) fn icarus_options(&self) -> impl Iterator<Item = String> {
        let relative = self.search.is_relative.then(|| "-grelative-include".to_owned());
        let extensions = self.extensions().into_iter().map(|extension| format!("-Y{extension}"));
        relative.into_iter().chain(extensions).chain(self.verilog_options())
    }

    /// Adds a file or a folder to its list, unless it is there already.
    pub(super) fn add(&mut self, given: Given, path: &Path) -> Result<(), Error> {
        let (list, is_folder) = match given {
            Given::File => (&mut self.files, false),
            Given::LibraryFile => (&mut self.library_files, false),
            Given::Include => (&mut self.includes, true),
            Given::Library => (&mut self.libraries, true),
        };
        let shown = quoted(&path.to_string_lossy());
        match fs::metadata(path) {
            Err(cause) => refuse!("cannot read {shown}: {cause}"),
            Ok(found) if is_folder && !found.is_dir() => refuse!("{shown} is not a folder"),
            Ok(found) if !is_folder && !found.is_file() => refuse!("{shown} is not a regular file"),
            Ok(_) => {}
        }
        let absolute = std::path::absolute(path).map_err(Error::io(path))?;
        // The tools pass paths to one another a line at a time, and between quotes.
        let is_awkward = |c: char| c.is_control() || c == '"';
        let Some(text) = absolute.to_str().filter(|text| !text.contains(is_awkward)) else {
            refuse!(
                "{shown}: the tools need a UTF-8 path with no `\"` or control character; rename it"
            );
        };
        if self.known.insert((path.canonicalize().map_err(Error::io(path))?, given)) {
            list.push(text.to_owned());
        }
        if list.len() > if is_folder { MAX_FOLDERS } else { MAX_PATHS } {
            refuse!("a design may name at most {MAX_PATHS} files and {MAX_FOLDERS} folders");
        }
        Ok(())
    }
}

fn is_vhdl(file: &str) -> bool {
    [".vhd", ".vhdl"].iter().any(|extension| file.to_lowercase().ends_with(extension))
}
