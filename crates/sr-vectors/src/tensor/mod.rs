//! Reads the values of real tensors: `.npy`, `.safetensors` and raw little-endian files.

mod dtype;
mod foreign;
mod npy;
mod part;
mod safetensors;

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
    path::Path,
    sync::Mutex,
};

pub use dtype::Dtype;
use sr_spec::Format;

use crate::{Error, error::quoted};
use part::Part;

/// The values read in one go.
const CHUNK: usize = 1 << 16;

/// The values of a file, in row-major order, tensor after tensor.
///
/// Any range can be read without the rest, so memory does not grow with the file.
#[derive(Debug)]
pub struct Tensor {
    name: String,
    /// One, or the shards of a checkpoint.
    files: Vec<Mutex<File>>,
    parts: Vec<Part>,
    /// For each part, the index of the first value after it.
    ends: Vec<u64>,
    left_out: usize,
}

impl Tensor {
    /// Opens a file; `-` is standard input. A `.index.json` stands for all the shards that it names.
    ///
    /// A file that is neither `.npy` nor `.safetensors`, by its contents or its name, holds
    /// little-endian values of the type `raw`. So does a `.npy` file of untyped single bytes.
    pub fn open(path: impl AsRef<Path>, raw: Dtype) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = name_of(path);
        let mut paths = vec![path.to_owned()];
        if name.to_ascii_lowercase().ends_with(".index.json") {
            let shards =
                open_seekable(path).map_err(Error::unreadable).and_then(safetensors::shard_names);
            let shards = shards.map_err(|error| error.in_file(&name))?;
            let folder = path.parent().unwrap_or(path);
            paths = shards.iter().map(|shard| folder.join(shard)).collect();
        }
        let mut tensor =
            Self { name, files: Vec::new(), parts: Vec::new(), ends: Vec::new(), left_out: 0 };
        for path in &paths {
            tensor.add_file(path, raw).map_err(|error| error.in_file(&name_of(path)))?;
        }
        tensor.indexed()
    }

    fn add_file(&mut self, path: &Path, raw: Dtype) -> Result<(), Error> {
        let file = if path == Path::new("-") { spool(io::stdin()) } else { open_seekable(path) };
        let mut file = file.map_err(Error::unreadable)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let (parts, left_out) = find_parts(&mut file, &extension, raw)?;
        self.parts.extend(parts.into_iter().map(|part| Part { file: self.files.len(), ..part }));
        self.files.push(file.into());
        self.left_out += left_out;
        Ok(())
    }

    /// Keeps only the tensor `name` of a `.safetensors` file.
    pub fn select(mut self, name: &str) -> Result<Self, Error> {
        const MAX_SHOWN: usize = 8;
        let Some(index) = self.parts.iter().position(|part| part.name.as_deref() == Some(name))
        else {
            let names = self.parts.iter().filter_map(|part| part.name.as_ref().map(quoted));
            let mut names: Vec<_> = names.take(MAX_SHOWN + 1).collect();
            names.get_mut(MAX_SHOWN).into_iter().for_each(|last| *last = "…".into());
            let choice = match names.is_empty() {
                true => "only a .safetensors file names its tensors".to_owned(),
                false => format!("choose from {}", names.join(", ")),
            };
            let cause = format!("no tensor of floats is named {}; {choice}", quoted(name));
            return Err(Error::new(cause).in_file(&self.name));
        };
        (self.parts, self.left_out) = (vec![self.parts.swap_remove(index)], 0);
        self.indexed()
    }

    /// How many values there are.
    pub fn len(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Whether there are none. Such a file is refused when it is opened.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many tensors of a `.safetensors` file are left out because they hold no [`Dtype`].
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// For each tensor, the indices of its values and the extent of its last axis. A raw file is
    /// one row.
    pub fn rows(&self) -> impl Iterator<Item = (Range<u64>, u64)> + '_ {
        self.parts
            .iter()
            .zip(&self.ends)
            .map(|(part, &end)| (end - part.count..end, part.row_length))
    }

    /// Every value, exactly.
    pub fn values(&self) -> impl Iterator<Item = Result<f64, Error>> + '_ {
        (0..self.len()).step_by(CHUNK).flat_map(|first| {
            let count = (self.len() - first).min(CHUNK as u64) as usize;
            let mut values = Vec::with_capacity(count);
            let read = self.visit(first, count, |dtype, bits| {
                if dtype.is_integer() && dtype.code(bits, Format::BINARY64).is_none() {
                    let index = first + values.len() as u64;
                    return Err(Error::new(format!("value {index} has more digits than binary64")));
                }
                values.push(dtype.value(bits));
                Ok(())
            });
            values.into_iter().map(Ok).chain(read.err().map(Err))
        })
    }

    /// Fills `codes` with the values from index `first` on, as codes of `source`.
    ///
    /// A value that `source` cannot hold exactly is an error: it would be rounded twice.
    pub fn read_codes(&self, source: Format, first: u64, codes: &mut [u32]) -> Result<(), Error> {
        if source.width() > u32::BITS {
            return Err(Error::new(format!("a code of {source} does not fit 32 bits")));
        }
        self.read_as(&[source], first, codes, |code| code as u32)
    }

    /// The same with codes of any width, where value i is a code of `formats[i % formats.len()]`.
    ///
    /// # Panics
    /// If there is no format.
    pub fn read_in_turn(
        &self,
        formats: &[Format],
        first: u64,
        codes: &mut [u64],
    ) -> Result<(), Error> {
        self.read_as(formats, first, codes, |code| code)
    }

    fn read_as<T>(
        &self,
        formats: &[Format],
        first: u64,
        codes: &mut [T],
        cast: impl Fn(u64) -> T,
    ) -> Result<(), Error> {
        let (mut done, mut turn) = (0, (first % formats.len() as u64) as usize);
        self.visit(first, codes.len(), |dtype, bits| {
            let source = formats[turn];
            codes[done] = cast(dtype.code(bits, source).ok_or_else(|| {
                Error::new(format!(
                    "value {} is the {dtype} {:e}, which {source} cannot hold, so it would be \
                     rounded twice; round the tensor to {source} first, or choose a wider `from`",
                    first + done as u64,
                    dtype.value(bits),
                ))
            })?);
            (done, turn) = (done + 1, if turn + 1 == formats.len() { 0 } else { turn + 1 });
            Ok(())
        })
    }

    fn indexed(mut self) -> Result<Self, Error> {
        let ends = self.parts.iter().scan(0, |end, part| {
            *end += part.count;
            Some(*end)
        });
        self.ends = ends.collect();
        if self.is_empty() {
            Err(Error::new("it holds no floating-point values").in_file(&self.name))
        } else {
            Ok(self)
        }
    }

    /// Calls `each` with the type and bits of `count` values from index `first` on.
    fn visit(
        &self,
        first: u64,
        count: usize,
        mut each: impl FnMut(Dtype, u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut next, end) = (first, first.saturating_add(count as u64));
        let mut bits = Vec::new();
        let mut visit_all = || {
            while next < end {
                let index = self.ends.partition_point(|&part_end| part_end <= next);
                let part = self
                    .parts
                    .get(index)
                    .ok_or_else(|| Error::new(format!("it has only {} values", self.len())))?;
                let part_start = self.ends[index] - part.count;
                let stop = end.min(self.ends[index]).min(next + CHUNK as u64);
                part.read(&self.files[part.file], next - part_start..stop - part_start, &mut bits)
                    .map_err(Error::unreadable)?;
                let width = part.dtype.bits();
                if let Some(at) = bits.iter().position(|&bits| width < 8 && bits >> width != 0) {
                    let (index, dtype) = (next + at as u64, part.dtype);
                    return Err(Error::new(format!(
                        "value {index} has more than the {width} bits of {dtype}; is it of another type?"
                    )));
                }
                bits.iter().try_for_each(|&bits| each(part.dtype, bits))?;
                next = stop;
            }
            Ok(())
        };
        visit_all().map_err(|error: Error| error.in_file(&self.name))
    }
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

