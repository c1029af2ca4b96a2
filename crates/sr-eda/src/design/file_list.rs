//! Reads a `-f` file list, so that every tool gets the same files from it.

use std::{
    env,
    path::{Path, PathBuf},
};

use super::sources::{Given, Sources};
use crate::{
    Error,
    error::{quoted, refuse},
};

const MAX_NESTING: usize = 16;
/// For all of a design's lists together. One that is named twice counts twice.
const MAX_LISTS: usize = 1000;
const MAX_WORDS: usize = 50_000;
const MAX_BYTES: usize = 8 << 20;

/// Options that say only what is done anyway.
const IGNORED: [&str; 3] = ["-sv", "-sverilog", "+v2k"];

pub(super) fn read(path: &Path, sources: &mut Sources) -> Result<(), Error> {
    List { path, beside_first: false, depth: 0 }.read(sources)
}

struct List<'a> {
    path: &'a Path,
    /// Whether it was named by `-F`, whose paths start from the list's own folder.
    beside_first: bool,
    depth: usize,
}

impl List<'_> {
    fn read(&self, sources: &mut Sources) -> Result<(), Error> {
        if self.depth > MAX_NESTING {
            refuse!("file lists nest more than {MAX_NESTING} deep; does one name itself?");
        }
        let text = sr_spec::read_yaml_text(self.path)
            .map_err(|error| Error::Settings(error.to_string()))?;
        let mut words = words(&text).into_iter();
        let read = &mut sources.lists_read;
        (read.lists, read.words, read.bytes) =
            (read.lists + 1, read.words + words.len(), read.bytes + text.len());
        if read.lists > MAX_LISTS || read.words > MAX_WORDS || read.bytes > MAX_BYTES {
            refuse!(
                "{}: a design may read at most {MAX_LISTS} file lists, with {MAX_WORDS} words \
                 and {} MiB in all",
                self.path.display(),
                MAX_BYTES >> 20
            );
        }
        while let Some((line, word)) = words.next() {
            let operand = || words.next().map(|(_, word)| word);
            let place = format!("{}:{line}", self.path.display());
            self.take(&word, operand, sources).map_err(|error| error.at(place))?;
        }
        Ok(())
    }

    fn take(
        &self,
        word: &str,
        mut operand: impl FnMut() -> Option<String>,
        sources: &mut Sources,
    ) -> Result<(), Error> {
        let mut path = || match operand() {
            Some(operand) => self.locate(&operand),
            None => refuse!("`{word}` needs a path after it"),
        };
        if let Some(folders) = word.strip_prefix("+incdir+") {
            items(folders).try_for_each(|folder| sources.add(Given::Include, &self.locate(folder)?))
        } else if let Some(defines) = word.strip_prefix("+define+") {
            items(defines).try_for_each(|define| sources.define_as_text(&expand(define)?))
        } else if matches!(word, "-I" | "-incdir") {
            sources.add(Given::Include, &path()?)
        } else if let Some(folder) = word.strip_prefix("-I") {
            sources.add(Given::Include, &self.locate(folder)?)
        } else if let Some(define) = word.strip_prefix("-D") {
            sources.define_as_text(&expand(define)?)
        } else if matches!(word, "-f" | "-F") {
            List { path: &path()?, beside_first: word == "-F", depth: self.depth + 1 }.read(sources)
        } else if word == "-v" {
            sources.add(Given::LibraryFile, &path()?)
        } else if word == "-y" {
            sources.add(Given::Library, &path()?)
        } else if let Some(extensions) = word.strip_prefix("+libext+") {
            items(extensions).try_for_each(|extension| sources.add_extension(extension))
        } else if let Some(scale) =
            word.strip_prefix("-timescale=").or(word.strip_prefix("+timescale+"))
        {
            sources.timescale = Some(scale.replace(' ', ""));
            Ok(())
        } else if matches!(word, "-timescale" | "--timescale") {
            let Some(scale) =
                operand().filter(|scale| scale.starts_with('1') && scale.contains('/'))
            else {
                refuse!("`{word}` needs a scale after it, such as 1ns/1ps");
            };
            sources.timescale = Some(scale.replace(' ', ""));
            Ok(())
        } else if IGNORED.contains(&word) {
            Ok(())
        } else if word.starts_with(['-', '+']) {
            refuse!(
                "unknown option {}; a list may hold files, +incdir+, +define+, -I, -D, -f, -F, \
                 -v, -y and +libext+",
                quoted(word)
            )
        } else {
            sources.add(Given::File, &self.locate(word)?)
        }
    }

    /// Simulators start a `-f` list's paths from the current folder, and a `-F` list's from its
    /// own. Where a path leads nowhere that way, the other is tried.
    fn locate(&self, word: &str) -> Result<PathBuf, Error> {
        let here = PathBuf::from(expand(word)?);
        let beside = self.path.with_file_name("").join(&here);
        let (first, second) = if self.beside_first { (beside, here) } else { (here, beside) };
        Ok(if !first.exists() && second.exists() { second } else { first })
    }
}

/// The pieces between each `+` that stands outside quotes.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut in_quotes = false;
    let separates = move |c: char| {
        in_quotes ^= c == '"';
        c == '+' && !in_quotes
    };
    text.split(separates).filter(|item| !item.is_empty())
}

