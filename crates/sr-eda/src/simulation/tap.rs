//! Reaches a signal inside a VHDL design.
//!
//! GHDL has no external names. So the word is a signal in a package, and a copy of the design's file
//! gets one more statement, which forces the inner signal from the word, or copies it there. That
//! goes bit by bit, since GHDL 2.0 cannot force a slice. No line of the copy changes its number.

use std::{fs, path::Path};

use crate::{
    Design, Error, Options,
    design::{Place, Select},
    error::refuse,
    hdl::vhdl_words::words,
    ports::{self, Scope, Shape},
    render,
    simulator::ghdl,
};

/// The files to analyse in place of the design's, and the width of the word in them.
pub(super) fn files(
    design: &Design,
    options: &Options,
    place: &Place,
    folder: &Path,
) -> Result<(Vec<String>, u32), Error> {
    let scratch = tempfile::tempdir_in(folder).map_err(Error::io(folder))?;
    let dump = ghdl::dump(design, scratch.path(), options.time_allowed())?;
    let (mut files, mut width) = (design.sources.files.clone(), 0);
    for (selection, is_inverted) in place.wires().rev() {
        let Some((scope, rest)) = Scope::top(&dump).and_then(|top| top.find(selection)) else {
            refuse!(
                "`{}` has no port `{selection}`, and no such signal in its architecture or in an \
                 instance there, as u_rng.q",
                design.top
            );
        };
        if scope.is_shared(&dump) {
            refuse!(
                "`{selection}` is in an entity with several instances; name a signal outside it"
            );
        }
        let signal = ports::ghdl::signal(&dump, &scope, &rest.name);
        let span = signal.select(&rest.steps, true)?;
        if span.shape.has_other() {
            refuse!("`{selection}` must be made of bits, as std_logic_vector and unsigned are");
        }
        let mut statements = String::new();
        let not = if is_inverted { "not " } else { "" };
        for bit in
            &bits(rest.name, &signal.shape)[span.low as usize..][..span.shape.width() as usize]
        {
            let word = format!("work.sr_inner.word({width})");
            statements += &match options.statistical {
                true => format!("{word} <= {not}{bit}; "),
                false => {
                    format!("process ({word}) begin {bit} <= force {not}{word}; end process; ")
                }
            };
            width += 1;
        }

        let lost = || Error::unexpected("ghdl", format_args!("no source of {selection}"));
        let (file, line) = scope.source().ok_or_else(lost)?;
        let index = design.sources.files.iter().position(|given| given == file).ok_or_else(lost)?;
        let current = folder.join(&files[index]);
        let mut text = fs::read(&current).map_err(Error::io(&current))?;
        let end = architecture_end(&text, line).ok_or_else(lost)?;
        text.splice(end..end, statements.bytes());
        files[index] = format!("copy{index}_{}", file.rsplit('/').next().unwrap_or_default());
        let copy = folder.join(&files[index]);
        fs::write(&copy, text).map_err(Error::io(&copy))?;
    }
    let package = format!(
        "library ieee;\nuse ieee.std_logic_1164.all;\n\npackage sr_inner is\n  \
         signal word : std_logic_vector({} downto 0) := (others => '0');\nend package;\n",
        width - 1
    );
    render::write(&folder.join("sr_inner.vhd"), &package)?;
    files.insert(0, "sr_inner.vhd".to_owned());
    Ok((files, width))
}

/// What selects each bit of `name`, lowest first.
fn bits(name: String, shape: &Shape) -> Vec<String> {
    let children = shape.children();
    let within = |(step, span): &(Select, ports::Span)| match step {
        Select::Member(member) => bits(format!("{name}.{member}"), &span.shape),
        Select::Index(index) | Select::Range(index, _) => {
            bits(format!("{name}({index})"), &span.shape)
        }
    };
    if children.is_empty() { vec![name] } else { children.iter().flat_map(within).collect() }
}

/// Where the `end` of the architecture named on `line` is: the last one before the next unit.
fn architecture_end(text: &[u8], line: usize) -> Option<usize> {
    let start: usize =
        text.split_inclusive(|&byte| byte == b'\n').take(line - 1).map(<[u8]>::len).sum();
    let words = words(text);
    let is_head = |at: &usize, heads: &[(&str, &str)]| {
        let word = |offset: usize| words.get(at + offset).map_or("", |word| &word.1);
        heads.contains(&(word(0), word(2))) || (word(0), word(1)) == ("package", "body")
    };
    let units = [
        ("architecture", "of"),
        ("entity", "is"),
        ("package", "is"),
        ("configuration", "of"),
        ("context", "is"),
    ];
    let is_own = |at: &usize| {
        words[*at].1 == "architecture" && is_head(at, &units) && words[at + 1].0 >= start
    };
    let first = (0..words.len()).find(is_own)?;
    let next = (first + 1..words.len()).find(|at| is_head(at, &units)).unwrap_or(words.len());
    words[first..next].iter().rfind(|(_, word)| word == "end").map(|(at, _)| *at)
}
