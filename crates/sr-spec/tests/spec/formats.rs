//! Names and values of formats, against the figures that their standards give.

use sr_spec::{Class, Format};

fn format(name: &str) -> Format {
    name.parse().unwrap()
}

#[test]
fn ranges_and_special_codes_are_the_standards() {
    // name, width, max, log₂ of the least subnormal, infinity, canonical NaN
    let table = [
        ("fp16", 16, 65504.0, -24, Some(0x7c00), Some(0x7e00)),
        ("bf16", 16, f64::from(f32::from_bits(0x7f7f_0000)), -133, Some(0x7f80), Some(0x7fc0)),
        ("e5m2", 8, 57344.0, -16, Some(0x7c), Some(0x7e)),
        ("e4m3", 8, 448.0, -9, None, Some(0x7f)),
        ("e3m2", 6, 28.0, -4, None, None),
        ("e2m3", 6, 7.5, -3, None, None),
        ("e2m1", 4, 6.0, -1, None, None),
        ("e4m3fnuz", 8, 240.0, -10, None, Some(0x80)),
        ("e5m2fnuz", 8, 57344.0, -17, None, Some(0x80)),
        ("binary8p4se", 8, 224.0, -10, Some(0x7f), Some(0x80)),
        ("binary8p4sf", 8, 240.0, -10, None, Some(0x80)),
        ("binary8p4ue", 8, 53248.0, -18, Some(0xfe), Some(0xff)),
        ("binary8p4uf", 8, 57344.0, -18, None, Some(0xff)),
        ("binary8p1se", 8, 2f64.powi(62), -63, Some(0x7f), Some(0x80)),
    ];
    for (name, width, max, least, infinity, nan) in table {
        let format = format(name);
        assert_eq!((format.to_string().as_str(), format.width()), (name, width));
        assert_eq!(
            (format.decode(format.max_code()), format.decode(1)),
            (max, 2f64.powi(least)),
            "{name}"
        );
        assert_eq!((format.infinity_code(), format.nan_code()), (infinity, nan), "{name}");
        assert!(infinity.is_none_or(|code| format.decode(code) == f64::INFINITY));
        assert!(nan.is_none_or(|code| format.classify(code) == Class::Nan));
    }
}

#[test]
fn binary32_decodes_as_the_processor_does() {
    for code in (0..=u32::MAX).step_by(65_521).chain([1, 0x8000_0000, 0x7f7f_ffff, 0xff80_0000]) {
        let (ours, theirs) = (Format::BINARY32.decode(code), f64::from(f32::from_bits(code)));
        assert!(
            ours.to_bits() == theirs.to_bits() || (ours.is_nan() && theirs.is_nan()),
            "{code:#x}"
        );
    }
}

#[test]
fn aliases_are_taken_in_any_case() {
    let aliases = [
        ("E4M3", "e4m3"),
        ("float8_e4m3fn", "e4m3"),
        ("FP8-E4M3", "e4m3"),
        ("f8E5M2", "e5m2"),
        ("half", "fp16"),
        ("BFloat16", "bf16"),
        ("f32", "binary32"),
        ("float6_e3m2fn", "e3m2"),
        ("fp4_e2m1", "e2m1"),
        ("float8_e4m3fnuz", "e4m3fnuz"),
        ("Binary8p3SE", "binary8p3se"),
        ("{exponent-bits: 5, fraction-bits: 2}", "e5m2"),
        ("{exponent_bits: 4, fraction_bits: 3, specials: fnuz}", "e4m3fnuz"),
    ];
    for (alias, name) in aliases {
        assert_eq!(format(alias).to_string(), name);
    }
    for wrong in [
        "fp8",
        "fp6",
        "fp6_e4m3",
        "float8_e4m3",
        "binary8p8se",
        "binary2p1se",
        "binary8p4",
        "binaryp4sé",
    ] {
        assert!(wrong.parse::<Format>().is_err(), "{wrong}");
    }
}

#[test]
fn every_p3109_name_prints_as_itself() {
    for (width, kind) in
        (3..=16).flat_map(|width| ["se", "sf", "ue", "uf"].map(|kind| (width, kind)))
    {
        for precision in 1..=width - u32::from(kind.starts_with('s')) {
            let name = format!("binary{width}p{precision}{kind}");
            assert_eq!(
                (format(&name).to_string(), format(&name).precision()),
                (name.clone(), precision)
            );
        }
    }
}
