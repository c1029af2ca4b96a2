//! What a compiler needs to read a design.

use std::{collections::BTreeMap, fs, path::Path};

use super::names::identifier;
use crate::{
    Error,
    error::{quoted, refuse},
};

/// Every path is absolute, so no tool can take one for an option, wherever it runs.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Sources {
    pub(crate) files: Vec<String>,
    pub(crate) includes: Vec<String>,
    /// Folders in which a missing module is looked for by its name.
    pub(crate) libraries: Vec<String>,
    pub(crate) defines: BTreeMap<String, String>,
}

impl Sources {
    pub(crate) fn add_file(&mut self, path: &Path) -> Result<(), Error> {
        add(&mut self.files, path, false)
    }

    pub(crate) fn add_include(&mut self, path: &Path) -> Result<(), Error> {
        add(&mut self.includes, path, true)
    }

    pub(crate) fn add_library(&mut self, path: &Path) -> Result<(), Error> {
        add(&mut self.libraries, path, true)
    }

    /// Takes `NAME` or `NAME=VALUE`.
    pub(crate) fn define(&mut self, text: &str) -> Result<(), Error> {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        if value.contains(char::is_control) || value.ends_with('\\') {
            refuse!("the value of {} must be one line of text", quoted(name));
        }
        self.defines.insert(identifier(name)?, value.to_owned());
        Ok(())
    }

    pub(crate) fn is_vhdl(&self) -> bool {
        self.files.iter().any(|file| is_vhdl(file))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_vhdl() && !self.files.iter().all(|file| is_vhdl(file)) {
            refuse!(
                "the design mixes VHDL and Verilog, which none of the free tools can run; \
                 `vecgen testbench` without the files writes a testbench for a simulator that can"
            );
        }
        let verilog_only = self.includes.len() + self.defines.len() + self.libraries.len();
        if self.is_vhdl() && verilog_only > 0 {
            refuse!("VHDL has no includes, defines or library folders; --param sets a generic");
        }
        Ok(())
    }

    /// The include folders, then the current one: a compiler would search it, but runs elsewhere.
    pub(crate) fn search_path(&self) -> impl Iterator<Item = String> + use<> {
        let mut folders = self.includes.clone();
        if !self.files.is_empty() {
            // A folder that the tools cannot take is left out.
            let _ = add(&mut folders, Path::new("."), true);
        }
        folders.into_iter()
    }

    /// The options that Icarus and Verilator spell alike.
    pub(crate) fn verilog_options(&self) -> impl Iterator<Item = String> {
        let includes = self.search_path().map(|folder| format!("-I{folder}"));
        let defines = self.defines.iter().map(|(name, value)| format!("-D{name}={value}"));
        let libraries = self.libraries.iter().flat_map(|folder| ["-y".to_owned(), folder.clone()]);
        includes.chain(defines).chain(libraries)
    }
}

fn is_vhdl(file: &str) -> bool {
    [".vhd", ".vhdl"].iter().any(|extension| file.to_lowercase().ends_with(extension))
}

fn add(list: &mut Vec<String>, path: &Path, folder: bool) -> Result<(), Error> {
    let shown = quoted(&path.to_string_lossy());
    match fs::metadata(path) {
        Err(cause) => refuse!("cannot read {shown}: {cause}"),
        Ok(found) if folder && !found.is_dir() => refuse!("{shown} is not a folder"),
        Ok(found) if !folder && !found.is_file() => refuse!("{shown} is not a regular file"),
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
    if !list.iter().any(|known| known == text) {
        list.push(text.to_owned());
    }
    Ok(())
}
