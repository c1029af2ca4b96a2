//! The table of the values that a key can have.

use sr_spec::{Draft, Profile, Spec};

#[test]
fn every_value_keeps_the_width_of_each_port_that_is_left() {
    let adder: Spec = "{op: add, to: e4m3, bits: 5, flush: both}".parse().unwrap();
    for spec in Profile::of_every_unit().iter().map(Profile::spec).chain([&adder]) {
        let ports = spec.signature();
        for (key, value) in Draft::KEYS
            .iter()
            .flat_map(|key| spec.values_of(key).into_iter().map(move |value| (*key, value)))
        {
            let Ok(other) = spec.with(key, &value) else {
                assert!(["to", "from"].contains(&key), "{spec} refuses {key}: {value}");
                continue;
            };
            for field in other.signature().fields() {
                let port = &ports[ports.named(field.name()).unwrap()];
                assert_eq!(field.bits(), port.bits(), "{spec} with {key}: {value}");
            }
        }
    }
}

#[test]
fn the_values_depend_on_the_unit() {
    let table = [
        ("to: e4m3", "overflow", "ieee saturate propagate"),
        ("to: binary8p4sf", "overflow", "ieee saturate propagate nan"),
        ("to: e4m3", "nan", "canonical signed"),
        ("to: fp16", "nan", "canonical signed payload"),
        ("to: fp16", "to", "fp16 bf16"),
        ("to: bf16", "via", "none binary32 fp16 tf32"),
        ("to: fp16, rule: rne", "rule", "rne rna rtz rup rdn rto rnu rnz"),
        ("to: fp16, rule: rne", "align", ""),
        ("to: e2m1, block: 16, scaling: te", "scaling", "te torchao modelopt"),
        ("to: e2m1, block: 16, scaling: te", "sr-zero", "recipe signed"),
        ("to: e2m1, block: 16, scaling: torchao", "sr-zero", ""),
        ("to: e2m1", "scaling", ""),
        ("op: mul, to: fp16", "c", ""),
    ];
    for (keys, key, values) in table {
        let spec: Spec = format!("{{{keys}}}").parse().unwrap();
        assert_eq!(spec.distinct_values_of(key).join(" "), values, "{key} of {keys}");
    }
}

#[test]
fn a_mode_drops_the_inherited_keys_that_its_operation_has_no_use_for() {
    let draft = |yaml| Draft::from_yaml(yaml, "test").unwrap();
    let fma = draft("{op: fma, to: fp16, a: e4m3, c: bf16, rule: rne}");
    let product = fma.clone().in_mode(draft("op: mul")).finish();
    assert_eq!(product, "{op: mul, to: fp16, a: e4m3, rule: rne}".parse());
    assert!(fma.in_mode(draft("{op: mul, c: fp16}")).finish().is_err());
}
