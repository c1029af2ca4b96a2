//! No two source files import each other, directly or round a longer circle.
//!
//! A path counts for the file that defines what it names, so a file that only declares modules and
//! re-exports their items is no part of a circle.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const DEFINITIONS: [&str; 9] =
    ["fn", "struct", "enum", "trait", "impl", "const", "static", "type", "macro_rules"];

type Names = Vec<String>;

/// What one file says of others.
#[derive(Default)]
struct Source {
    file: PathBuf,
    paths: Vec<Names>,
    /// The path behind each name that a `use` brings in.
    uses: BTreeMap<String, Names>,
    has_definitions: bool,
}

impl Source {
    /// Gathers each `a::b::c` in `tokens`. They stand in the braces of `prefix::{…}`, if it is given.
    fn scan(&mut self, tokens: TokenStream, prefix: &[String], in_use: bool) {
        let (mut path, mut is_use, mut last) = (prefix.to_vec(), in_use, String::new());
        for token in tokens.into_iter().chain("; ".parse::<TokenStream>().unwrap()) {
            let text =
                if let TokenTree::Group(_) = token { String::new() } else { token.to_string() };
            let goes_on = last == "::";
            match token {
                TokenTree::Punct(_) if text == ":" => {}
                TokenTree::Ident(_) if goes_on => path.push(text.clone()),
                TokenTree::Group(group) if goes_on && group.delimiter() == Delimiter::Brace => {
                    self.scan(group.stream(), &path, is_use);
                    path = prefix.to_vec();
                }
                other => {
                    if path.len() > prefix.len().max(1) {
                        self.note(&path, is_use);
                    }
                    path = prefix.to_vec();
                    match other {
                        TokenTree::Ident(_) if last != "as" => path.push(text.clone()),
                        // Neither a file's own tests nor `pub(in path)` are imports.
                        TokenTree::Group(group) if last != "tests" && last != "pub" => {
                            self.scan(group.stream(), &[], false);
                        }
                        _ => {}
                    }
                }
            }
            is_use = in_use || text == "use" || (is_use && text != ";");
            self.has_definitions |= DEFINITIONS.contains(&text.as_str());
            last = if text == ":" && last == ":" { "::".to_owned() } else { text };
        }
    }

    fn note(&mut self, path: &[String], is_use: bool) {
        let path = path.strip_suffix(&["self".to_owned()]).unwrap_or(path);
        if is_use {
            self.uses.insert(path[path.len() - 1].clone(), path.to_vec());
        }
        self.paths.push(path.to_vec());
    }
}

/// Each module, known by its file's path less `.rs`, `/mod.rs`, `/lib.rs` or `/main.rs`.
#[derive(Default)]
struct Modules(BTreeMap<PathBuf, Source>);

impl Modules {
    fn add(&mut self, file: &Path, text: &str) {
        let module = match file.file_stem().unwrap().to_str() {
            Some("main") if file.with_file_name("lib.rs").exists() => return,
            Some("mod" | "lib" | "main") => file.parent().unwrap().to_owned(),
            _ => file.with_extension(""),
        };
        let mut source = Source { file: file.to_owned(), ..Source::default() };
        source.scan(text.parse().unwrap(), &[], false);
        self.0.insert(module, source);
    }

    fn add_folder(&mut self, folder: &Path) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() && !path.ends_with("target") {
                self.add_folder(&path);
            } else if path.extension().is_some_and(|it| it == "rs") {
                self.add(&path, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    /// The module that defines what `path` names in the module `from`, unless another crate does.
    fn definer(&self, from: &Path, path: &[String]) -> Option<PathBuf> {
        let mut module = from.to_owned();
        for (index, name) in path.iter().enumerate() {
            let used = self.0.get(&module)?.uses.get(name).filter(|it| &it[0] != name);
            module = match (name.as_str(), used) {
                ("self", _) => module,
                ("super", _) => module.parent()?.to_owned(),
                ("crate", _) => module.ancestors().find(|it| self.is_root(it))?.to_owned(),
                _ if self.0.contains_key(&module.join(name)) => module.join(name),
                (_, Some(used)) => {
                    return self.definer(&module, &[used, &path[index + 1..]].concat());
                }
                _ => return (index > 0).then_some(module),
            };
        }
        Some(module)
    }

    fn is_root(&self, module: &Path) -> bool {
        let is_root = |file: &Path| file.ends_with("lib.rs") || file.ends_with("main.rs");
        self.0.get(module).is_some_and(|source| is_root(&source.file))
    }

    /// For each file in a circle, the files in that circle that it imports.
    fn circles(&self) -> BTreeMap<&Path, BTreeSet<&Path>> {
        let imports = self.0.iter().map(|(module, source)| {
            let others =
                source.paths.iter().filter_map(|it| self.0.get(&self.definer(module, it)?));
            let others = others.filter(|other| other.has_definitions && other.file != source.file);
            (source.file.as_path(), others.map(|other| other.file.as_path()).collect())
        });
        let imports: BTreeMap<&Path, BTreeSet<&Path>> = imports.collect();
        let reaches = |from: &Path, to: &Path| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
            while let Some(file) = open.pop() {
                open.extend(imports[file].iter().copied().filter(|&next| seen.insert(next)));
            }
            seen.contains(to)
        };
        let mut circles = imports.clone();
        circles.retain(|file, others| {
            others.retain(|other| reaches(other, file));
            !others.is_empty()
        });
        circles
    }
}

#[test]
fn no_files_import_each_other() {
    let mut modules = Modules::default();
    modules.add_folder(Path::new(".."));
    assert!(modules.0.len() > 200, "the workspace's crates were not found");
    let lines: Vec<_> =
        modules.circles().iter().map(|it| format!("{:?} {:?}", it.0, it.1)).collect();
    assert!(lines.is_empty(), "move what both need to a file below them:\n{}", lines.join("\n"));
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for (c, files_in_circles) in [
        ("use crate::a::A; struct C;", 3),
        ("use crate::{Error, A as Renamed}; struct C;", 3),
        ("use super::a::{self, *}; struct C;", 3),
        ("fn f() -> u32 { crate::A::new() }", 3),
        ("use crate::b::B; struct C;", 2),
        ("pub(in crate::a) struct C;", 0),
        ("use std::a::A; /** [crate::A] */ struct C; mod tests { use crate::A; }", 0),
    ] {
        let mut modules = Modules::default();
        modules.add("toy/lib.rs".as_ref(), "mod a; mod b; mod c; pub use a::A; pub use b::B;");
        modules.add("toy/a.rs".as_ref(), "use crate::B; struct A;");
        modules.add("toy/b.rs".as_ref(), "use super::c::C; struct B;");
        modules.add("toy/c.rs".as_ref(), c);
        assert_eq!(modules.circles().len(), files_in_circles, "{c}");
    }
}
