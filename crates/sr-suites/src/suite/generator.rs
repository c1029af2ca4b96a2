//! Turns a request into vectors.

use std::{fmt, io::Write, ops::Range};

use sr_check::scope::Domain;
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Flags, Outcome, Role, Row, Signature, Spec, Unit, Word};
use sr_vectors::{Encoder, FileFormat, Header};

use super::{
    assumed::Admitted,
    request::{Origin, Request, Suite},
    stream,
};
use crate::plan::{Error, Source, draw_random_field};

const DEFAULT_RANDOM_COUNT: u64 = 100_000;
/// The cells of one batch. So many stay in the cache between the steps.
const TILE_CELLS: usize = 8192;
/// A batch has at least this many vectors, however many columns that takes.
const MIN_TILE: usize = 256;

/// The vectors of one request. It holds none of them, and makes any part on demand.
///
/// The results come from the datapath. In the directed and probe suites, each is also checked
/// against the definition before it is given out.
pub struct Generator {
    header: Header,
    domain: Domain,
    source: Box<dyn Source>,
    datapath: Datapath,
    /// The definition, if each result is checked against it.
    reference: Option<Reference>,
    /// The seed of words that replace the source's own.
    fresh_words: Option<u64>,
    /// How many successive vectors are made of each input of the source.
    copies: u64,
    /// This shard's part of the run.
    range: Range<u64>,
}

impl Generator {
    /// Prepares the vectors. A run of none is refused.
    pub fn new(spec: &Spec, request: Request) -> Result<Self, Error> {
        let Request { count, seed, repeat, shard, .. } = request;
        let (name, fingerprint) = (request.origin.name(), request.origin.fingerprint()?);
        let is_seeded = repeat.is_some()
            || matches!(request.origin, Origin::Suite(Suite::Random) | Origin::Tensor(_));
        let assumptions = request.assumptions.clone();
        let laid_out = request.probe_repeats().unwrap_or(1).max(1);
        let Admitted { source, left_out } = request.inputs_for(spec)?;
        let inputs = match source.count() {
            Some(all) => (all / laid_out).min(count.unwrap_or(all)),
            None => count.unwrap_or(DEFAULT_RANDOM_COUNT),
        };
        let total = inputs.checked_mul(repeat.unwrap_or(1)).ok_or(Error::TooMany)?;
        if total == 0 {
            return Err(Error::Empty);
        }
        let mut header = Header::new(spec, &name, total).for_shard(shard);
        header.inputs = fingerprint;
        header.assumptions = assumptions.clauses();
        header.seed = is_seeded.then_some(seed);
        header.repeat = repeat.unwrap_or(1);
        Ok(Self {
            header,
            domain: Domain::new(&assumptions, left_out),
            datapath: Datapath::new(spec),
            reference: source.purpose(0).map(|_| Reference::new(spec)),
            source,
            fresh_words: repeat.map(|_| seed),
            copies: repeat.unwrap_or(1) / laid_out,
            range: shard.range(total),
        })
    }

    /// For a caller that uses only the inputs: the results are not checked against the definition.
    #[doc(hidden)]
    #[must_use]
    pub fn unconfirmed(self) -> Self {
        Self { reference: None, ..self }
    }

    /// What a file of these vectors says of itself.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The assumptions, and how many inputs of the whole run they have left out.
    pub fn domain(&self) -> Domain {
        self.domain.clone()
    }

    /// The fields of each vector.
    pub fn signature(&self) -> &Signature {
        self.datapath.signature()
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

    /// The vectors, in order, in batches of a few thousand at most.
    pub fn batches(&self) -> impl Iterator<Item = Result<Batch, Error>> + '_ {
        self.batches_in(0..self.len())
    }

    /// Those whose index is in `range`, without the cost of those before them.
    pub(crate) fn batches_in(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = Result<Batch, Error>> + '_ {
        let in_run = |index: u64| self.range.start + index.min(self.len());
        self.tiles(in_run(range.start)..in_run(range.end)).map(|tile| {
            let mut batch = Batch::new(self.signature(), 0);
            self.fill(tile, &mut batch).map(|()| batch)
        })
    }

