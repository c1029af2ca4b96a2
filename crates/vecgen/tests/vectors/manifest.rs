//! Files of SHA-256 sums.

use std::{fs, path::Path};

use sha2::{Digest, Sha256};

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// Fails unless the folder's `SHA256SUMS` is right, and gives the names that it lists.
pub fn check_manifest(folder: &Path) -> Vec<String> {
    let manifest = fs::read_to_string(folder.join("SHA256SUMS")).unwrap();
    let check = |line: &str| {
        let (sum, name) = line.split_once("  ").unwrap();
        assert_eq!(
            sha256(fs::read(folder.join(name)).unwrap()),
            sum,
            "{name} differs from the manifest"
        );
        name.to_owned()
    };
    manifest.lines().map(check).collect()
}
