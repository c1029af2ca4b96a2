//! The tensor reader, on files built from the formats' specifications.

use proptest::{collection::vec, prelude::*};
use sr_spec::Format;
use sr_vectors::{Dtype, Error, Tensor};

use crate::properties::seeded;

fn npy(version: u8, descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header =
        format!("{{'shape': {shape}, 'descr': '{descr}', 'fortran_order': {order}, }}  \n");
    let length = &header.len().to_le_bytes()[..if version == 1 { 2 } else { 4 }];
    [b"\x93NUMPY", &[version, 0][..], length, header.as_bytes(), data].concat()
}

fn safetensors(header: &str, data: &[u8]) -> Vec<u8> {
    [&(header.len() as u64).to_le_bytes(), header.as_bytes(), data].concat()
}

fn entry(name: &str, dtype: &str, shape: &str, begin: u32, end: u32) -> String {
    format!(r#""{name}":{{"dtype":"{dtype}","shape":{shape},"data_offsets":[{begin},{end}]}}"#)
}

fn open(name: &str, bytes: &[u8], raw: Dtype) -> Result<Tensor, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Tensor::open(folder.path().join(name), raw)
}

fn values(tensor: &Tensor) -> Vec<f64> {
    tensor.values().map(Result::unwrap).collect()
}

fn codes(bytes: &[u8], raw: Dtype, source: Format) -> Result<Vec<u32>, Error> {
    let tensor = open("tensor", bytes, raw)?;
    let mut codes = vec![0; tensor.len() as usize];
    tensor.read_codes(source, 0, &mut codes).map(|()| codes)
}

#[test]
fn every_type_and_byte_order_gives_the_same_codes() {
    let little: [(&str, Dtype, &[u8]); 4] = [
        ("f2", Dtype::F16, &0xbe00_u16.to_le_bytes()),
        ("V2", Dtype::Bf16, &0xbfc0_u16.to_le_bytes()),
        ("f4", Dtype::F32, &(-1.5_f32).to_le_bytes()),
        ("f8", Dtype::F64, &(-1.5_f64).to_le_bytes()),
    ];
    for (descr, dtype, bytes) in little {
        let big: Vec<u8> = bytes.iter().rev().copied().collect();
        for file in [
            npy(1, &format!("<{descr}"), false, "()", bytes),
            npy(2, &format!(">{descr}"), true, "(1L,)", &big),
            npy(3, &format!("|{descr}"), true, "(1, 1)", bytes),
            bytes.to_vec(),
        ] {
            let read = |source| codes(&file, dtype, source).unwrap()[0];
            assert_eq!(
                [Format::BINARY32, Format::FP16, Format::BF16].map(read),
                [0xbfc0_0000, 0xbe00, 0xbfc0]
            );
        }
    }
}

#[test]
fn every_16_bit_code_widens_exactly_and_narrows_back() {
    let all: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    for (dtype, format) in [(Dtype::F16, Format::FP16), (Dtype::Bf16, Format::BF16)] {
        let wide = codes(&all, dtype, Format::BINARY32).unwrap();
        for (code, &wide) in (0..).zip(&wide) {
            let (value, widened) = (format.decode(code), f64::from(f32::from_bits(wide)));
            assert!(value.to_bits() == widened.to_bits() || (value.is_nan() && widened.is_nan()));
        }
        let bytes: Vec<u8> = wide.into_iter().flat_map(u32::to_le_bytes).collect();
        assert!(codes(&bytes, Dtype::F32, format).unwrap().into_iter().eq(0..1 << 16));
    }
}

#[test]
fn a_value_is_never_rounded_on_its_way_in() {
    for (value, source) in [
        (0.1, Format::BINARY32),
        (1e39, Format::BINARY32),
        (5e-324, Format::BINARY32),
        (65536.0, Format::FP16),
        (257.0, Format::BF16),
    ] {
        let bytes = [1.0, value].map(f64::to_le_bytes);
        let error = codes(bytes.as_flattened(), Dtype::F64, source).unwrap_err().to_string();
        assert!(error.contains("value 1 is") && error.contains("rounded twice"), "{error}");
    }
}

#[test]
fn safetensors_are_read_in_the_order_of_their_data() {
    let entries = [
        r#""__metadata__":{"format":"pt"}"#.to_owned(),
        entry("a", "BF16", "[1,1]", 12, 14),
        entry("ids", "I64", "[1]", 4, 12),
        entry("none", "F32", "[0,3]", 4, 4),
        entry("z", "F32", "[]", 0, 4),
    ];
    let data = [&2_f32.to_le_bytes()[..], &[7; 8], &[0x80, 0x3f]].concat();
    let file = safetensors(&format!("{{{}}}   ", entries.join(",")), &data);
    let tensor = || open("model", &file, Dtype::F32).unwrap();
    assert_eq!((values(&tensor()), tensor().left_out()), (vec![2.0, 1.0], 1));
    assert_eq!(values(&tensor().select("a").unwrap()), [1.0]);
    assert!(tensor().select("b").unwrap_err().to_string().contains("choose from `z`, `none`, `a`"));
}

