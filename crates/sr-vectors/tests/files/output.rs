//! `Output` replaces a file whole or not at all.

use std::{fs, io::Write, path::Path};

use sr_vectors::Output;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn nothing_changes_before_the_commit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    Output::write_file(&path, "old").unwrap();
    for commits in [false, true] {
        let mut output = Output::create(&path).unwrap();
        output.write_all(b"new").and_then(|()| output.flush()).unwrap();
        assert_eq!(
            (fs::read(&path).unwrap(), names(folder.path())),
            (b"old".into(), vec!["out".into()])
        );
        if commits {
            output.commit().unwrap();
        }
    }
    assert_eq!(
        (fs::read(&path).unwrap(), names(folder.path())),
        (b"new".into(), vec!["out".into()])
    );
}

#[test]
fn an_impossible_destination_is_refused_at_once_and_by_name() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().to_owned(), folder.path().join("no/out"), folder.path().join("new/")]
    {
        let error = Output::create(&path).unwrap_err().to_string();
        assert!(error.contains(path.to_str().unwrap()), "{error}");
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, file, plain] = ["link", "file", "plain"].map(|name| folder.path().join(name));
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("file", &link).unwrap();
    Output::write_file(&link, "first").unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(mode(&file), mode(&plain));

    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    Output::write_file(&link, "second").unwrap();
    assert!(link.is_symlink());
    assert_eq!((fs::read_to_string(&file).unwrap().as_str(), mode(&file)), ("second", 0o640));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let error = Output::write_file("/dev/full", "text").unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::StorageFull);
}
