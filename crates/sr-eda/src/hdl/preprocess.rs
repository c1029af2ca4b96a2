//! Verilog's preprocessor: includes, macros and conditions (IEEE 1800-2017, clause 22).
//!
//! What it does not know, it passes on, for the tool to accept or refuse.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    path::Path,
    rc::Rc,
};

use super::{
    headers::Headers,
    macros::Macro,
    pragma::Pragma,
    token::{Kind, Location, Token, lex},
};
use crate::{Error, error::refuse, process};

const MAX_NESTING: usize = 200;
const MAX_EXPANDED_BYTES: usize = 1 << 23;
const MAX_INCLUDES: usize = 100_000;

/// Who reads the source. Each reader defines macros of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// Any simulator for which the source makes no exception.
    Simulation,
    Icarus,
    Verilator,
    /// It also skips what stands between `translate_off` and `translate_on`.
    Synthesis,
}

impl View {
    pub(crate) const ALL: [Self; 4] =
        [Self::Simulation, Self::Icarus, Self::Verilator, Self::Synthesis];

    pub(crate) fn macros(self) -> &'static [&'static str] {
        match self {
            Self::Simulation => &[],
            Self::Icarus => &["__ICARUS__"],
            Self::Verilator => &["VERILATOR", "verilator"],
            Self::Synthesis => &["SYNTHESIS", "YOSYS"],
        }
    }
}

/// One `` `ifdef `` that is open.
struct Condition {
    is_active: bool,
    is_settled: bool,
}

/// Reads files as one compilation unit, so that a macro outlasts its file.
pub(crate) struct Preprocessor<'a> {
    view: View,
    headers: &'a mut Headers,
    macros: HashMap<String, Rc<Macro>>,
    /// The macros that a condition has asked about.
    pub(crate) tested: HashSet<String>,
    conditions: Vec<Condition>,
    /// The tokens still to read, last first, each with the depth of macros and includes it is in.
    pending: Vec<(Token, usize)>,
    expanded_bytes: usize,
    includes: usize,
}

impl<'a> Preprocessor<'a> {
    pub(crate) fn new(
        view: View,
        defines: &BTreeMap<String, String>,
        headers: &'a mut Headers,
    ) -> Self {
        let own = view.macros().iter().map(|name| (*name, "1"));
        let macros = own.chain(defines.iter().map(|(name, value)| (&**name, &**value)));
        let macros = macros.map(|(name, value)| {
            let body = lex(value, Location { file: "--define".into(), line: 1 });
            (name.to_owned(), Rc::new(Macro::new(&body)))
        });
        Self {
            view,
            headers,
            macros: macros.collect(),
            tested: HashSet::new(),
            conditions: Vec::new(),
            pending: Vec::new(),
            expanded_bytes: 0,
            includes: 0,
        }
    }

    /// The tokens that the file at `path` leaves for the compiler.
    pub(crate) fn read(&mut self, path: &str) -> Result<Vec<Token>, Error> {
        self.push(file(Path::new(path))?, 0)?;
        let (mut tokens, mut is_translated) = (Vec::new(), true);
        while let Some((token, depth)) = self.pending.pop() {
            let is_directive = token.kind == Kind::Directive;
            if is_directive && self.obey(&token, depth).map_err(|error| error.at(&token.at))? {
                continue;
            }
            if !self.is_active() {
                continue;
            }
            let pragma =
                if token.kind == Kind::Pragma { Pragma::of_comment(&token.text) } else { None };
            let is_seen =
                if self.view == View::Synthesis { is_translated } else { pragma.is_none() };
            match pragma {
                Some(Pragma::TranslateOff) => is_translated = false,
                Some(Pragma::TranslateOn) => is_translated = true,
                _ if is_seen => tokens.push(token),
                _ => {}
            }
        }
        Ok(tokens)
    }

