//! The design as one preprocessed text, so that Yosys has no file to find or choose.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use super::{cases, checks, indices, traps};
use crate::{
    Design, Error,
    hdl::{Headers, Kind, Location, Preprocessor, Token, View, declarations, parts},
    render,
};

pub(super) const FILE: &str = "design.sv";

pub(super) struct Source {
    tokens: Vec<Token>,
    /// Whether the design has assertions or error tasks, which are left out.
    pub(super) has_checks: bool,
    /// Where each line of what was last written came from.
    lines: Vec<Location>,
    /// The strings that name a file for `$readmemh`, each with the name of its copy.
    tables: BTreeMap<String, String>,
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.tokens.iter().map(|token| &token.text).eq(other.tokens.iter().map(|token| &token.text))
    }
}

impl Source {
    /// Leaves out the modules that the top cannot reach, which Yosys might not be able to read.
    pub(super) fn new(design: &Design, view: View) -> Result<Self, Error> {
        let mut headers = Headers::new(&design.sources.includes);
        let mut reader = Preprocessor::new(view, &design.sources.defines, &mut headers);
        let mut tokens = Vec::new();
        for file in &design.sources.files {
            tokens.extend(reader.read(file)?);
        }
        let parts = parts(&tokens);
        let constants: Vec<_> = design.constants().map(|constant| constant.verilog()).collect();
        let packages = constants.iter().filter_map(|constant| Some(constant.split_once("::")?.0));
        let mut mentioned: BTreeSet<_> = packages.chain([&*design.top]).collect();
        let mut is_kept = vec![false; parts.len()];
        while let Some(next) = (0..parts.len()).find(|&at| {
            let name = parts[at].name.map(|name| &*parts[at].tokens[name].text);
            !is_kept[at] && name.is_none_or(|name| mentioned.contains(name))
        }) {
            is_kept[next] = true;
            mentioned.extend(parts[next].tokens.iter().map(|token| &*token.text));
        }
        let kept = parts.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept);
        let all: Vec<_> = kept.flat_map(|(part, _)| part.tokens).cloned().collect();
        let tokens = checks::remove(&all);
        Ok(Self {
            has_checks: tokens.len() < all.len(),
            tokens: if view == View::Synthesis { cases::rewrite(&tokens)? } else { tokens },
            lines: Vec::new(),
            tables: BTreeMap::new(),
        })
    }

    /// Fails for what Yosys is known to read otherwise than a simulator does.
    pub(super) fn check(&self) -> Result<(), Error> {
        parts(&self.tokens).iter().try_for_each(|part| traps::refuse(part.tokens))
    }

    /// The ports of `top` that are unpacked arrays.
    pub(super) fn array_ports(&self, top: &str) -> Vec<String> {
        let parts = parts(&self.tokens);
        let tops = parts.iter().filter(|part| part.name.is_some_and(|at| part.tokens[at].is(top)));
        let declared = tops.flat_map(|part| declarations(part.tokens));
        declared
            .filter(|port| port.is_port && port.is_unpacked)
            .map(|port| port.name.text.clone())
            .collect()
    }

    /// Writes [`FILE`], and rewrites the file `ours` to match. `guards` makes an index that is out
    /// of range give X, for a front end that would wrap it round.
    pub(super) fn write(&mut self, folder: &Path, ours: &str, guards: bool) -> Result<(), Error> {
        let (path, mut headers) = (folder.join(ours), Headers::default());
        let mut reader = Preprocessor::new(View::Synthesis, &BTreeMap::new(), &mut headers);
        let own = reader.read(&path.to_string_lossy())?;
        if self.tokens.iter().any(|token| token.text.starts_with("$readmem")) {
            self.copy_tables(folder, &own)?;
        }
        render::write(&path, &self.print(&own).0)?;
        let parts = parts(&self.tokens).into_iter().map(|part| part.tokens);
        let tokens =
            parts.flat_map(|module| if guards { indices::guard(module) } else { module.to_vec() });
        let text;
        (text, self.lines) = self.print(&tokens.collect::<Vec<_>>());
        render::write(&folder.join(FILE), &text)
    }

    /// A simulator opens a table from the current folder, where Yosys does not run.
    fn copy_tables(&mut self, folder: &Path, own: &[Token]) -> Result<(), Error> {
        for token in self.tokens.iter().chain(own).filter(|token| token.kind == Kind::Text) {
            let table = Path::new(token.text.trim_matches('"'));
            if table.is_file() && !self.tables.contains_key(&token.text) {
                let name = format!("sr{}.mem", self.tables.len());
                fs::copy(table, folder.join(&name)).map_err(Error::io(table))?;
                self.tables.insert(token.text.clone(), format!("\"{name}\""));
            }
        }
        Ok(())
    }

    fn print(&self, tokens: &[Token]) -> (String, Vec<Location>) {
        let (mut text, mut lines) = (String::new(), Vec::<Location>::new());
        let mut tokens = tokens.iter().peekable();
        while let Some(token) = tokens.next() {
            // Time means nothing here, and slang wants a scale for all modules or for none.
            if token.is("`timescale") {
                let is_scale = |next: &&Token| {
                    next.kind == Kind::Number || next.is_one_of("/ s ms us ns ps fs")
                };
                while tokens.next_if(is_scale).is_some() {}
                continue;
            }
            if lines.is_empty() || (token.is_spaced && lines.last() != Some(&token.at)) {
                text.push_str(if lines.is_empty() { "" } else { "\n" });
                lines.push(token.at.clone());
            } else if token.is_spaced {
                text.push(' ');
            }
            text.push_str(self.tables.get(&token.text).unwrap_or(&token.text));
        }
        (text + "\n", lines)
    }

    /// Puts the user's own file and line for each `design.sv:LINE` in a message.
    pub(super) fn relocate(&self, message: &str) -> String {
        let mut pieces = message.split(FILE);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let after = piece.trim_start_matches(':');
            let rest = after.trim_start_matches(char::is_numeric);
            let line = after[..after.len() - rest.len()].parse::<usize>();
            match line.ok().and_then(|line| self.lines.get(line.wrapping_sub(1))) {
                // A column would be one of our text.
                Some(at) => match rest.strip_prefix(['.', ':']) {
                    Some(column) if column.starts_with(char::is_numeric) => {
                        let rest =
                            column.trim_start_matches(|c: char| c.is_numeric() || ".-".contains(c));
                        text.extend([&at.to_string(), rest]);
                    }
                    _ => text.extend([&at.to_string(), rest]),
                },
                None => text.extend([FILE, piece]),
            }
        }
        text
    }
}
