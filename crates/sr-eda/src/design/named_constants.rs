//! Finds what the names in `--param` and `--tie` stand for, and checks that each value fits.
//!
//! A tool would ignore a parameter that does not exist, take an unknown name for a string, or cut a
//! value to the width of its place, and so run another design than the one asked for.

use std::collections::{BTreeMap, BTreeSet};

use super::constant::{Constant, Size};
use crate::{
    Error,
    error::refuse,
    hdl::{Evaluator, Outline, Type},
};

/// Checks the parameters and ties of `top`. Gives each bare name its package, and each macro its value.
pub(super) fn resolve(
    outline: &Outline,
    top: &str,
    parameters: &mut BTreeMap<String, Constant>,
    ties: &mut BTreeMap<String, Constant>,
) -> Result<(), Error> {
    let Some(module) = outline.modules.get(top) else {
        // There are no Verilog files to look in, so only `--define` can have a macro.
        for value in parameters.values_mut().chain(ties.values_mut()) {
            if let Constant::Macro(name) = value {
                *value = Names { outline, top, overrides: &BTreeMap::new() }.of_macro(name)?;
            }
        }
        return Ok(());
    };
    let names = Names { outline, top, overrides: &BTreeMap::new() };
    for (name, value) in parameters.iter_mut() {
        match module.parameters.get(name) {
            None if module.constants.contains(name) => {
                refuse!("`{top}` has no parameter `{name}` that can be set: it is a local one")
            }
            None => refuse!(
                "`{top}` has no parameter `{name}`; check --param. Its parameters are: {}",
                match module.parameters.keys().map(String::as_str).collect::<Vec<_>>() {
                    names if names.is_empty() => "none".to_owned(),
                    names => names.join(", "),
                }
            ),
            Some(true) if matches!(value, Constant::Name(_)) => {}
            Some(_) => {
                *value =
                    names.resolve(value).map_err(|error| error.at(format!("--param {name}")))?
            }
        }
    }
    // One parameter may set the width of another.
    let overrides =
        parameters.iter().map(|(name, value)| (name.clone(), value.verilog())).collect();
    let names = Names { overrides: &overrides, ..names };
    for (name, value) in parameters.iter() {
        names.check_parameter(name, value).map_err(|error| error.at(format!("--param {name}")))?;
    }
    for (name, value) in ties {
        *value = names.resolve(value).map_err(|error| error.at(format!("--tie {name}")))?;
    }
    Ok(())
}

/// The names that a design declares.
#[derive(Clone, Copy)]
struct Names<'a> {
    outline: &'a Outline,
    top: &'a str,
    /// The text of each parameter that is set.
    overrides: &'a BTreeMap<String, String>,
}