    /// The text of each macro that is defined by now, and takes no arguments.
    pub(crate) fn macros(&self) -> BTreeMap<String, String> {
        self.macros
            .iter()
            .filter_map(|(name, found)| Some((name.clone(), found.plain_text()?)))
            .collect()
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    /// Carries out a directive, and says whether that has used it up.
    fn obey(&mut self, directive: &Token, depth: usize) -> Result<bool, Error> {
        match &directive.text[1..] {
            name @ ("ifdef" | "ifndef" | "elsif" | "else" | "endif") => self.branch(name)?,
            "define" => {
                let line = self.rest_of_line();
                if let (true, [name, rest @ ..]) = (self.is_active(), &line[..]) {
                    self.macros.insert(name.text.clone(), Rc::new(Macro::new(rest)));
                }
            }
            _ if !self.is_active() => {}
            "undef" => drop(self.pending.pop().map(|(name, _)| self.macros.remove(&name.text))),
            "undefineall" => self.macros.clear(),
            "include" => return self.include(directive, depth),
            "line" => drop(self.rest_of_line()),
            "__LINE__" => self.replace(directive, &directive.at.line.to_string(), depth)?,
            "__FILE__" => self.replace(directive, &format!("{:?}", directive.at.file), depth)?,
            _ => return self.expand(directive, depth),
        }
        Ok(true)
    }

    fn branch(&mut self, directive: &str) -> Result<(), Error> {
        if directive.starts_with("if") {
            self.conditions.push(Condition { is_active: false, is_settled: !self.is_active() });
        }
        let Some(Condition { is_settled, .. }) = self.conditions.pop() else {
            refuse!("`{directive} has no `ifdef before it");
        };
        let holds = match directive {
            "endif" => return Ok(()),
            "else" => true,
            _ => {
                let Some((name, _)) =
                    self.pending.pop().filter(|(next, _)| next.kind == Kind::Name)
                else {
                    refuse!("`{directive} needs the name of one macro");
                };
                let is_defined = self.macros.contains_key(&name.text);
                self.tested.insert(name.text);
                is_defined != (directive == "ifndef")
            }
        };
        let (is_active, is_settled) = (holds && !is_settled, holds || is_settled);
        self.conditions.push(Condition { is_active, is_settled });
        Ok(())
    }

    fn include(&mut self, directive: &Token, depth: usize) -> Result<bool, Error> {
        while let Some((call, depth)) =
            self.pending.pop_if(|(next, _)| next.kind == Kind::Directive)
        {
            if !self.expand(&call, depth)? {
                refuse!("the macro {} is not defined", call.text);
            }
        }
        let Some((name, _)) = self.pending.last().filter(|(next, _)| next.kind == Kind::Text)
        else {
            return Ok(false);
        };
        let from = Path::new(&*directive.at.file);
        let Some(header) = self.headers.find(name.text.trim_matches('"'), from)? else {
            return Ok(false);
        };
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            refuse!("headers are included more than {MAX_INCLUDES} times");
        }
        self.pending.pop();
        self.push(file(&header)?, depth + 1).map(|()| true)
    }

    fn expand(&mut self, call: &Token, depth: usize) -> Result<bool, Error> {
        let Some(found) = self.macros.get(&call.text[1..]).cloned() else { return Ok(false) };
        let mut arguments = Vec::new();
        if found.takes_arguments() && self.pending.pop_if(|(next, _)| next.is("(")).is_some() {
            let mut open = 1;
            while let Some((token, _)) = self.pending.pop() {
                open += token.nesting();
                if open == 0 {
                    break;
                }
                arguments.push(token);
            }
        }
        let tokens = found.expand(call, &arguments);
        self.expanded_bytes += 1 + tokens.iter().map(|token| token.text.len()).sum::<usize>();
        if self.expanded_bytes > MAX_EXPANDED_BYTES {
            refuse!("macros expand to more than {} MiB", MAX_EXPANDED_BYTES >> 20);
        }
        if let (true, Some((next, _))) = (tokens.is_empty(), self.pending.last_mut()) {
            next.is_spaced |= call.is_spaced;
        }
        self.push(tokens, depth + 1).map(|()| true)
    }

