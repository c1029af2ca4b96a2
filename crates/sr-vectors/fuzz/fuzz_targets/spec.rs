//! The spec reader never panics, and a spec that it accepts prints as YAML that means the same.

#![no_main]

use sr_spec::{Draft, Spec};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let draft = Draft::from_yaml(&String::from_utf8_lossy(data), "spec");
    if let Ok(spec) = draft.and_then(|draft| draft.finish()) {
        assert_eq!(spec.to_string().parse::<Spec>().as_ref(), Ok(&spec));
        assert_eq!(format!("{spec:#}").parse::<Spec>(), Ok(spec));
    }
});
