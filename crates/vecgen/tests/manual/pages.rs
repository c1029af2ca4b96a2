//! Runs the `console` blocks of the manual, and follows its links.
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

fn docs() -> impl Iterator<Item = String> {
    let names = names_in(&in_repository("docs")).into_iter();
    names.filter(|name| name.ends_with(".md")).map(|name| format!("docs/{name}"))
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

/// Runs a page in a folder that looks like the checkout, and gives the count of its commands.
#[cfg(unix)]
fn run(path: &str) -> usize {
    let (text, folder) = (page(path), Folder::new());
    std::os::unix::fs::symlink(in_repository("crates"), folder.path("crates")).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for step in &steps {
        let lines: Vec<_> = step.trim_end().lines().collect();
        let command = lines[0].replace("cargo run --release -p vecgen --", "vecgen");
        let code = command.split_once("# exit ").map_or(0, |(_, code)| code.parse().unwrap());
        let run = folder.script(&format!("exec 2>&1\n{command}"));
        run.gives(code, "");
        assert!(shows(&run.stdout, &lines[1..]), "{path} shows\n{step}\nbut got\n{}", run.stdout);
    }
    steps.len()
}

#[cfg(unix)]
#[test]
#[ignore = "needs iverilog and yosys"]
fn the_commands_print_what_the_pages_show() {
    assert!(run("README.md") >= 3);
    assert!(run("docs/tutorial.md") >= 8);
    assert!(run("docs/blocks.md") >= 5);
    assert!(run("docs/coverage.md") >= 1);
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
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        title.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for path in docs().chain(["README.md".to_owned()]) {
        let text = page(&path);
        let prose = text.split("```").step_by(2).collect::<String>();
        let links = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let here = in_repository(&path);
            let there = if file.is_empty() { here } else { here.with_file_name(file) };
            assert!(there.exists(), "{path}: {link}");
            if !section.is_empty() {
                let text = fs::read_to_string(there).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor(heading) == section), "{path}: {link}");
            }
        }
    }
}
