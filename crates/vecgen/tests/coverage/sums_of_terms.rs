//! The directed suites of fixed point and of dot products.

use sr_hw::Datapath;
use sr_spec::{Batch, Profile, Role, Spec, Unit, UnitKind};
use vecgen::{
    coverage::Coverage,
    suite::{Request, Suite},
};

use crate::{batch, spec, support::Folder};

/// The codes that a unit built to `spec` gives. It has the ports of `vectors`, or fewer.
fn results(spec: &Spec, vectors: &Batch) -> Vec<u32> {
    let mut own = Batch::new(&spec.signature(), vectors.len());
    for index in 0..spec.signature().inputs().len() {
        for (column, given) in own.field_mut(index).iter_mut().zip(vectors.field(index)) {
            column.copy_from_slice(given);
        }
    }
    Datapath::new(spec).fill(&mut own);
    own.field(own.signature().with_role(Role::Result).unwrap())[0].to_vec()
}

#[test]
fn long_run_the_directed_suite_closes_every_bin_within_its_budget() {
    for (keys, budget) in [
        ("from: sfix32_En15, to: sfix16_En7", 10_000),
        ("from: ufix6_En4, to: uint2, overflow: wrap", 10_000),
        ("to: int8, bits: 16, narrow-range: true", 10_000),
        ("from: int32, to: fp16, rule: rnu", 10_000),
        ("op: mul, to: sfix8_En7, round-on: magnitude", 50_000),
        ("op: dot, terms: 2, a: e2m1, to: e3m2, group: 1, product: e2m3, bits: 2", 50_000),
    ] {
        let spec = spec(keys);
        let vectors = batch(&spec, Request::new(Suite::Directed));
        assert!(vectors.len() <= budget, "{} vectors for {spec}", vectors.len());
        let mut coverage = Coverage::new(&spec);
        coverage.record_batch(&vectors);
        let report = coverage.report();
        assert!(report.is_closed() && report.reachable > 100, "{report}");
    }
}

#[test]
fn a_smoke_test_exposes_a_fixed_point_rounder_built_to_another_spec() {
    let right = spec("from: sfix32_En15, to: sfix16_En7");
    let vectors = batch(&right, Request::new(Suite::Directed).count(500));
    let changes = [
        ("rule", "sr-compare sr-equal rne rnu rnz rdn rtz"),
        ("round-on", "magnitude"),
        ("overflow", "wrap"),
        ("narrow-range", "true"),
        ("relu", "true"),
        ("from", "ufix32_En15"),
        ("to", "ufix16_En7"),
    ];
    for (key, values) in changes {
        for other in values.split(' ').map(|value| right.with(key, value).unwrap()) {
            assert!(results(&other, &vectors) != results(&right, &vectors), "{other}");
        }
    }
}

/// The specs that differ from a dot product's in one key, with that key.
fn neighbours(spec: &Spec) -> Vec<(&'static str, Spec)> {
    let around = |key: &str, default: i64| {
        let yaml = spec.to_string();
        let own = yaml.split([',', '{', '}', '\n']).find_map(|pair| {
            pair.trim().strip_prefix(key)?.strip_prefix(": ")?.parse::<i64>().ok()
        });
        let own = own.unwrap_or(default);
        format!("{} {}", own - 1, own + 1)
    };
    let changes = [
        ("group", format!("1 {}", spec.terms() / 2)),
        ("window", format!("none {}", around("window", 24))),
        ("keep", format!("none {}", around("keep", 10))),
        ("zero-exponent", format!("e-min {}", around("zero-exponent", 0))),
        ("product", "fp16 bf16".to_owned()),
        ("rule", "rne rna rtz rup rdn rto".to_owned()),
        ("zeros", "ieee positive".to_owned()),
        ("overflow", "ieee infinity saturate".to_owned()),
        ("nan", "canonical signed payload".to_owned()),
        ("flush", "inputs outputs".to_owned()),
        ("relu", "true".to_owned()),
    ];
    let mut others = Vec::new();
    for (key, values) in &changes {
        let specs = values.split(' ').filter_map(|value| spec.with(key, value).ok());
        let fits = |other: &Spec| other != spec && other.word_count() <= spec.word_count();
        others.extend(specs.filter(fits).map(|other| (*key, other)));
    }
    others
}

/// Each profile takes seconds, so three stand for all unless `SR_DOT_PROFILES` is set to `all`.
fn dot_profiles() -> Vec<&'static Profile> {
    let sample = ["v100-dot-fp16-fp16", "ada-dot-e4m3-binary32", "cvfpu-dot-e5m2-fp16"];
    let takes_all = std::env::var("SR_DOT_PROFILES").is_ok_and(|value| value == "all");
    let dots = Profile::of_every_unit().iter().filter(|own| own.spec().kind() == UnitKind::Dot);
    dots.filter(|profile| takes_all || sample.contains(&profile.name())).collect()
}

#[test]
#[ignore = "needs half a minute"]
fn long_run_check_names_the_one_key_in_which_a_dot_product_differs_from_its_profile() {
    let (folder, mut failures) = (Folder::new(), Vec::new());
    for profile in dot_profiles() {
        let (name, spec) = (profile.name(), profile.spec());
        let directed = batch(spec, Request::new(Suite::Directed));
        let random = batch(spec, Request::new(Suite::Random).count(20_000));
        let [right, right_at_random] = [&directed, &random].map(|vectors| results(spec, vectors));
        let mut told_apart = 0;
        for (key, other) in neighbours(spec) {
            let given = results(&other, &directed);
            if given == right {
                // Such as `overflow: ieee` under `rne`, which is `infinity` by another name.
                if results(&other, &random) != right_at_random {
                    failures.push(format!("{name}: only the random suite shows {other}"));
                }
                continue;
            }
            told_apart += 1;
            folder.write("log", log(&directed, &given, &right));
            let run = folder.vecgen(&format!("check --profile {name} log"), "");
            if run.code != 1 || !run.stdout.contains(&format!("matches `{key}: ")) {
                failures.push(format!("{name}: {key} is not named in {other}: {run:?}"));
            }
        }
        assert!(told_apart >= 12, "{name}: {told_apart} neighbours");
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The first vectors with the results `given`, and the first wrong ones from further on.
fn log(vectors: &Batch, given: &[u32], right: &[u32]) -> String {
    let wrong = (2000..vectors.len()).filter(|&index| given[index] != right[index]).take(100);
    let signature = vectors.signature();
    let digits = signature.outputs()[0].bits() as usize / 4;
    let line = |index: usize| {
        let row = vectors.row(index);
        let inputs: String =
            (0..signature.inputs().len()).map(|field| row.hex(field) + " ").collect();
        format!("{inputs}{:0digits$x}\n", given[index])
    };
    (0..2000).chain(wrong).map(line).collect()
}