/// The words outside comments, each with its line. Quotes keep the spaces in a path.
fn words(mut text: &str) -> Vec<(usize, String)> {
    let (mut words, mut line) = (Vec::new(), 1);
    while let Some(first) = text.chars().next() {
        let through = |end: &str| text.find(end).map_or(text.len(), |at| at + end.len());
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if text.starts_with("//") || first == '#' {
            text.find(['\n', '\r']).unwrap_or(text.len())
        } else if text.starts_with("/*") {
            through("*/")
        } else {
            let word = &text[..word_length(text)];
            let is_define = word.starts_with("+define+") || word.starts_with("-D");
            words.push((line, if is_define { word.to_owned() } else { word.replace('"', "") }));
            word.len()
        };
        line += text[..length].matches('\n').count();
        text = &text[length..];
    }
    words
}

/// A word ends at a space or a comment, outside quotes.
fn word_length(text: &str) -> usize {
    let mut in_quotes = false;
    for (at, character) in text.char_indices() {
        in_quotes ^= character == '"';
        let starts_comment = at > 0 && starts_comment(&text[..at], &text[at..]);
        if character == '\n' || (!in_quotes && (character.is_whitespace() || starts_comment)) {
            return at;
        }
    }
    text.len()
}

/// In `rtl//a.sv`, the slashes are part of a path. In `a.sv// note` and `a.sv//note`, they are not.
fn starts_comment(before: &str, rest: &str) -> bool {
    let Some(after) = rest.strip_prefix("//").or(rest.strip_prefix("/*")) else { return false };
    let follows_file =
        [".v", ".sv", ".vh", ".svh", ".vhd", ".vhdl", ".f"].iter().any(|end| before.ends_with(end));
    let follows_define = before.starts_with("+define+") || before.starts_with("-D");
    follows_file || follows_define || after.chars().next().is_none_or(char::is_whitespace)
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)` from the environment.
fn expand(word: &str) -> Result<String, Error> {
    let mut pieces = word.split('$');
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let bracketed = piece.strip_prefix(['{', '(']).and_then(|rest| rest.split_once(['}', ')']));
        let bare = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let (name, rest) = bracketed.unwrap_or(piece.split_at(bare.unwrap_or(piece.len())));
        let Ok(value) = env::var(name) else {
            refuse!("the environment variable {} is not set", quoted(name));
        };
        expanded.extend([&value, rest]);
    }
    Ok(expanded)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn read_text(list: &str) -> Result<Sources, String> {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        fs::create_dir(root.join("sub")).unwrap();
        for (name, text) in
            [("a.sv", ""), ("sub/b c.v", ""), ("sub/n.f", "\"b c.v\""), ("l.f", list)]
        {
            fs::write(root.join(name), text).unwrap();
        }
        let shorten = |text: &str| text.replace(&format!("{}/", root.display()), "");
        let mut sources = Sources::default();
        read(&root.join("l.f"), &mut sources).map_err(|error| shorten(&error.to_string()))?;
        for path in sources.files.iter_mut().chain(&mut sources.includes) {
            *path = shorten(path);
        }
        Ok(sources)
    }

    #[test]
    fn a_list_gives_files_includes_and_defines() {
        let list = "\u{feff}// files\r-sv a.sv # again:\ra.sv /* x.sv\n */ -F sub/n.f\n\
                    +incdir+sub+ +define+A+B=\"s\" -DC=${CARGO_PKG_NAME}";
        let sources = read_text(list).unwrap();
        assert_eq!(sources.files, ["a.sv", "sub/b c.v"]);
        assert_eq!(sources.includes, ["sub"]);
        let defines: Vec<_> =
            sources.verilog_options().filter(|option| option.starts_with("-D")).collect();
        assert_eq!(defines, ["-DA=1", "-DB=\"s\"", "-DC=sr-eda"]);
    }

    #[test]
    fn a_list_may_be_written_as_other_simulators_take_it() {
        for scale in ["-timescale 1ns/1ps", "+timescale+1ns/1ps", "--timescale \"1ns / 1ps\""] {
            let list = format!(
                "{scale}\n+define+S=\"a+b//c\"+X=false//no\n.//a.sv// note\na.sv//n\na.sv/* n */"
            );
            let sources = read_text(&list).unwrap();
            assert_eq!(sources.timescale.as_deref(), Some("1ns/1ps"));
            assert_eq!(sources.files, ["a.sv"]);
            assert_eq!(Vec::from_iter(sources.defines.values()), ["\"a+b//c\"", "false"]);
        }
    }

    #[test]
    fn a_bad_list_is_refused_with_its_line() {
        for (list, message) in [
            ("a.sv\n/*\n*/ gone.sv", "l.f:3: cannot read `gone.sv`"),
            ("\n-kdb", "l.f:2: unknown option `-kdb`"),
            ("-timescale a.sv", "needs a scale"),
            ("-y", "l.f:1: `-y` needs a path"),
            ("$(SR_NOT_SET)/a.sv", "`SR_NOT_SET` is not set"),
            ("-f l.f", "does one name itself?"),
        ] {
            let error = read_text(list).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
