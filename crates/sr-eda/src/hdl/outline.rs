//! The modules and packages that Verilog files define, and what each needs.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    parts::{Part, parts},
    token::{Kind, Token, closing, spell, split, statement},
};
use crate::{Error, error::refuse};

/// The keywords that can stand where an instance has its module or its name.
const NOT_IN_INSTANCE: &str = "always always_comb always_ff always_latch and assert assign assume \
    automatic begin bit buf bufif0 bufif1 case casex casez cover default do else end endcase \
    endfunction endgenerate endtask final for foreach forever function generate if iff initial int \
    integer logic modport nand nor not notif0 notif1 or posedge negedge priority property real reg \
    repeat return sequence signed static task unique unique0 unsigned void wait while wire xnor xor";

/// A module, or another definition of that rank: an interface, a package and the like.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Module {
    /// The file that the compiler was given.
    pub(crate) file: String,
    /// Where it is defined, which may be in a header.
    pub(crate) at: String,
    pub(crate) keyword: String,
    /// The modules that it instantiates and the packages that it uses, each with where it first does.
    pub(crate) needs: BTreeMap<String, String>,
    /// The parameters that an instance may set, each with whether it holds a string.
    pub(crate) parameters: BTreeMap<String, bool>,
    /// Its parameters, local ones too, its types, and the members of its enumerations.
    pub(crate) constants: BTreeSet<String>,
    /// How those are declared.
    pub(crate) declared: BTreeMap<String, Declared>,
}

/// The declaration of a constant or a type, as text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Declared {
    pub(crate) type_text: String,
    /// Empty for a type.
    pub(crate) value_text: String,
    pub(crate) is_unpacked: bool,
}

/// What a design's files define.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Outline {
    pub(crate) modules: BTreeMap<String, Module>,
    /// What is declared outside any module.
    pub(crate) declared: BTreeMap<String, Declared>,
    /// The text of each macro without arguments, as it stands after the last file.
    pub(crate) macros: BTreeMap<String, String>,
    /// Whether any statement has a delay, to which the time scale matters.
    pub(crate) has_delays: bool,
}

impl Outline {
    /// The outline of one file.
    pub(crate) fn of(file: &str, tokens: &[Token]) -> Result<Self, Error> {
        let is_delay = |pair: &[Token]| pair[0].is("#") && !pair[1].is_one_of("( #");
        let mut outline = Self { has_delays: tokens.windows(2).any(is_delay), ..Self::default() };
        let mut imports = BTreeMap::new();
        for Part { name, tokens } in parts(tokens) {
            let Some(name) = name else {
                outline.declared.extend(declared(&[], tokens));
                imports.extend(needs(tokens));
                continue;
            };
            let body = &tokens[name + 1..];
            let module = Module {
                file: file.to_owned(),
                at: tokens[0].at.to_string(),
                keyword: tokens[0].text.clone(),
                needs: imports.clone().into_iter().chain(needs(body)).collect(),
                parameters: parameters(body),
                constants: declared(&[], body).into_keys().collect(),
                declared: declared(header_list(body).unwrap_or_default(), body),
            };
            outline.define(tokens[name].text.clone(), module)?;
        }
        Ok(outline)
    }

    pub(crate) fn merge(&mut self, other: Self) -> Result<(), Error> {
        self.declared.extend(other.declared);
        // The first to be merged is the simulator's view, whose macros count.
        for (name, text) in other.macros {
            self.macros.entry(name).or_insert(text);
        }
        self.has_delays |= other.has_delays;
        other.modules.into_iter().try_for_each(|(name, module)| self.define(name, module))
    }

    fn define(&mut self, name: String, module: Module) -> Result<(), Error> {
        if let Some(first) = self.modules.get(&name) {
            refuse!(
                "{} `{name}` is defined twice, at {} and at {}; tools differ on which they take, \
                 so keep one",
                module.keyword,
                first.at,
                module.at
            );
        }
        self.modules.insert(name, module);
        Ok(())
    }

    /// What `top` needs, directly or not, and no file defines: each name, with where it is used.
    pub(crate) fn missing(&self, top: &str) -> BTreeMap<String, String> {
        let (mut missing, mut seen) = (BTreeMap::new(), BTreeSet::new());
        let mut open = vec![(top, "--top")];
        while let Some((name, at)) = open.pop() {
            match self.modules.get(name) {
                _ if !seen.insert(name) => {}
                Some(module) => {
                    open.extend(module.needs.iter().map(|(needed, at)| (&**needed, &**at)))
                }
                None => drop(missing.insert(name.to_owned(), at.to_owned())),
            }
        }
        missing
    }

    /// The modules that no other instantiates.
    pub(crate) fn roots(&self) -> impl Iterator<Item = &String> {
        let needs = self
            .modules
            .iter()
            .flat_map(|(name, module)| module.needs.keys().filter(move |needed| *needed != name));
        let used: BTreeSet<_> = needs.collect();
        let modules = self.modules.iter().filter(|(_, module)| module.keyword.ends_with("module"));
        modules.map(|(name, _)| name).filter(move |name| !used.contains(name))
    }
}

