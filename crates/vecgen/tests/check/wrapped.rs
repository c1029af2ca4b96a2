//! Right and wrong vectors in random prefixes, suffixes, labels and extra columns.

use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};
use sr_hw::Datapath;
use sr_spec::{Role, Row, Spec, Unit};
use sr_vectors::ReadOptions;

use crate::simulator_logs::status;

const SPECS: [&str; 7] = [
    "{to: e4m3, bits: 16}",
    "{to: fp16, rule: rne}",
    "{to: e2m1, bits: 32}",
    "{to: e5m2, from: fp16, bits: 8}",
    "{to: e3m2, lane-bits: 8, operand-bits: 32, lanes: ['r[7:0]', 'r[15:8]', 'r[23:16]']}",
    "{op: add, to: fp16, bits: 12}",
    "{op: fma, to: e4m3, rule: rne}",
];
/// `%t` stands for a time.
const PREFIXES: [&str; 18] = [
    "",
    "# ",
    "%t ",
    "[%t] ",
    "%t: ",
    "@%t ",
    "t=%t ",
    "%t ns ",
    "MISMATCH ",
    "ERROR: ",
    "add ",
    "face %t: ",
    "lane 3 ",
    "# ** Note: ",
    "tb.vhd:40:9:@%tns:(report note): ",
    "UVM_INFO tb.sv(12) @ %t: uvm_test_top.env [SCB] ",
    "  %t.00ns INFO     cocotb.tb    ",
    "\x1b[32mvec\x1b[0m ",
];
const SUFFIXES: [&str; 9] =
    ["", " OK", " FAIL", " // seen", " at %t ns", " cycle=%t", " (%t)", " tag=c5", " %t"];
const BANNERS: [&str; 4] = ["", "", "Errors: 0, Warnings: 0\n", "Dec 21 2026\n"];
/// The names of the testbench's result and of the design's.
const PAIRS: [(&str, &str); 6] =
    [("y", "got"), ("exp", "y"), ("golden", "rtl"), ("y", "dut_y"), ("y", "y2"), ("y", "chip")];

#[derive(Debug, Clone)]
struct Style {
    prefix: &'static str,
    suffix: &'static str,
    /// In order, with labels, below a row of names, or as a dict.
    layout: usize,
    /// Padded hex, unpadded hex, `0x`, a Verilog literal, or binary.
    spelling: usize,
    separator: &'static str,
    pair: Option<(&'static str, &'static str)>,
    has_flags: bool,
}

fn styles() -> impl Strategy<Value = Style> {
    let margins = (select(&PREFIXES[..]), select(&SUFFIXES[..]));
    let pair = proptest::option::weighted(0.3, select(&PAIRS[..]));
    (margins, 0..4_usize, 0..5_usize, select(&[" ", ", ", "\t", " | "][..]), pair, any::<bool>())
        .prop_map(|((prefix, suffix), layout, spelling, separator, pair, has_flags)| Style {
            prefix,
            suffix,
            layout,
            spelling,
            separator,
            pair,
            // A bare number in the place of the flags is flags to any reader.
            has_flags: has_flags || suffix == " %t",
        })
}

impl Style {
    /// Each field's name and text. `want` is what the testbench expects.
    fn fields(&self, got: &Row, want: &Row) -> Vec<(String, String)> {
        let spell = |row: &Row, index: usize| {
            let (value, bits) = (row.word(index), row.signature()[index].bits() as usize);
            match self.spelling {
                0 => row.hex(index),
                1 => format!("{value:x}"),
                2 => format!("0x{}", row.hex(index)),
                3 => format!("{bits}'h{value:x}"),
                _ => format!("{value:0bits$b}"),
            }
        };
        let mut fields = Vec::new();
        for (index, field) in got.signature().fields().iter().enumerate() {
            match (field.role(), self.pair.filter(|_| self.layout > 0)) {
                (Role::Flags, _) if !self.has_flags => {}
                (Role::Result, Some((theirs, ours))) => {
                    fields.push((theirs.to_owned(), spell(want, index)));
                    fields.push((ours.to_owned(), spell(got, index)));
                }
                _ => fields.push((field.name().to_owned(), spell(got, index))),
            }
        }
        fields
    }

    fn line(&self, fields: &[(String, String)], time: u32) -> String {
        let cells = fields.iter().map(|(name, text)| match self.layout {
            1 => format!("{name}={text}"),
            3 => format!("'{name}': '{text}'"),
            _ => text.clone(),
        });
        let cells = cells.collect::<Vec<_>>().join(self.separator);
        let cells = if self.layout == 3 { format!("{{{cells}}}") } else { cells };
        format!("{}{cells}{}\n", self.prefix, self.suffix).replace("%t", &time.to_string())
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_wrong_log_never_passes_and_a_right_one_never_fails(
        spec in select(&SPECS[..]),
        style in styles(),
        odd_prefix in proptest::option::of(select(&PREFIXES[..])),
        banner in select(&BANNERS[..]),
        draws in vec((any::<[u32; 4]>(), prop_oneof![4 => Just(0_u32), 1 => 0..32_u32]), 3..8),
        (start, wrong) in (select(&[0_u32, 10, 995, 10_000_000][..]), any::<prop::sample::Index>()),
    ) {
        let spec: Spec = spec.parse().unwrap();
        let (model, y) = (Datapath::new(&spec), spec.signature().inputs().len());
        let wrong = wrong.index(draws.len());
        let log = |is_wrong: bool| {
            let mut log = banner.to_owned();
            for (index, (parts, shift)) in draws.iter().enumerate() {
                let mut row = Row::new(model.signature());
                (0..y).for_each(|it| row.set_parts(it, &parts.map(|part| part.rotate_left(8 * it as u32) >> shift)));
                let want = model.complete(&row);
                let mut got = want.clone();
                if is_wrong && index == wrong {
                    got.set_word(y, want.word(y) ^ 1_u32.into());
                }
                let fields = style.fields(&got, &want);
                if index == 0 && style.layout == 2 {
                    let names: Vec<_> = fields.iter().map(|field| field.0.as_str()).collect();
                    log += &(names.join(style.separator) + "\n");
                }
                let prefix = odd_prefix.filter(|_| index == wrong).unwrap_or(style.prefix);
                log += &Style { prefix, ..style.clone() }.line(&fields, start + 5 * index as u32);
            }
            log
        };
        for (is_wrong, never) in [(false, 1), (true, 0)] {
            let found = status(&spec, ReadOptions::default(), &log(is_wrong));
            prop_assert_ne!(found.0, never, "{}\n{}", spec, log(is_wrong));
        }
    }
}
