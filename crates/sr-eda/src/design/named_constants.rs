//! Finds what the names in `--param` and `--tie` stand for.
//!
//! A tool would ignore a parameter that does not exist, or take an unknown name for a string and
//! cut it to a number, and so run another design than the one asked for.

use std::collections::BTreeMap;

use super::constant::Constant;
use crate::{Error, error::refuse, hdl::Outline};

/// Checks the parameters and ties of `top`, and gives each bare name its package.
pub(super) fn resolve(
    outline: &Outline,
    top: &str,
    parameters: &mut BTreeMap<String, Constant>,
    ties: &mut BTreeMap<String, Constant>,
) -> Result<(), Error> {
    let Some(module) = outline.modules.get(top) else { return Ok(()) };
    for (name, value) in parameters {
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
            Some(_) => scope(outline, top, value).map_err(|it| it.at(format!("--param {name}")))?,
        }
    }
    for (name, value) in ties {
        scope(outline, top, value).map_err(|error| error.at(format!("--tie {name}")))?;
    }
    Ok(())
}

fn scope(outline: &Outline, top: &str, value: &mut Constant) -> Result<(), Error> {
    let mut packages = outline.modules.iter().filter(|(_, it)| it.keyword == "package");
    match &*value {
        Constant::Scoped(scoped) => {
            let (package, name) = scoped.split_once("::").unwrap_or_default();
            match packages.find(|(known, _)| *known == package) {
                None => refuse!("`{scoped}` does not resolve: no file defines package `{package}`"),
                Some((_, found)) if !found.constants.contains(name) => {
                    refuse!(
                        "`{scoped}` does not resolve: {}",
                        lacks(&found.constants, package, name)
                    )
                }
                Some(_) => {}
            }
        }
        Constant::Name(name) => {
            let holders = packages.filter(|(_, package)| package.constants.contains(name));
            let mut meanings: Vec<_> = holders.map(|(it, _)| format!("{it}::{name}")).collect();
            meanings.extend(outline.constants.get(name).cloned());
            match &meanings[..] {
                _ if outline.modules[top].constants.contains(name) => refuse!(
                    "`{name}` does not resolve outside `{top}`, which declares it; give its value"
                ),
                [] => refuse!(
                    "`{name}` does not resolve: no package declares it; give a number, \
                     package::NAME, or a string in quotes: '\"{name}\"'"
                ),
                [only] => *value = Constant::Scoped(only.clone()),
                _ => refuse!("`{name}` could be {}; say which", meanings.join(" or ")),
            }
        }
        _ => {}
    }
    Ok(())
}

/// Says that `package` lacks `name`, and which of its constants share the longest start with it.
fn lacks(constants: &std::collections::BTreeSet<String>, package: &str, name: &str) -> String {
    let shared = |other: &String| {
        name.chars().zip(other.chars()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    let most = constants.iter().map(shared).max().unwrap_or(0);
    let near: Vec<_> = constants.iter().filter(|it| shared(it) == most).take(8).cloned().collect();
    let near =
        if near.is_empty() { String::new() } else { format!("; it has {}", near.join(", ")) };
    format!("package `{package}` has no constant `{name}`{near}")
}
