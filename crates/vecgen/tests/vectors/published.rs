//! The folder `vectors/` is what this checkout generates.

use std::{fs, path::PathBuf};

use sr_spec::{Draft, Profile, Spec};
use sr_vectors::FileFormat;
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    manifest::check_manifest,
    support::{in_crate, names_in},
};

fn folder() -> PathBuf {
    in_crate("../../vectors")
}

fn spec(name: &str) -> Spec {
    Draft::from_file(folder().join(format!("{name}.yaml"))).unwrap().finish().unwrap()
}

#[test]
fn each_target_and_blackwell_profile_has_its_spec() {
    for to in ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"] {
        for (suffix, bits) in [("r16", "16"), ("exact", "exact")] {
            assert_eq!(
                spec(&format!("{to}-{suffix}")),
                format!("{{to: {to}, bits: {bits}}}").parse().unwrap()
            );
        }
    }
    for profile in Profile::all().iter().filter(|profile| profile.name().starts_with("blackwell")) {
        assert_eq!(&spec(profile.name()), profile.spec(), "{}", profile.name());
    }
}

#[test]
fn no_file_is_stale() {
    let mut files = names_in(&folder());
    files.retain(|name| name.ends_with(".yaml") || name.ends_with(".memh"));
    for name in files.iter().filter_map(|name| name.strip_suffix(".yaml")) {
        let mut fresh = Vec::new();
        let generator = Generator::new(&spec(name), Request::new(Suite::Directed)).unwrap();
        generator.write(&mut fresh, FileFormat::Memh, |_| ()).unwrap();
        let kept = fs::read(folder().join(format!("{name}.memh"))).unwrap_or_default();
        assert!(kept == fresh, "vectors/{name}.memh is stale; run vectors/regenerate");
    }
    let mut listed = check_manifest(&folder());
    listed.sort();
    assert_eq!(listed, files, "the manifest is stale; run vectors/regenerate");
    assert_eq!(files.iter().filter(|name| name.ends_with(".yaml")).count() * 2, files.len());
}
