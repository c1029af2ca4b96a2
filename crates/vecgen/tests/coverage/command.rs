//! `vecgen coverage`, as a user runs it.

use std::fs;

use serde_json::Value;

/// The exit code, standard output and standard error.
fn vecgen(args: &str, input: impl AsRef<[u8]>) -> (i32, String, String) {
    let run = crate::support::vecgen(args, input);
    (run.code, run.stdout, run.stderr)
}

fn report(args: &str, input: &str) -> Value {
    let (code, json, errors) = vecgen(&format!("coverage --json {args}"), input);
    assert_eq!(code, 0, "{errors}");
    serde_json::from_str(&json).unwrap()
}

#[test]
fn the_directed_suite_is_graded_from_its_header_and_has_no_holes() {
    let (_, vectors, _) = vecgen("gen --to e2m1 --bits 4", "");
    let (code, text, errors) = vecgen("coverage --fail-under 100", vectors);
    assert_eq!((code, errors.as_str()), (0, ""));
    assert!(text.starts_with("coverage: 100% (") && text.ends_with("no holes\n"), "{text}");
}

#[test]
fn the_vectors_offered_are_right_and_fill_every_hole() {
    for spec in ["--to e2m1 --rule rne", "--profile blackwell-e2m1x4"] {
        let (_, log, _) =
            vecgen(&format!("gen {spec} --suite random --count 99 --format testfloat"), "");
        let before = report(spec, &log);
        let holes = before["holes"].as_array().unwrap();
        assert_eq!(before["vectors"], 99);
        assert!(holes.len() > 500);
        assert_eq!(before["reachable"], before["covered"].as_u64().unwrap() + holes.len() as u64);

        let line = |hole: &Value| {
            let fields = ["x", "r", "y", "flags"].map(|field| hole[field].as_str());
            fields.into_iter().flatten().collect::<Vec<_>>().join(" ").replace("0x", "") + "\n"
        };
        let filled = log + &holes.iter().map(line).collect::<String>();
        assert_eq!(vecgen(&format!("check {spec}"), filled.clone()).0, 0);
        assert_eq!(report(spec, &filled)["percent"], 100.0);
    }
}

#[test]
fn holes_fail_only_when_a_share_is_demanded() {
    let (code, text, _) = vecgen("coverage --to e2m1 --bits 4", "3f880000 8\n");
    assert_eq!(code, 0);
    assert!(text.contains("from 1 vector\n") && text.contains(" more\n"), "{text}");
    let (code, text, errors) = vecgen("coverage --to e2m1 --bits 4 --all --fail-under 50", "0 0\n");
    assert_eq!(code, 1);
    assert!(!text.contains(" more\n") && errors.contains("under 50%"), "{errors}");
}

#[test]
fn a_random_bit_counts_only_where_it_decides() {
    let covered = |line| {
        let families = &report("--to e4m3 --bits 4", line)["families"];
        let mut families = families.as_array().unwrap().iter();
        families.find(|family| family["name"] == "random-bit").unwrap()["covered"].clone()
    };
    // The threshold of 1.0625 is 8. A value that saturates has none.
    assert_eq!(covered("3f880000 7\n"), 1);
    assert_eq!(covered("3f800000 7\n"), 0);
    assert_eq!(covered("4f880000 7\n"), 0);
}

#[test]
fn a_log_without_flags_is_not_credited_with_them() {
    let has_sticky = |args, line| report(args, line)["families"].to_string().contains("sticky");
    assert!(has_sticky("--to e4m3 --bits 4", "3f880000 7 38 01\n"));
    assert!(has_sticky("--to e4m3 --bits 4", "3f880000 7\n"));
    assert!(!has_sticky("--to e4m3 --bits 4", "3f880000 7 38\n"));
    assert!(!has_sticky("--to e4m3 --bits 4 --no-flags", "3f880000 7 38 01\n"));
}

#[test]
fn a_wrong_result_is_pointed_out() {
    let (_, _, errors) =
        vecgen("coverage --to e4m3 --bits 4", "3f880000 7 38 01\n3f880000 8 38 01\n");
    assert!(errors.contains("line 2: the result is not the spec's"), "{errors}");
}

#[test]
fn the_page_stands_alone_and_maps_the_holes() {
    let folder = crate::support::Folder::new();
    folder.vecgen("coverage --to e4m3 --bits 4 --html page.html", "3f880000 7\n").gives(0, "");
    let page = fs::read_to_string(folder.path("page.html")).unwrap();
    assert_eq!(page.matches("<rect class=\"full\"").count(), 1);
    assert!(page.contains("<title>exponent 0: 1 of 1</title>") && page.contains("NaN payload bit"));
    assert!(!["http", "src=", "href=", "<script"].iter().any(|link| page.contains(link)));
}

#[test]
fn unusable_input_is_exit_2() {
    for (args, input, cause) in [
        ("--to e4m3", "", "no vectors"),
        ("--json", "3f880000 7\n", "--to"),
        ("--to e4m3 --bits 4", "3f880000 7\n3f880000 17\n", "line 2"),
        ("--to e4m3 no-such-file", "", "no-such-file"),
        ("--to e4m3 --fail-under 101", "0 0\n", "0 to 100"),
        ("--to e4m3 --html no/such/folder.html", "0 0\n", "no/such/folder.html"),
    ] {
        let (code, text, errors) = vecgen(&format!("coverage {args}"), input);
        assert_eq!((code, text.as_str()), (2, ""), "{args}");
        assert!(errors.contains(cause), "{args}: {errors}");
    }
}
