//! Turns a request into vectors.

use std::{io::Write, ops::Range};

use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::Spec;
use sr_vectors::{Columns, Encoder, FileFormat, Header, Vector};

use super::{Error, Request, request::Origin, source::Source, stimuli::Stimuli, stream};

const DEFAULT_RANDOM_COUNT: u64 = 100_000;
/// Vectors made at a time. Their columns stay in the cache between the steps.
const TILE: u64 = 2048;
const FITS: &str = "every source makes words of the spec's widths";

/// The vectors of one request. It holds none of them, and makes any part on demand.
///
/// The results come from the datapath. In the directed and probe suites, each is also checked
/// against the definition before it is given out.
#[derive(Debug)]
pub struct Generator {
    header: Header,
    source: Source,
    converter: Converter,
    /// The seed of words that replace the source's own.
    fresh_words: Option<u64>,
    /// This shard's part of the run.
    range: Range<u64>,
}

impl Generator {
    /// Prepares the vectors. A run of none is refused.
    pub fn new(spec: &Spec, request: Request) -> Result<Self, Error> {
        let Request { count, seed, repeat, shard, .. } = request;
        let suite = match &request.origin {
            Origin::Suite(suite) => suite.to_string(),
            Origin::Tensor(_) => "inputs".to_owned(),
        };
        let source = Source::new(spec, request);
        let inputs = match source.len(spec) {
            Some(all) => all.min(count.unwrap_or(all)),
            None => count.unwrap_or(DEFAULT_RANDOM_COUNT),
        };
        let total = inputs.checked_mul(repeat.unwrap_or(1)).ok_or(Error::TooMany)?;
        if total == 0 {
            return Err(Error::Empty);
        }
        let is_seeded =
            repeat.is_some() || matches!(source, Source::Random(_) | Source::Tensor { .. });
        let mut header = Header::new(spec, &suite, total).for_shard(shard);
        header.inputs = source.fingerprint()?;
        header.seed = is_seeded.then_some(seed);
        header.repeat = repeat.unwrap_or(1);
        let (converter, fresh_words) = (Converter::new(spec), repeat.map(|_| seed));
        Ok(Self { header, source, converter, fresh_words, range: shard.range(total) })
    }

    /// What a file of these vectors says of itself.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// How many vectors there are.
    pub fn len(&self) -> u64 {
        self.header.count
    }

    /// Whether there are none, which happens only if a run has more shards than vectors.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What vector `index` is for, in the directed and probe suites.
    pub fn purpose(&self, index: u64) -> Option<&str> {
        (index < self.len()).then(|| self.purpose_in_run(self.range.start + index))?
    }

    /// The vectors, in order.
    pub fn vectors(&self) -> impl Iterator<Item = Result<Vector, Error>> + '_ {
        self.vectors_in(0..self.len())
    }

    /// The vectors whose index is in `range`, without the cost of those before them.
    pub fn vectors_in(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = Result<Vector, Error>> + '_ {
        let in_run = |index: u64| self.range.start + index.min(self.len());
        stream::pieces(in_run(range.start)..in_run(range.end), TILE).flat_map(|tile| {
            let (vectors, error) =
                match self.stimuli(tile).and_then(|stimuli| self.convert(&stimuli)) {
                    Ok(vectors) => (vectors, None),
                    Err(error) => (Vec::new(), Some(error)),
                };
            vectors.into_iter().map(Ok).chain(error.map(Err))
        })
    }

    /// Writes the vectors as a file, on all of rayon's threads; the bytes do not depend on how many
    /// there are. `progress` is told the count so far.
    pub fn write(
        &self,
        out: &mut (impl Write + Send),
        format: FileFormat,
        progress: impl FnMut(u64) + Send,
    ) -> Result<(), Error> {
        let mut encoder = Encoder::new(&self.header.spec, format);
        if self.is_listed() {
            encoder = encoder.with_purposes();
        }
        out.write_all(&encoder.opening(&self.header))?;
        let encode = |range, bytes: &mut Vec<u8>| {
            stream::pieces(range, TILE).try_for_each(|tile| self.encode(tile, &encoder, bytes))
        };
        let mut sample = Vec::new();
        encoder.vector(&Vector::default(), self.purpose(0).unwrap_or_default(), &mut sample);
        stream::write_in_order(self.range.clone(), sample.len(), encode, out, progress)?;
        Ok(out.flush()?)
    }

    fn is_listed(&self) -> bool {
        matches!(self.source, Source::List(_))
    }

    fn purpose_in_run(&self, number: u64) -> Option<&str> {
        let Source::List(list) = &self.source else { return None };
        list.get((number / self.header.repeat) as usize).map(|(_, _, purpose)| purpose.as_str())
    }

    fn stimuli(&self, tile: Range<u64>) -> Result<Stimuli<'_>, Error> {
        let (spec, count) = (&self.header.spec, (tile.end - tile.start) as usize);
        let Some(seed) = self.fresh_words else { return self.source.read(spec, tile.start, count) };
        let input = |number: u64| number / self.header.repeat;
        let first = input(tile.start);
        let distinct = self.source.read(spec, first, (input(tile.end - 1) - first) as usize + 1)?;
        let mut stimuli = Stimuli::new(spec, count);
        for (index, number) in tile.clone().enumerate() {
            stimuli
                .lanes_mut(index)
                .copy_from_slice(distinct.lanes((input(number) - first) as usize));
        }
        stimuli.draw_operands(seed, tile.start);
        Ok(stimuli)
    }

    fn convert(&self, stimuli: &Stimuli<'_>) -> Result<Vec<Vector>, Error> {
        let reference = self.is_listed().then(|| Reference::new(&self.header.spec));
        let convert = |index| {
            let (x, r) = (stimuli.x(index), stimuli.r(index));
            let datapath = self.converter.convert(x, r).expect(FITS);
            match reference.as_ref().map(|reference| reference.convert(x, r).expect(FITS)) {
                Some(definition) if definition != datapath => {
                    let (datapath, definition) = (datapath.into(), definition.into());
                    Err(Error::Disagreement { x, r, datapath, definition })
                }
                _ => Ok(Vector::new(x, r, datapath)),
            }
        };
        (0..stimuli.len()).map(convert).collect()
    }

    fn encode(
        &self,
        tile: Range<u64>,
        encoder: &Encoder,
        bytes: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let stimuli = self.stimuli(tile.clone())?;
        if self.converter.takes_slices() && !self.is_listed() {
            let (x, r) = (&stimuli.inputs[..], &stimuli.operands[..]);
            let (mut y, mut flags) = (vec![0; x.len()], vec![0; x.len()]);
            self.converter.convert_slice(x, r, &mut y, Some(&mut flags)).expect(FITS);
            encoder.columns(Columns { x, r, y: &y, flags: &flags }, bytes);
        } else {
            for (vector, number) in self.convert(&stimuli)?.iter().zip(tile) {
                encoder.vector(vector, self.purpose_in_run(number).unwrap_or_default(), bytes);
            }
        }
        Ok(())
    }
}
