//! A unit that no other code knows goes through every file format, the reader and the comparer.

use std::io::Cursor;

use sr_check::compare::{Difference, Options, Score, Scoreboard};
use sr_spec::{Batch, Field, Format, Role, Signature, Unit};
use sr_vectors::{FileFormat, Header, Logged, Reader, Writer};

const COUNT: usize = 700;
const SUM: usize = 3;

/// Three inputs, one of them 1,024 bits wide, and two outputs, in lanes that begin within a digit.
struct Toy(Signature);

fn toy() -> Toy {
    let fields = [
        Field::new("wide", Role::Operand, 32).with_lanes(32),
        Field::new("key", Role::Operand, 45).with_lanes(2),
        Field::new("salt", Role::Random, 7),
        Field::new("sum", Role::Result, 6).with_lanes(11),
        Field::new("level", Role::Scale, 8).with_format(Format::E4M3),
    ];
    Toy(Signature::new(fields).unwrap())
}

impl Unit for Toy {
    fn signature(&self) -> &Signature {
        &self.0
    }

    fn fill(&self, batch: &mut Batch) {
        let (inputs, outputs) = batch.split();
        for (place, column) in outputs.iter_mut().enumerate() {
            for (index, cell) in column.iter_mut().enumerate() {
                let sum =
                    inputs[place..].iter().fold(0_u32, |sum, it| sum.rotate_left(3) ^ it[index]);
                *cell = sum % if place == 11 { 256 } else { 64 };
            }
        }
    }
}

fn vectors() -> Batch {
    let (toy, mut state) = (toy(), 1_u64);
    let mut batch = Batch::new(&toy.0, COUNT);
    for (column, bits) in toy.0.inputs().iter().flat_map(Field::column_bits) {
        batch.columns_mut()[column].fill_with(|| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> (64 - bits.len())) as u32
        });
    }
    toy.fill(&mut batch);
    batch
}

fn written(batch: &Batch, format: FileFormat) -> Vec<u8> {
    let header = Header::without_spec(batch.signature(), "toy", COUNT as u64);
    let mut writer = Writer::without_spec(Vec::new(), format, &header).unwrap();
    writer.write_batch(batch).unwrap();
    writer.finish().unwrap()
}

/// The score of a file, and what was read from it.
fn judge(file: Vec<u8>) -> (Score, Batch) {
    let mut read = Batch::new(&toy().0, 0);
    let mut scoreboard = Scoreboard::new(toy(), Options::default());
    let mut log = Reader::new(Cursor::new(file), "toy").unwrap().results(&toy().0);
    scoreboard.read(&mut log, |_, it| read.extend_from(it.batch(), 0..it.len())).unwrap();
    (scoreboard.finish().unwrap(), read)
}

#[test]
fn every_format_comes_back_whole_and_one_wrong_bit_is_found() {
    let (right, mut wrong) = (vectors(), vectors());
    wrong.field_mut(SUM)[5][600] ^= 4;
    for &format in FileFormat::ALL {
        let (score, read) = judge(written(&right, format));
        assert!(score.passed() && score.skipped == 0 && read == right, "{format}");

        let (score, _) = judge(written(&wrong, format));
        let first = score.first.unwrap();
        assert_eq!(
            (score.mismatches, first.difference),
            (1, Difference::Lane { field: SUM, lane: 5 })
        );
        assert_eq!((first.got.row, first.want), (wrong.row(600), right.row(600)), "{format}");
    }
}

#[test]
fn a_line_is_the_fields_in_hex_below_a_header_of_format_2() {
    let (batch, signature) = (vectors(), toy().0);
    let memh = String::from_utf8(written(&batch, FileFormat::Memh)).unwrap();
    let fields = "wide operand 32x32, key operand 2x45, salt random 1x7, sum result 11x6";
    assert!(memh.starts_with("// sr-vectors format 2\n") && memh.contains(fields));
    assert!(memh.ends_with(&format!("\n{}\n", batch.row(COUNT - 1)).replace(' ', "_")));

    let reader = Reader::new(Cursor::new(memh), "toy").unwrap();
    let stated = &reader.header_without_spec().unwrap().spec;
    assert!(reader.header().is_none() && stated.inputs() == signature.inputs());
}

#[test]
fn a_simulator_s_log_of_it_is_read_by_place_and_by_label() {
    let right = vectors();
    let lines = right.rows().take(40).enumerate().map(|(time, row)| {
        let [wide, key, salt, sum, level] = [0, 1, 2, 3, 4].map(|field| row.hex(field));
        match time % 2 {
            0 => format!("UVM_INFO @ {time}: env [TOY] {wide} {key} {salt} -> {sum} {level}\n"),
            _ => format!(
                "[{time}] salt={salt} wide={wide} key={key} sum=0 dut_sum={sum} level={level}\n"
            ),
        }
    });
    let (score, read) = judge(lines.collect::<String>().into());
    assert!(score.passed() && read.len() == 40 && read.rows().eq(right.rows().take(40)));
}

#[test]
fn results_beside_a_nan_scale_are_overlooked_only_with_any_nan() {
    let right = vectors();
    let with_level = |is_nan: bool| {
        let index = right.field(4)[0].iter().position(|level| (level & 0x7f == 0x7f) == is_nan);
        let mut one = Batch::new(right.signature(), 0);
        one.push(&right.row(index.unwrap()));
        one.field_mut(SUM)[0][0] ^= 1;
        Logged::new(one, 1)
    };
    for (is_nan, any_nan) in [(true, true), (true, false), (false, true)] {
        let mut scoreboard = Scoreboard::new(toy(), Options::default().any_nan(any_nan));
        scoreboard.take(&with_level(is_nan)).unwrap();
        assert_eq!(scoreboard.finish().unwrap().passed(), is_nan && any_nan);
    }
}