/// Finds `MODULE #(`, `MODULE NAME (`, `MODULE NAME [RANGE] (` and `PACKAGE::`.
fn needs(body: &[Token]) -> BTreeMap<String, String> {
    let is_name = |token: &Token| token.kind == Kind::Name && !token.is_one_of(NOT_IN_INSTANCE);
    let mut needs = BTreeMap::new();
    for at in (0..body.len()).rev() {
        let is_needed = match &body[at + 1..] {
            [scope, ..] if scope.is("::") => !body[at].is_one_of("std $unit"),
            [hash, open, ..] if hash.is("#") => open.is("("),
            [name, open, ..] if open.is("(") => is_name(name),
            [name, open, ..] if open.is("[") => {
                body.get(closing(body, at + 2) + 1).is_some_and(|token| token.is("("))
                    && is_name(name)
            }
            _ => false,
        };
        let is_result_type = at > 0 && body[at - 1].is_one_of("function automatic static ::");
        let is_label = at > 1 && body[at - 1].is(":") && body[at - 2].is_one_of("begin end");
        if is_needed && !is_result_type && !is_label && is_name(&body[at]) {
            needs.insert(body[at].text.clone(), body[at].at.to_string());
        }
    }
    needs
}

/// A module that has a list of parameters lets an instance set only those (IEEE 1800-2017, 6.20.1).
fn parameters(body: &[Token]) -> BTreeMap<String, bool> {
    let lists = match header_list(body) {
        Some(list) => vec![list],
        None => declarations(body, "parameter").collect(),
    };
    let mut parameters = BTreeMap::new();
    for list in lists {
        let (mut is_local, mut is_string) = (false, false);
        for item in split(list, ",") {
            let Some((name, value)) = assignment(item) else { continue };
            if item[0].is_one_of("parameter localparam") {
                is_local = item[0].is("localparam");
            }
            if !item[0].is(&name.text) {
                is_string = item.iter().any(|token| token.is("string"));
            }
            if !is_local {
                let has_text = matches!(value, [text] if text.kind == Kind::Text);
                parameters.insert(name.text.clone(), is_string || has_text);
            }
        }
    }
    parameters
}

/// What stands in the `#(…)` after a module's name.
fn header_list(body: &[Token]) -> Option<&[Token]> {
    let hash = body.iter().position(|token| token.is_one_of("# ("))?;
    let is_list = body[hash].is("#") && hash + 2 < body.len() && is_header(&body[..hash]);
    is_list.then(|| &body[hash + 2..closing(body, hash + 1).max(hash + 2)])
}

/// The declarations in a module's `header` list and its `body`. Of two of one name, the first counts.
fn declared(header: &[Token], body: &[Token]) -> BTreeMap<String, Declared> {
    let mut all = BTreeMap::new();
    for list in [header].into_iter().chain(declarations(body, "parameter localparam typedef")) {
        // In `int A = 1, B = 2`, B has the type of A.
        let mut type_text = String::new();
        for item in split(list, ",") {
            let Some((name, value)) = assignment(item) else { continue };
            let name_at = item.iter().position(|token| std::ptr::eq(token, name)).unwrap_or(0);
            if name_at > 0 {
                let keywords = usize::from(item[0].is_one_of("parameter localparam"));
                type_text = spell(&item[keywords..name_at]);
            }
            let is_unpacked = item.get(name_at + 1).is_some_and(|token| token.is("["));
            let declared =
                Declared { type_text: type_text.clone(), value_text: spell(value), is_unpacked };
            all.entry(name.text.clone()).or_insert(declared);
        }
    }
    for declaration in declarations(body, "enum") {
        let Some(open) = declaration.iter().position(|token| token.is("{")) else { continue };
        let type_text = format!("enum {} {{}}", spell(&declaration[..open]));
        // A member with no value of its own counts on from the last that has one.
        let (mut base, mut steps) = ("0".to_owned(), 0);
        for member in
            split(declaration.get(open + 1..closing(declaration, open)).unwrap_or_default(), ",")
        {
            let Some((name, value)) = assignment(member) else { continue };
            if !value.is_empty() {
                (base, steps) = (spell(value), 0);
            }
            // `NAME[4]` stands for several members, and we lose count.
            if member.get(1).is_some_and(|token| token.is("[")) {
                base = "?".to_owned();
            }
            let value_text = format!("({base}) + {steps}");
            let declared =
                Declared { type_text: type_text.clone(), value_text, is_unpacked: false };
            all.entry(name.text.clone()).or_insert(declared);
            steps += 1;
        }
    }
    all
}

/// Only imports may stand between a module's name and its parameters.
fn is_header(tokens: &[Token]) -> bool {
    let statements = split(tokens, ";");
    statements
        .iter()
        .rev()
        .skip(1)
        .all(|statement| statement.first().is_some_and(|word| word.is("import")))
}

/// What stands between each of `keywords` and the next `;`.
fn declarations<'a>(body: &'a [Token], keywords: &'a str) -> impl Iterator<Item = &'a [Token]> {
    let starts = (0..body.len()).filter(|&at| body[at].is_one_of(keywords));
    starts.map(|at| statement(&body[at + 1..]))
}

/// The name and the value in `TYPE NAME [RANGE] = VALUE`. The value may be lacking.
fn assignment(item: &[Token]) -> Option<(&Token, &[Token])> {
    let declared = split(item, "=")[0];
    let mut depth = 0;
    let name = declared.iter().rev().find(|token| {
        depth += token.nesting();
        depth == 0 && token.kind == Kind::Name
    })?;
    Some((name, item.get(declared.len() + 1..).unwrap_or_default()))
}