    /// The vectors, one by one.
    pub fn rows(&self) -> impl Iterator<Item = Result<Row, Error>> + '_ {
        self.rows_in(0..self.len())
    }

    /// Those whose index is in `range`, without the cost of those before them.
    pub fn rows_in(&self, range: Range<u64>) -> impl Iterator<Item = Result<Row, Error>> + '_ {
        self.batches_in(range).flat_map(|batch| match batch {
            Ok(batch) => batch.rows().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    /// Writes the vectors as a file, on all of rayon's threads; the bytes do not depend on how many
    /// there are. `progress` is told the count so far.
    pub fn write(
        &self,
        out: &mut (impl Write + Send),
        format: FileFormat,
        mut progress: impl FnMut(u64) + Send,
    ) -> Result<(), Error> {
        self.write_any(out, format, &mut progress)
    }

    /// Not generic, so that it is compiled here, and is fast even for a caller that is not optimised.
    fn write_any(
        &self,
        out: &mut (dyn Write + Send),
        format: FileFormat,
        progress: &mut (dyn FnMut(u64) + Send),
    ) -> Result<(), Error> {
        let mut encoder = Encoder::new(&self.header.spec, format);
        if self.purpose_in_run(0).is_some() {
            encoder = encoder.with_purposes();
        }
        out.write_all(&encoder.opening(&self.header))?;
        let encode = |range, bytes: &mut Vec<u8>| {
            let mut batch = Batch::new(self.signature(), 0);
            self.tiles(range).try_for_each(|tile| {
                self.fill(tile.clone(), &mut batch)?;
                self.encode(&encoder, &batch, tile.start, bytes);
                Ok(())
            })
        };
        let mut sample = Vec::new();
        self.encode(&encoder, &Batch::new(self.signature(), 1), 0, &mut sample);
        stream::write_in_order(self.range.clone(), sample.len(), encode, out, progress)?;
        Ok(out.flush()?)
    }

    fn encode(&self, encoder: &Encoder, batch: &Batch, first: u64, bytes: &mut Vec<u8>) {
        if self.purpose_in_run(0).is_none() {
            return encoder.batch(batch, bytes);
        }
        for (row, number) in batch.rows().zip(first..) {
            encoder.row(&row, self.purpose_in_run(number).unwrap_or_default(), bytes);
        }
    }

    fn tiles(&self, range: Range<u64>) -> impl Iterator<Item = Range<u64>> + use<> {
        let tile = (TILE_CELLS / self.signature().column_count()).next_multiple_of(MIN_TILE);
        stream::pieces(range, tile.max(MIN_TILE) as u64)
    }

    fn purpose_in_run(&self, number: u64) -> Option<&str> {
        self.source.purpose(number / self.copies)
    }

    /// Makes `batch` the vectors of the run whose numbers are `tile`.
    fn fill(&self, tile: Range<u64>, batch: &mut Batch) -> Result<(), Error> {
        batch.resize((tile.end - tile.start) as usize);
        match self.fresh_words {
            Some(seed) => self.fill_repeated(tile, seed, batch)?,
            None => self.source.fill(tile.start, batch)?,
        }
        self.datapath.fill(batch);
        self.reference.as_ref().map_or(Ok(()), |reference| confirm(reference, batch))
    }

    fn fill_repeated(&self, tile: Range<u64>, seed: u64, batch: &mut Batch) -> Result<(), Error> {
        let first = tile.start / self.copies;
        let input = |number: u64| (number / self.copies - first) as usize;
        let mut distinct = Batch::new(self.signature(), input(tile.end - 1) + 1);
        self.source.fill(first, &mut distinct)?;
        let inputs: Vec<usize> = tile.clone().map(input).collect();
        for (column, from) in batch.columns_mut().iter_mut().zip(distinct.split().0) {
            column.iter_mut().zip(&inputs).for_each(|(cell, &input)| *cell = from[input]);
        }
        draw_random_field(seed, tile.start, batch);
        Ok(())
    }
}

/// Compares the datapath's results with the definition's.
fn confirm(reference: &Reference, batch: &Batch) -> Result<(), Error> {
    let mut defined = batch.clone();
    reference.fill(&mut defined);
    let Some((built, defined)) =
        batch.rows().zip(defined.rows()).find(|(built, defined)| built != defined)
    else {
        return Ok(());
    };
    let ((x, r, datapath), (_, _, definition)) = (by_role(&built), by_role(&defined));
    Err(Error::Disagreement {
        x,
        r,
        datapath: datapath.into(),
        definition: definition.into(),
        rows: Box::new([built, defined]),
    })
}

/// The first operand of `row`, its random field, and its result and flags.
pub(crate) fn by_role(row: &Row) -> (Word, Word, Outcome) {
    let word = |role| row.signature().with_role(role).map_or(Word::ZERO, |field| row.word(field));
    let flags = Flags::from_bits_retain(word(Role::Flags).low_u32() as u8);
    (word(Role::Operand), word(Role::Random), Outcome { y: word(Role::Result), flags })
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("header", &self.header).finish_non_exhaustive()
    }
}
