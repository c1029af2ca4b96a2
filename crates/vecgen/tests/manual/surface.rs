//! The list of commands, and those that only print or sweep.

use std::fs;

use sr_spec::{Profile, Spec};

use crate::support::{Folder, in_crate, vecgen};

#[test]
fn each_command_has_an_example_a_row_in_the_manual_and_completions() {
    let help = vecgen("--help", "").stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = listed.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(names.len() >= 14, "{help}");

    let page = fs::read_to_string(in_crate("../../docs/commands.md")).unwrap();
    let completions = vecgen("completions bash", "");
    for name in names {
        let help = vecgen(&format!("{name} --help"), "").stdout;
        let (_, example) = help.split_once("Example:").unwrap_or_default();
        assert!(example.contains(&format!("vecgen {name}")), "{help}");
        assert!(page.contains(&format!("| `vecgen {name}")), "commands.md lacks {name}");
        completions.gives(0, &format!("vecgen,{name})"));
    }
}

#[test]
fn each_profile_is_listed_and_prints_as_its_spec() {
    let list = vecgen("profiles", "");
    for profile in Profile::of_every_unit() {
        list.gives(0, profile.name());
        let printed = vecgen(&format!("profiles {}", profile.name()), "").stdout;
        assert_eq!(&printed.parse::<Spec>().unwrap(), profile.spec());
    }
    let filtered = vecgen("profiles v100", "").stdout;
    assert!(filtered.contains("v100-dot-fp16-fp16") && !filtered.contains("a100"), "{filtered}");
    Folder::new().refuses("profiles hopper", &["hopper", "blackwell-e4m3x4"]);
}

#[test]
fn verify_says_how_much_it_checked() {
    vecgen("verify --from fp16 --to e4m3", "").gives(0, "on all 65536 inputs");
    vecgen("verify --to e4m3 --shard 2/4096", "").gives(0, "the 1048576 inputs of shard 2/4096");
    let empty_shard = "verify --from fp16 --to e4m3 --shard 1/1000000";
    Folder::new().refuses(empty_shard, &["nothing was checked"]);
}
