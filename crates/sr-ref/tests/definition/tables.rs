//! The tables of bias in the manual, computed afresh.

use std::{fs, path::Path};

use num_traits::{Signed, ToPrimitive};
use sr_ref::Reference;
use sr_spec::{Nan, Profile, Spec};

/// The greatest |bias|/ulp over positive inputs whose results are normal, then subnormal.
///
/// Truncation loses most where the bits that it drops are all ones. Under `align: source` the worst
/// input is the last that cannot round away, which has one zero among its ones.
fn worst_bias(spec: &Spec) -> [String; 2] {
    let (source, target, reference) = (spec.source(), spec.target(), Reference::new(spec));
    let (ones, mut worst) = (source.min_normal_code() - 1, [0f64; 2]);
    let fractions = [ones, ones ^ (source.min_normal_code() >> target.fraction_bits())];
    for exponent in 0..=source.bias() as u32 + 1 {
        for x in fractions.map(|fraction| (exponent << source.fraction_bits()) | fraction) {
            let it = reference.distribution(&sr_ref::value(source, x).unwrap());
            let worst =
                &mut worst[usize::from(source.decode(x) < target.decode(target.min_normal_code()))];
            *worst = worst.max((it.bias / (it.hi - it.lo)).abs().to_f64().unwrap());
        }
    }
    worst.map(|bias| if bias == 0.0 { "0".to_owned() } else { format!("{bias:.2e}") })
}

fn assert_in_manual(page: &str, rows: Vec<String>) {
    let text =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page))
            .unwrap();
    let table = rows.join("\n");
    assert!(
        text.contains(&format!("---|\n{table}\n\n")),
        "{page} should have these rows:\n{table}\n"
    );
}

#[test]
fn the_bias_of_each_width_is_as_documented() {
    let row = |target| {
        let at = |bits| format!("{{to: {target}, bits: {bits}}}").parse::<Spec>().unwrap();
        let (exact, full) = (at("exact").bits(), at("full").bits());
        let [sixteen, at_exact] = ["16", "exact"].map(|bits| worst_bias(&at(bits)).join(" | "));
        let [_, one_fewer] = worst_bias(&at("full").with("bits", &(full - 1).to_string()).unwrap());
        assert_eq!(worst_bias(&at("full")), ["0", "0"]);
        format!("| `{target}` | {exact} | {full} | {sixteen} | {at_exact} | {one_fewer} |")
    };
    assert_in_manual(
        "evidence.md",
        ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"].map(row).to_vec(),
    );
}

#[test]
fn the_table_of_chips_is_as_documented() {
    let row = |profile: &Profile| {
        let (spec, evidence) = (profile.spec(), profile.evidence());
        let nan = match spec.nan() {
            Nan::Code(code) => code,
            _ => Reference::new(spec)
                .response(spec.source().nan_code().unwrap())
                .toward()
                .y
                .low_u32(),
        };
        let (name, bias) = (profile.name(), worst_bias(spec).join(" | "));
        let mark = if evidence.unconfirmed.is_empty() { "" } else { " †" };
        format!(
            "| `{name}` | {} | `{}` | `{}` | `{nan:x}` | {}{mark} | {bias} |",
            spec.bits(),
            spec.rule(),
            spec.overflow(),
            evidence.grade
        )
    };
    assert_in_manual("chips.md", Profile::all().iter().map(row).collect());
}