fn open_seekable(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    match file.metadata()?.file_type() {
        kind if kind.is_file() => Ok(file),
        #[cfg(unix)]
        kind if std::os::unix::fs::FileTypeExt::is_char_device(&kind) => {
            Err(io::Error::other("it is a device, which may never end; give a file or a pipe"))
        }
        _ => spool(file),
    }
}

/// A pipe is copied, since the count must be known before the first vector is written.
fn spool(mut source: impl Read) -> io::Result<File> {
    let mut file = tempfile::tempfile()?;
    io::copy(&mut source, &mut file)?;
    Ok(file)
}

/// The tensors of floats in a file, and the number of others.
fn find_parts(file: &mut File, extension: &str, raw: Dtype) -> Result<(Vec<Part>, usize), Error> {
    let mut start = Vec::new();
    let size = (file.seek(SeekFrom::End(0)))
        .and_then(|size| file.rewind().map(|()| size))
        .and_then(|size| file.by_ref().take(foreign::SAMPLE).read_to_end(&mut start).map(|_| size))
        .and_then(|size| file.rewind().map(|()| size))
        .map_err(Error::unreadable)?;
    if extension == "npy" || start.starts_with(npy::MAGIC) {
        return Ok((vec![npy::part(file, size, raw)?], 0));
    }
    if extension == "safetensors" || safetensors::starts_like(&start) {
        return safetensors::parts(file, size);
    }
    if let Some(kind) = foreign::kind(&start, extension) {
        return Err(Error::new(format!(
            "this is {kind}, not raw values; save the tensor as .npy or .safetensors"
        )));
    }
    if !size.is_multiple_of(raw.bytes()) {
        return Err(Error::new(format!(
            "read as raw {raw}, its {size} bytes end within a value; is it cut short, or of another type?"
        )));
    }
    Ok((vec![Part::new(raw, 0, size / raw.bytes())], 0))
}
