//! Traces, as snapshots to review by eye, and as waveforms.

use sr_hw::Converter;
use sr_spec::{Flags, Profile};
use vcd::{Command, Parser};

use crate::{TARGETS, converter};

#[test]
fn each_target_has_a_snapshot_of_each_case() {
    for name in TARGETS {
        let converter = converter(&format!("to: {name}, bits: 16"));
        let target = converter.spec().target();
        let (one, least_normal, max) = (
            (target.bias() as u32) << target.fraction_bits(),
            target.min_normal_code(),
            target.max_code(),
        );
        // Three quarters of the way up from a code, so that the threshold is 0x4000.
        let above =
            |code| (target.decode(code) + 0.75 * 2f64.powi(target.magnitude(code).1)) as f32;
        let (inexact, tiny) = (Flags::INEXACT, Flags::INEXACT | Flags::UNDERFLOW);
        let beyond = target.infinity_code().or(target.nan_code()).unwrap_or(max);
        let lost_unless =
            |kept: Option<u32>| if kept.is_some() { Flags::empty() } else { Flags::INVALID };
        let cases = [
            ("exact", 1.5, 0xffffu32, one + least_normal / 2, Flags::empty()),
            ("no carry", above(one), 0x3fff, one, inexact),
            ("carry", above(one), 0x4000, one + 1, inexact),
            (
                "carry into the exponent",
                above(one + least_normal - 1),
                0x4000,
                one + least_normal,
                inexact,
            ),
            ("subnormal", above(1), 0x3fff, 1, tiny),
            ("subnormal to normal", above(least_normal - 1), 0x4000, least_normal, tiny),
            ("below the least subnormal", above(0), 0x4000, 1, tiny),
            ("overflow", above(max), 0x4000, beyond, inexact | Flags::OVERFLOW),
            ("infinity", f32::INFINITY, 0xffff, beyond, lost_unless(target.infinity_code())),
            (
                "NaN",
                f32::from_bits(0x7fff_ffff),
                0xffff,
                target.nan_code().unwrap_or(max),
                lost_unless(target.nan_code()),
            ),
        ];
        let traces = cases.map(|(case, x, r, y, flags)| {
            let trace = converter.trace(x.to_bits(), r).unwrap();
            assert_eq!(
                (trace.outcome().y, trace.outcome().flags),
                (y.into(), flags),
                "{name}: {case}"
            );
            format!("==== {case}: {x:e} gives {:e} ====\n{trace}", target.decode(y) as f32)
        });
        insta::assert_snapshot!(name, traces.join("\n"));
    }
}

#[test]
fn a_packed_trace_shows_each_lane() {
    let converter = Converter::new(Profile::named("blackwell-bf16x2").unwrap().spec());
    let trace = converter.trace(0xc000_8000_3f80_8000u64, 0x8000_7fffu32).unwrap();
    assert_eq!(trace.outcome().y, 0xc001_3f80u32.into());
    let lanes = [0, 1].map(|lane| trace.lane(lane).unwrap());
    assert_eq!(trace.to_string(), format!("lane 0\n{}\nlane 1\n{}", lanes[0], lanes[1]));
    assert_eq!(trace.lane(2), None);
}

#[test]
fn a_deterministic_trace_has_no_random_word() {
    let trace = crate::converter("to: e4m3, rule: rne").trace(0u32, 0u32).unwrap();
    assert!(trace.lanes().flatten().all(|wire| !["r", "random_word"].contains(&wire.name())));
}

/// Three quarters of the least normal, 2^-63, is a tie on the unbounded grid. It goes down to the
/// even exponent, so the result is tiny although it is the least normal.
#[test]
fn tininess_after_rounding_breaks_a_tie_at_precision_1() {
    let converter = crate::converter("to: binary8p1se, rule: rne, tininess: after");
    let trace = converter.trace((0.75 * 2f32.powi(-63)).to_bits(), 0u32).unwrap();
    assert_eq!((trace.outcome().y.low_u32(), trace.outcome().flags.bits()), (1, 0x03));
    let text = trace.to_string();
    assert!(text.contains(" unbounded        1|10000000000000000000000\n"), "{text}");
}

#[test]
fn a_waveform_has_every_wire_of_the_trace() {
    for (profile, scopes) in
        [("blackwell-e4m3", &[None][..]), ("blackwell-fp16x2", &[Some("lane_0"), Some("lane_1")])]
    {
        let trace = Converter::new(Profile::named(profile).unwrap().spec())
            .trace(0x3f88_1000u32, 0x8000u32)
            .unwrap();
        let mut file = Vec::new();
        trace.write_vcd(&mut file).unwrap();
        let mut parser = Parser::new(file.as_slice());
        let header = parser.parse_header().unwrap();
        let changes: Vec<_> = parser
            .filter_map(|command| match command.unwrap() {
                Command::ChangeScalar(id, value) => Some((id, value.to_string())),
                Command::ChangeVector(id, value) if value.len() > 1 => {
                    Some((id, value.to_string()))
                }
                _ => None,
            })
            .collect();
        assert_eq!(trace.lanes().len(), scopes.len());
        for (wires, scope) in trace.lanes().zip(scopes) {
            assert_eq!((wires[0].stage(), wires[0].name()), ("inputs", "x"));
            for wire in wires {
                let path: Vec<_> =
                    ["sr_convert"].into_iter().chain(*scope).chain([wire.name()]).collect();
                assert!(
                    changes.contains(&(header.find_var(&path).unwrap().code, wire.binary())),
                    "{path:?}"
                );
            }
        }
    }
}