impl Names<'_> {
    /// Asks one question in the scope of a module or package.
    fn ask<T>(self, home: &str, question: impl FnOnce(Evaluator) -> T) -> T {
        Evaluator::ask(self.outline, home, (self.top, self.overrides), question)
    }

    fn resolve(self, value: &Constant) -> Result<Constant, Error> {
        match value {
            Constant::Scoped(scoped, _) => self.of_package(scoped),
            Constant::Name(name) => self.of_bare_name(name),
            Constant::Macro(name) => self.of_macro(name),
            _ => Ok(value.clone()),
        }
    }

    fn of_package(self, scoped: &str) -> Result<Constant, Error> {
        let Some((package, name)) = scoped.split_once("::") else { return Ok(self.sized(scoped)) };
        match self.outline.modules.get(package).filter(|found| found.keyword == "package") {
            None => refuse!("`{scoped}` does not resolve: no file defines package `{package}`"),
            Some(found) if !found.constants.contains(name) => {
                refuse!("`{scoped}` does not resolve: {}", lacks(&found.constants, package, name))
            }
            Some(_) => Ok(self.sized(scoped)),
        }
    }

    fn of_bare_name(self, name: &str) -> Result<Constant, Error> {
        let Self { outline, top, .. } = self;
        let packages = outline.modules.iter().filter(|(_, module)| module.keyword == "package");
        let holders = packages.filter(|(_, package)| package.constants.contains(name));
        let mut meanings: Vec<_> =
            holders.map(|(package, _)| format!("{package}::{name}")).collect();
        meanings.extend(outline.declared.contains_key(name).then(|| name.to_owned()));
        match &meanings[..] {
            _ if outline.modules.get(top).is_some_and(|module| module.constants.contains(name)) => {
                refuse!(
                    "`{name}` does not resolve outside `{top}`, which declares it; give its value"
                )
            }
            [] if outline.macros.contains_key(name) => self.of_macro(name),
            [] => refuse!(
                "`{name}` does not resolve: no package or macro declares it; give a number, \
                 package::NAME, or a string in quotes: '\"{name}\"'"
            ),
            [only] => Ok(self.sized(only)),
            _ => refuse!("`{name}` could be {}; say which", meanings.join(" or ")),
        }
    }

    /// A macro's value is written out, since an adapter may be compiled apart from the design.
    fn of_macro(self, name: &str) -> Result<Constant, Error> {
        let call = format!("`{name}");
        let Some(text) = self.ask("$unit", |evaluator| evaluator.expanded(&call)) else {
            refuse!(
                "the macro {call} does not resolve: the design's files leave no such macro defined, \
                 or it takes arguments, or needs one that is not defined"
            );
        };
        let value = self.ask("$unit", |evaluator| evaluator.value(&call));
        match (text.parse(), value) {
            (Ok(Constant::Name(other)), _) if !self.outline.macros.contains_key(&other) => {
                self.of_bare_name(&other)
            }
            (Ok(Constant::Scoped(scoped, _)), _) => self.of_package(&scoped),
            (Ok(plain @ (Constant::Number { .. } | Constant::Text(_))), _) => Ok(plain),
            (_, Some(value)) => match value.width.filter(|_| value.number >= 0) {
                Some(width) => format!("{width}'d{}", value.number).parse(),
                None => value.number.to_string().parse(),
            },
            (_, None) => refuse!(
                "the macro {call} stands for `{text}`, which we cannot work out; give its value"
            ),
        }
    }

    /// The constant `name`, with all that we can tell of its size.
    fn sized(self, name: &str) -> Constant {
        let value = self.ask("$unit", |evaluator| evaluator.value(name));
        let size = match (value, self.type_of("$unit", name).0) {
            (Some(value), _) => Size::Value(value.number),
            (None, Some(Type::Bits { width, .. })) => Size::Width(width),
            (None, Some(Type::Other)) => Size::Unchecked,
            (None, Some(Type::Unsized) | None) => Size::Unknown,
        };
        Constant::Scoped(name.to_owned(), size)
    }

    /// The type of a constant, and that type's name without its package.
    fn type_of(self, home: &str, name: &str) -> (Option<Type>, String) {
        self.ask(home, |evaluator| {
            let (found, text) = evaluator.type_of(name).unwrap_or_default();
            (found, text.rsplit("::").next().unwrap_or_default().trim().to_owned())
        })
    }

    fn check_parameter(self, name: &str, value: &Constant) -> Result<(), Error> {
        let (found, type_name) = self.type_of(self.top, name);
        if let Constant::Scoped(scoped, _) = value
            && super::names::is_identifier(&type_name)
            && found.is_none()
            && self.type_of("$unit", scoped).1 == type_name
        {
            return Ok(());
        }
        match found {
            Some(Type::Unsized | Type::Other) => Ok(()),
            Some(Type::Bits { width, is_signed }) => {
                value.check_fits_parameter(name, width, is_signed)
            }
            None => {
                // Whatever the type is, it has a bit, and it holds the design's own value.
                let own = self.outline.modules[self.top].declared.get(name);
                let own = own.and_then(|own| {
                    self.ask(self.top, |evaluator| evaluator.value(&own.value_text))
                });
                let known = own.map_or(1, |own| {
                    (i128::BITS - own.number.max(1).leading_zeros()).max(own.width.unwrap_or(1))
                });
                value.check_fits_parameter(name, known, false).or_else(|_| {
                    refuse!(
                        "we cannot work out how wide `{name}` is, so {} might be cut; write its range \
                         without a function, or set it in the design",
                        value.verilog()
                    )
                })
            }
        }
    }
}

/// Says that `package` lacks `name`, and which of its constants share the longest start with it.
fn lacks(constants: &BTreeSet<String>, package: &str, name: &str) -> String {
    let shared = |other: &String| {
        name.chars().zip(other.chars()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    let longest = constants.iter().map(shared).max().unwrap_or(0);
    let near: Vec<_> =
        constants.iter().filter(|other| shared(other) == longest).take(8).cloned().collect();
    let near =
        if near.is_empty() { String::new() } else { format!("; it has {}", near.join(", ")) };
    format!("package `{package}` has no constant `{name}`{near}")
}