    fn replace(&mut self, directive: &Token, text: &str, depth: usize) -> Result<(), Error> {
        self.push(lex(text, directive.at.clone()), depth)
    }

    fn push(&mut self, tokens: Vec<Token>, depth: usize) -> Result<(), Error> {
        if depth > MAX_NESTING {
            refuse!("macros or includes nest more than {MAX_NESTING} deep; does one name itself?");
        }
        self.pending.extend(tokens.into_iter().rev().map(|token| (token, depth)));
        Ok(())
    }

    fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::from_fn(|| Some(self.pending.pop_if(|(next, _)| !next.starts_line)?.0)).collect()
    }
}

fn file(path: &Path) -> Result<Vec<Token>, Error> {
    let start = Location { file: path.to_string_lossy().into(), line: 1 };
    Ok(lex(process::text(path)?.trim_start_matches('\u{feff}'), start))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn read(view: View, text: &str) -> Result<String, String> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sv");
        fs::write(&path, text).unwrap();
        fs::write(folder.path().join("h.svh"), "`define H 7 // seven").unwrap();
        let defines = [("GIVEN".to_owned(), "(2)".to_owned())].into();
        let mut headers = Headers::default();
        let tokens = Preprocessor::new(view, &defines, &mut headers).read(path.to_str().unwrap());
        let spell =
            |token: Token| if token.is_spaced { format!(" {}", token.text) } else { token.text };
        let text: String =
            tokens.map_err(|error| error.to_string())?.into_iter().map(spell).collect();
        Ok(text.trim().to_owned())
    }

    #[test]
    fn directives_mean_what_the_standard_says() {
        for (text, wanted) in [
            ("`define W 8\na = `W'd5 + `GIVEN; // `W", "a = 8'd5 + (2);"),
            ("`define F(a, b = 1) (a+b)\n`F({x, y}) `F(`F(p,q), 2)", "({x, y}+1) ((p+q)+2)"),
            ("`define P(n) n``_q <= `\"n`\" \"n\"\n`P(sum)", "sum_q <= \"sum\" \"n\""),
            ("`define M a \\\r\n b // c \\\n d\ne `M", "e a b d"),
            ("`define E\nwire `E\nw", "wire w"),
            ("`ifdef A a `ifdef GIVEN b `else c `endif `elsif GIVEN d `else e `endif", "d"),
            ("`ifdef A\n`define B `endif\n`endif\n`ifndef B yes `endif", "yes"),
            ("`undef GIVEN\n`GIVEN", "`GIVEN"),
            ("`define N \"h.svh\"\n`include `N\n`H `__LINE__", "7 3"),
            ("`include \"gone.svh\"", "`include \"gone.svh\""),
            ("\"// `GIVEN \\\" \" /* a */ b", "\"// `GIVEN \\\" \" b"),
        ] {
            assert_eq!(read(View::Simulation, text).as_deref(), Ok(wanted), "{text}");
        }
    }

    #[test]
    fn synthesis_and_simulation_see_their_own_parts() {
        let text =
            "`ifdef SYNTHESIS a `endif // pragma translate_off\nb /*synopsys translate_on*/ c";
        assert_eq!(read(View::Synthesis, text).unwrap(), "a c");
        assert_eq!(read(View::Simulation, text).unwrap(), "b c");
    }

    #[test]
    fn what_would_never_end_is_refused() {
        let doubling: String =
            (0..40).map(|n| format!("`define A{n} `A{0} `A{0}\n", n + 1)).collect();
        let bomb = format!("{doubling}`define A40 {}\n`A0", "x".repeat(9999));
        for (text, message) in [
            ("`define A `A\n`A", "a.sv:2: macros or includes nest"),
            ("`include \"a.sv\"", "does one name itself?"),
            (&bomb, "macros expand to more than 8 MiB"),
            ("\n\n`endif", "a.sv:3: `endif has no `ifdef"),
        ] {
            let error = read(View::Simulation, text).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
