//! Berkeley TestFloat's own output, which is not part of this repository.

use std::{env, fs, path::Path};

use crate::run::check;

/// The files are named `f32_to_{f16,bf16}-RULE-TININESS.txt`.
#[test]
#[ignore = "needs TestFloat's output in $SR_OUTSIDE_DATA/testfloat"]
fn testfloat_output_passes() {
    let folder = env::var_os("SR_OUTSIDE_DATA").expect("set SR_OUTSIDE_DATA");
    let mut files = 0;
    for entry in fs::read_dir(Path::new(&folder).join("testfloat")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let (target, rule, tininess) = match name.split('-').collect::<Vec<_>>()[..] {
            ["f32_to_f16", rule, tininess] => ("fp16 --nan payload", rule, tininess),
            ["f32_to_bf16", rule, tininess] => ("bf16 --any-nan", rule, tininess),
            _ => panic!("{name} is not named as expected"),
        };
        let log = fs::read_to_string(&path).unwrap();
        let arguments = |rule| format!("--to {target} --rule {rule} --tininess {tininess} --json");

        let verdict = check(&arguments(rule), log.as_str()).json();
        assert_eq!(verdict["passed"], true, "{name}: {verdict:#}");
        assert_eq!(verdict["vectors"], log.lines().count(), "{name}");
        assert_eq!(verdict["flags_checked"], true, "{name}");

        let other = if rule == "rtz" { "rne" } else { "rtz" };
        check(&arguments(other), log).gives(1, &format!("the design matches `rule: {rule}`"));
        files += 1;
    }
    assert_eq!(files, 20);
}
