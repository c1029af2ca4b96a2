//! Files that are no raw floats, under a name that says nothing; and raw floats that are nearly text.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use sr_vectors::{Dtype, Error, Tensor};

fn open(bytes: &[u8], raw: Dtype) -> Result<Tensor, Error> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    Tensor::open(file.path(), raw)
}

fn noise(count: u32) -> impl Iterator<Item = f32> {
    (1..=count).map(|index| (index as f32).sin() * 0.02)
}

fn tar() -> Vec<u8> {
    let mut file = vec![0; 1024];
    file[..5].copy_from_slice(b"w.bin");
    let sum = b"w.bin        ".iter().map(|&byte| u32::from(byte)).sum::<u32>();
    file[148..156].copy_from_slice(format!("{sum:06o}\0 ").as_bytes());
    file
}

fn zlib(count: u32) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    noise(count).for_each(|value| encoder.write_all(&value.to_le_bytes()).unwrap());
    encoder.finish().unwrap()
}

#[test]
fn text_archives_pickles_and_compressed_bytes_are_refused() {
    let numbers: String = noise(900).map(|value| format!("{value}\n")).collect();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for (mut file, kind) in [
        (numbers.clone().into_bytes(), "text"),
        (b"1.5\n2.5\n".to_vec(), "text"),
        (b"3f880000\n3f800000\n".to_vec(), "text"),
        (b"weight,bias,nan,0.25,-inf,1e-3".to_vec(), "text"),
        (b"Gr\xf6\xdfe der Gewichte: 1,5; 2,5\r\n".to_vec(), "text"),
        (format!("\u{feff}{numbers}").into_bytes(), "text"),
        (utf16(&format!("\u{feff}weights\n{numbers}")), "text"),
        (utf16(&numbers), "text"),
        (b"\xfd7zXZ\0\0\x04".to_vec(), "compressed"),
        (b"BZh91AY&SY".to_vec(), "compressed"),
        (b"\x28\xb5\x2f\xfd\x04\x58".to_vec(), "compressed"),
        (b"\x1f\x8b\x08\x18\0\0\0\0".to_vec(), "compressed"),
        (b"\x5d\0\0\x80\0\xff\xff\xff\xff\xff\xff\xff\xff".to_vec(), "compressed"),
        (zlib(10), "compressed"),
        (zlib(9000), "compressed"),
        (tar(), "archive"),
        (b"7z\xbc\xaf\x27\x1c".to_vec(), "archive"),
        (b"\x80\x04\x95\x0d\0\0\0\0\0\0\0]\x94G\x3f\xf8\0\0\0\0\0\0a.".to_vec(), "pickle"),
        (b"\x80\x02]q\0G\x3f\xf8\0\0\0\0\0\0a.".to_vec(), "pickle"),
        (b"\x80\x03cnumpy.core.multiarray\n_reconstruct\nq\0".to_vec(), "pickle"),
        (b"]q\0G\x3f\xf8\0\0\0\0\0\0a.".to_vec(), "pickle"),
    ] {
        file.resize(file.len().next_multiple_of(4), 0);
        let error = open(&file, Dtype::F32).err().map(|error| error.to_string());
        assert!(
            error.is_some_and(|it| it.contains(kind)),
            "{:?}",
            file[..8].escape_ascii().to_string()
        );
    }
}

#[test]
fn raw_values_are_read_even_if_their_bytes_are_printable() {
    let halves =
        |codes: &[u16]| codes.iter().flat_map(|code| code.to_le_bytes()).collect::<Vec<_>>();
    for (file, raw) in [
        (halves(&[0x3f40; 64]), Dtype::Bf16),
        (halves(&[0x4120, 0x4020, 0x4040]), Dtype::Bf16),
        (halves(&[0x3000, 0x3400, 0x2000, 0x3800]), Dtype::F16),
        (noise(2000).flat_map(f32::to_le_bytes).collect(), Dtype::F32),
        (vec![0; 2048], Dtype::F32),
        ([0x3f80_9c78_u32, 0xffff_ffff].map(u32::to_le_bytes).concat(), Dtype::F32),
    ] {
        assert!(open(&file, raw).is_ok(), "{:?}", &file[..6]);
    }
}