#[test]
fn an_unusable_file_is_refused_with_its_cause() {
    let one = |shape, begin, end| format!("{{{}}}", entry("a", "F32", shape, begin, end));
    let twice =
        format!("{{{},{}}}", entry("a", "F32", "[1]", 0, 4), entry("a", "F32", "[1]", 4, 8));
    for (name, file, cause) in [
        ("t.npy", npy(1, "<f4", false, "(3,)", &[0; 8]), "cut short"),
        ("t.npy", npy(1, "<f4", false, "(1,)", &[0; 8]), "one array"),
        ("t.npy", npy(1, "<f4", false, "(0, 3)", &[]), "no floating-point values"),
        ("t.npy", npy(1, "<i4", false, "(1,)", &[0; 4]), "the type `<i4`"),
        ("t.npy", npy(1, "<f4", false, "(4294967296, 4294967296)", &[]), "`shape`"),
        ("t.npy", npy(4, "<f4", false, "(1,)", &[0; 4]), "version 4.0"),
        ("t.npy", b"\x93NUMPY\x02\0\xff\xff\xff\xff".to_vec(), "64 KiB"),
        ("t.npy", vec![0; 16], "numpy.save"),
        ("t.safetensors", vec![0xff; 16], "100 MB"),
        ("t.safetensors", safetensors(&one("[2]", 0, 8), &[0; 4]), "cut short"),
        ("t.safetensors", safetensors(&one("[1]", 0, 8), &[0; 8]), "shape"),
        ("t.safetensors", safetensors(&one("[1]", 4, 8), &[0; 8]), "gap"),
        ("t.safetensors", safetensors(&one("[1]", 0, 4), &[0; 8]), "no tensor"),
        ("t.safetensors", safetensors(&twice, &[0; 8]), "two tensors"),
        ("t.bin", vec![0; 6], "within a value"),
        ("t.bin", vec![], "no floating-point values"),
        ("t.bin", b"PK\x03\x04".to_vec(), "archive"),
        ("t.csv", b"1.5\n".to_vec(), "text"),
    ] {
        let error = open(name, &file, Dtype::F32).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{cause}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_range_in_fortran_order_reads_as_in_c_order((a, b, c) in (1..30_u32, 1..30_u32, 1..30_u32), from in any::<u32>()) {
        let stored = (0..c).flat_map(|k| (0..b).flat_map(move |j| (0..a).map(move |i| (i * b + j) * c + k)));
        let data: Vec<u8> = stored.flat_map(u32::to_le_bytes).collect();
        let tensor = open("t.npy", &npy(1, "<f4", true, &format!("({a}, {b}, {c})"), &data), Dtype::F32).unwrap();
        let range = from % (a * b * c)..a * b * c;
        let mut codes = vec![0; range.len()];
        tensor.read_codes(Format::BINARY32, range.start.into(), &mut codes).unwrap();
        prop_assert!(codes.into_iter().eq(range));
    }

    #[test]
    fn a_damaged_file_is_refused_or_read_to_its_end(edits in vec((any::<prop::sample::Index>(), any::<u8>()), 1..3)) {
        let header = format!("{{{}}}", entry("a", "F16", "[2,3]", 0, 12));
        for mut file in [npy(1, "<f2", true, "(2, 3)", &[1; 12]), safetensors(&header, &[1; 12])] {
            edits.iter().for_each(|(place, byte)| *place.get_mut(&mut file) = *byte);
            if let Ok(tensor) = open("tensor", &file, Dtype::F16) {
                prop_assert_eq!(values(&tensor).len() as u64, tensor.len());
            }
        }
    }
}

#[test]
fn integers_are_values_if_the_raw_type_is_an_integer_too() {
    let int8 = "int8".parse().unwrap();
    let numbers = [-128_i64, -1, 0, 5, 127];
    for (descr, size) in [("|i1", 1), ("<i2", 2), (">i2", 2), ("<i4", 4), ("<i8", 8)] {
        let bytes = |number: i64| match descr.starts_with('>') {
            true => number.to_be_bytes()[8 - size..].to_vec(),
            false => number.to_le_bytes()[..size].to_vec(),
        };
        let file = npy(1, descr, false, "(5,)", &numbers.map(bytes).concat());
        assert_eq!(codes(&file, Dtype::I16, int8).unwrap(), [0x80, 0xff, 0, 5, 0x7f], "{descr}");
        assert_eq!(values(&open("t.npy", &file, Dtype::U8).unwrap()), numbers.map(|n| n as f64));
        assert!(codes(&file, Dtype::I16, "uint8".parse().unwrap()).is_err(), "{descr}");
        let error = codes(&file, Dtype::F32, int8).unwrap_err().to_string();
        assert!(error.contains("--raw-type int64"), "{error}");
    }
    let file = npy(1, "|u1", false, "(1,)", &[200]);
    assert_eq!(codes(&file, Dtype::I8, Format::FP16).unwrap(), [0x5a40]);
    assert!(codes(&file, Dtype::I8, int8).is_err());

    let long = open("t.npy", &npy(1, "<u8", false, "(1,)", &[0xff; 8]), Dtype::I64).unwrap();
    let mut code = [0];
    long.read_in_turn(&[Format::parse_source("uint64").unwrap()], 0, &mut code).unwrap();
    assert_eq!(code, [u64::MAX]);
    assert!(long.values().next().unwrap().unwrap_err().to_string().contains("more digits"));
}

#[test]
fn the_advice_for_integers_keeps_their_width() {
    for (descr, view) in [
        ("|u1", "ml_dtypes.float8"),
        ("<u2", "numpy.float16"),
        ("<i4", "numpy.float32"),
        ("<u8", "numpy.float64"),
    ] {
        let error = open("t.npy", &npy(1, descr, false, "(1,)", &[0; 8]), Dtype::F32)
            .unwrap_err()
            .to_string();
        assert!(error.contains(&format!("array.view({view}")), "{error}");
        assert_eq!(error.contains("float32"), descr == "<i4", "{error}");
    }
}

/// The `safetensors` library takes a header of up to 100 MB.
#[test]
fn a_header_may_be_longer_than_8_mib() {
    let header = format!("{{{}}}{}", entry("a", "F32", "[1]", 0, 4), " ".repeat(8 << 20));
    let tensor = open("t.safetensors", &safetensors(&header, &1_f32.to_le_bytes()), Dtype::F32);
    assert_eq!(values(&tensor.unwrap()), [1.0]);
}

#[test]
fn narrow_types_are_read_from_both_formats() {
    // The codes of −1.5 and of 1, from the OCP specifications.
    for (name, dtype, [first, second]) in [
        ("F8_E4M3", Dtype::E4m3, [0xbc_u8, 0x38]),
        ("F8_E5M2", Dtype::E5m2, [0xbe, 0x3c]),
        ("F8_E4M3FNUZ", Dtype::E4m3Fnuz, [0xc4, 0x40]),
        ("F8_E5M2FNUZ", Dtype::E5m2Fnuz, [0xc2, 0x40]),
        ("F6_E3M2", Dtype::E3m2, [0x2e, 0x0c]),
        ("F6_E2M3", Dtype::E2m3, [0x2c, 0x08]),
        ("F4", Dtype::E2m1, [0xb, 0x2]),
    ] {
        let file = npy(1, "<V1", false, "(2,)", &[first, second]);
        assert_eq!(values(&open("t.npy", &file, dtype).unwrap()), [-1.5, 1.0], "{name}");

        let width = dtype.bits();
        let packed = [second, first, second, first]
            .into_iter()
            .fold(0, |all, code| all << width | u32::from(code));
        let header = format!("{{{}}}", entry("a", name, "[2,2]", 0, width / 2));
        let file = safetensors(&header, &packed.to_le_bytes()[..width as usize / 2]);
        let tensor = open("t.safetensors", &file, Dtype::F32).unwrap();
        assert_eq!(values(&tensor), [-1.5, 1.0, -1.5, 1.0], "{name}");
        let mut codes = [0; 2];
        tensor.read_codes(Format::FP16, 1, &mut codes).unwrap();
        assert_eq!(codes, [0x3c00, 0xbe00], "{name}");
    }
    assert_eq!(
        values(&open("t.npy", &npy(1, "<f1", false, "(1,)", &[0x3c]), Dtype::E4m3).unwrap()),
        [1.0]
    );
    let untyped = npy(1, "<V1", false, "(1,)", &[0x38]);
    assert!(open("t.npy", &untyped, Dtype::F32).unwrap_err().to_string().contains("--raw-type"));
    let error = open("t.npy", &untyped, Dtype::E2m1).unwrap().values().find_map(Result::err);
    assert!(error.unwrap().to_string().contains("more than the 4 bits"));
}

#[test]
fn an_index_stands_for_its_shards() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let shard = |name, value: f32| {
        safetensors(&format!("{{{}}}", entry(name, "F32", "[1]", 0, 4)), &value.to_le_bytes())
    };
    let index =
        r#"{"metadata": {}, "weight_map": {"a": "m-2.safetensors", "b": "m-1.safetensors"}}"#;
    write("m.safetensors.index.json", index.as_bytes());
    write("m-1.safetensors", &shard("b", 1.0));
    let open = || Tensor::open(folder.path().join("m.safetensors.index.json"), Dtype::F32);
    assert!(open().unwrap_err().to_string().contains("m-2.safetensors: cannot read it"));
    write("m-2.safetensors", &shard("a", 2.0));
    assert_eq!(values(&open().unwrap()), [1.0, 2.0]);
    assert_eq!(values(&open().unwrap().select("a").unwrap()), [2.0]);
}
