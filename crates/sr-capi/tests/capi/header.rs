//! The header and the DPI-C package say what the library does.

use std::{env, fs};

use sr_spec::Flags;

use crate::tools::in_crate;

const HEADER: &str = include_str!("../../include/sr_capi.h");
const PACKAGE: &str = include_str!("../../include/sr_capi_pkg.sv");

#[test]
fn the_header_is_what_cbindgen_generates() {
    let config = cbindgen::Config::from_file(in_crate("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(in_crate("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    if env::var_os("UPDATE_HEADER").is_some() {
        return fs::write(in_crate("include/sr_capi.h"), generated).unwrap();
    }
    assert!(generated == HEADER.as_bytes(), "run UPDATE_HEADER=1 cargo test -p sr-capi header");
}

#[test]
fn the_flags_are_the_models_in_both_languages() {
    for (name, flag) in Flags::all().iter_names() {
        assert!(HEADER.contains(&format!("#define SR_{name} {}\n", flag.bits())), "{name}");
        assert!(PACKAGE.contains(&format!("SR_{name} = 8'h{:02x}", flag.bits())), "{name}");
    }
}

#[test]
fn the_package_has_the_headers_statuses() {
    let statuses = |text: &'static str| -> Vec<_> {
        let lines = text.lines().map(|line| line.trim().trim_end_matches(','));
        lines.filter(|line| line.starts_with("SR_STATUS_")).collect()
    };
    assert_eq!(statuses(HEADER).len(), 5);
    assert_eq!(statuses(PACKAGE), statuses(HEADER));
}

/// The linker matches only names, so a parameter out of place would go unnoticed.
#[test]
fn each_import_has_the_headers_parameters() {
    let last_word = |text: &'static str| text.rsplit([' ', '*']).next().unwrap();
    let parameters = |list: &'static str| -> Vec<_> {
        list.split_once(')').unwrap().0.split(',').map(last_word).collect()
    };
    let imports: Vec<_> = PACKAGE.split("import \"DPI-C\"").skip(1).collect();
    assert!(imports.len() > 10);
    for import in imports {
        let (start, list) = import.split_once('(').unwrap();
        let name = last_word(start);
        let declared = HEADER.split_once(&format!("{name}(")).expect(name).1;
        assert_eq!(parameters(list), parameters(declared), "{name}");
    }
}
