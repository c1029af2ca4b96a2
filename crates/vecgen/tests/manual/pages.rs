//! Runs the `console` blocks of the manual, follows its links, and measures its lines.
//!
//! In such a block, `$ ` starts a command, which may end in `# exit N`. The lines below it must be
//! among what it prints, in order and adjacent, except where a line of `…` stands for any others.
//! A line that ends in `…` may go on.

use std::{fs, path::PathBuf};

use crate::support::{Folder, in_crate, names_in};

fn in_repository(path: &str) -> PathBuf {
    in_crate("../..").join(path)
}

fn page(path: &str) -> String {
    fs::read_to_string(in_repository(path)).unwrap()
}

/// The widest line of prose. A table's row or a line of code cannot be wrapped.
const COLUMNS: usize = 100;

fn docs() -> impl Iterator<Item = String> {
    let names = names_in(&in_repository("docs")).into_iter();
    names.filter(|name| name.ends_with(".md")).map(|name| format!("docs/{name}"))
}

fn manual() -> impl Iterator<Item = String> {
    docs().chain(["README.md".to_owned()])
}

/// The lines of a page that stand outside its blocks of code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    let mut is_code = false;
    text.lines().filter(move |line| {
        let is_fence = line.starts_with("```") || line.starts_with("~~~");
        is_code ^= is_fence;
        !is_code && !is_fence
    })
}

/// Each command of a page, with the lines below it.
fn steps(text: &str) -> Vec<&str> {
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps = blocks.flat_map(|block| {
        assert!(block.starts_with("\n$ "), "no command starts the block{block}");
        block.split("\n$ ").skip(1)
    });
    steps.collect()
}

fn shows(printed: &str, shown: &[&str]) -> bool {
    let printed: Vec<_> = printed.lines().collect();
    let is_like = |(line, shown): (&&str, &&str)| match shown.strip_suffix('…') {
        Some(start) => line.starts_with(start),
        None => line == shown,
    };
    let mut rest = &printed[..];
    shown.split(|line| line.trim() == "…").filter(|part| !part.is_empty()).all(|part| {
        let found = rest.windows(part.len()).position(|lines| lines.iter().zip(part).all(is_like));
        found.inspect(|at| rest = &rest[at + part.len()..]).is_some()
    })
}

/// Runs a page in a folder that looks like the checkout.
#[cfg(unix)]
fn run(path: &str) {
    let (text, folder) = (page(path), Folder::new());
    std::os::unix::fs::symlink(in_repository("crates"), folder.path("crates")).unwrap();
    for step in steps(&text) {
        let lines: Vec<_> = step.trim_end().lines().collect();
        let command = lines[0].replace("cargo run --release -p vecgen --", "vecgen");
        let code = command.split_once("# exit ").map_or(0, |(_, code)| code.parse().unwrap());
        let run = folder.script(&format!("exec 2>&1\n{command}"));
        run.gives(code, "");
        assert!(shows(&run.stdout, &lines[1..]), "{path} shows\n{step}\nbut got\n{}", run.stdout);
    }
}

/// Runs every page that has commands, among those that need a simulator or Yosys or the others.
#[cfg(unix)]
fn run_pages(with_tools: bool) -> Vec<String> {
    let needs_tool = |step: &&str| {
        ["sim", "prove", "init", "testbench"]
            .iter()
            .any(|it| step.contains(&format!("vecgen {it}")))
    };
    let is_chosen = |path: &String| {
        let text = page(path);
        let steps = steps(&text);
        !steps.is_empty() && steps.iter().any(needs_tool) == with_tools
    };
    manual().filter(is_chosen).inspect(|path| run(path)).collect()
}

#[cfg(unix)]
#[test]
fn the_commands_print_what_the_pages_show() {
    assert!(run_pages(false).contains(&"docs/checking.md".to_owned()));
}

#[cfg(unix)]
#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_simulations_and_proofs_print_what_the_pages_show() {
    let pages = run_pages(true);
    for path in ["README.md", "docs/tutorial.md", "docs/arithmetic.md", "docs/blocks.md"] {
        assert!(pages.contains(&path.to_owned()), "{path} shows no simulation or proof");
    }
}

#[test]
fn a_page_that_shows_something_else_is_noticed() {
    assert!(shows("a\nb\nc long\n", &["a", "…", "c…"]));
    for shown in [&["a", "c…"][..], &["b", "…", "a"], &["c"]] {
        assert!(!shows("a\nb\nc long\n", shown), "{shown:?}");
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = page("README.md");
    docs().for_each(|path| assert!(readme.contains(&format!("]({path})")), "{path}"));
}

#[test]
fn prose_wraps_at_one_width() {
    for path in manual() {
        for line in prose(&page(&path)).filter(|line| !line.starts_with('|')) {
            assert!(line.chars().count() <= COLUMNS, "{path} has a long line:\n{line}");
        }
    }
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for path in manual() {
        let text: String = prose(&page(&path)).collect();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let here = in_repository(&path);
            let there = if file.is_empty() { here } else { here.with_file_name(file) };
            assert!(there.exists(), "{path}: {link}");
            if !section.is_empty() {
                let text = fs::read_to_string(there).unwrap();
                let mut headings = prose(&text).filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor(heading) == section), "{path}: {link}");
            }
        }
    }
}
