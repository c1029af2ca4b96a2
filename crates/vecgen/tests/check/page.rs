//! The page that `--html` writes.

use crate::run::{E4M3, Folder, Run, generate};

const MARKUP: &str = "</pre><script>document.title = 'run'</script><img src=x>";

/// A folder with `page.html`, for a wrong log in which a simulator's message holds markup.
fn with_page() -> Folder {
    let (folder, log) =
        (Folder::new(), generate(&format!("{E4M3} --flush outputs"), 600, "testfloat"));
    folder.write("sim.log", format!("{log}UVM_FATAL tb.sv(10) @ 100: reporter [X] {MARKUP}\n"));
    folder.vecgen(&format!("check {E4M3} sim.log --html page.html"), "").gives(1, "<script>");
    folder
}

#[test]
#[ignore = "needs chromium"]
fn chromium_shows_the_report_and_the_map_and_text_stays_text() {
    let folder = with_page();
    let mut chromium = folder.program("chromium");
    chromium.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
    ]);
    chromium.args([
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--user-data-dir=profile",
        "--dump-dom",
    ]);
    let run = Run::of(chromium.arg(format!("file://{}", folder.path("page.html").display())));
    for part in [
        "<title>FAIL: ",
        "matches `flush: outputs`",
        "<rect class=\"most\"",
        "<details>",
        "&lt;script&gt;",
    ] {
        run.gives(0, part);
    }
    for part in ["<script", "<img", "<details open", "<link", "http:", "https:"] {
        assert!(!run.stdout.contains(part), "{part}");
    }
}

#[test]
fn an_old_page_does_not_outlive_a_run_with_no_verdict_and_no_other_file_is_overwritten() {
    let folder = with_page();
    let page = || String::from_utf8(folder.read("page.html")).unwrap();
    assert!(page().contains("renormalize") && !page().contains("<script"));
    folder.vecgen(&format!("check {E4M3} --html page.html"), "").gives(2, "no vectors");
    assert!(page().contains("No verdict") && !page().contains("FAIL"));

    let log = folder.read("sim.log");
    folder.vecgen(&format!("check {E4M3} --html sim.log"), "").gives(2, "would overwrite");
    assert_eq!(folder.read("sim.log"), log);
}
