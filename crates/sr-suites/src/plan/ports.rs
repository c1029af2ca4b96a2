//! The bins that every unit gets from its signature and its spec.
//!
//! They treat the unit as a black box, so a new kind of unit has them from its first day:
//!
//! | family | is hit by | finds |
//! |---|---|---|
//! | `input-bit` | a vector whose result changes if that bit is flipped | a stuck or unconnected input |
//! | `field-change` | two successive vectors that differ in one field, and in the result | a register that only another field enables |
//! | `other-spec` | a vector for which a spec with one key changed has other outputs | a unit built to the wrong spec |
//!
//! A unit's own suite hits nearly all of them in passing. So no vector is built from scratch: the
//! suite is searched for a **witness** of each bin, and then so are its vectors under the extreme
//! random words. A bin with no witness counts as unreachable. Witnesses that the suite lacks join it.

use std::{collections::BTreeMap, iter, ops::Range};

use sr_hw::Datapath;
use sr_lists::Order;
use sr_spec::{Batch, Column, Draft, Field, Role, Row, Signature, Spec, Unit, Word};

use super::{
    bins::{BinSet, members},
    grader::{Grade, Grader},
    source::{List, Source},
};

/// Vectors that are searched at a time. Bins that they close are not looked for again.
const CHUNK: usize = 256;
/// New vectors go in after this many, so that a smoke test has them too.
const INSERT_AT: usize = 128;

/// A unit's own part of a directed suite.
pub(crate) struct Directed {
    pub list: List,
    /// How many vectors, from the first on, close the unit's bins. The rest may give way to others.
    pub required: usize,
    /// The suite's limit of size, unless closing the bins takes more.
    pub limit: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Group {
    /// A member is a bit of the lane.
    InputBit { field: usize, lane: usize, is_one: bool },
    /// A change takes two vectors, so it is two bins that are hit together, and a report offers both
    /// vectors. Member 0 is the vector before the change, and 1 the one after.
    FieldChange { field: usize },
    /// One of the other specs, by index. Member 0 is a difference in the result, and 1 in the flags.
    OtherSpec(usize),
}

/// A vector that hits a bin.
struct Witness {
    row: Row,
    /// Its number in the suite, if it is there.
    number: Option<usize>,
}

type Witnesses = BTreeMap<(Group, u32), Witness>;
/// For some bins, the number of the first vector that hits each.
type FirstHits = BTreeMap<(Group, u32), usize>;

/// These bins, for one spec.
pub(crate) struct PortBins {
    signature: Signature,
    /// The datapath and not the definition, since a search evaluates millions of vectors.
    datapath: Datapath,
    /// The changed key with its value, and the unit that is built to that.
    other_specs: Vec<(String, Datapath)>,
    has_flags: bool,
}

impl PortBins {
    pub fn new(spec: &Spec, has_flags: bool) -> Self {
        let signature = spec.signature();
        Self { signature, datapath: Datapath::new(spec), other_specs: other_specs(spec), has_flags }
    }

    /// `suite`, with a vector for each reachable bin that it misses.
    pub fn complete(&self, suite: Directed) -> List {
        let Directed { list, required, limit } = suite;
        let witnesses = self.witnesses(&list);
        // The pairs go first: one of their vectors may be another bin's witness too, and stands once.
        let mut new: Vec<_> =
            witnesses.iter().filter(|(_, witness)| witness.number.is_none()).collect();
        new.order_by_key(|((group, _), _)| !matches!(group, Group::FieldChange { .. }));
        let mut added: Vec<(Row, String)> = Vec::new();
        for (&(group, member), witness) in new {
            if added.iter().all(|(row, _)| *row != witness.row) {
                added.push((witness.row.clone(), self.describe(group, member)));
            }
        }
        if added.is_empty() {
            return list;
        }

        let mut is_kept = vec![true; list.len()];
        for (row, _) in &added {
            list.numbers_of(row).for_each(|number| is_kept[number] = false);
        }
        let size = added.len() + is_kept.iter().filter(|&&is_kept| is_kept).count();
        let in_use: Vec<usize> = witnesses.values().filter_map(|witness| witness.number).collect();
        let spare = (required..list.len())
            .rev()
            .filter(|number| is_kept[*number] && !in_use.contains(number));
        for number in spare.take(size.saturating_sub(limit)).collect::<Vec<_>>() {
            is_kept[number] = false;
        }
        // A pair of the suite's own must not be split.
        let splits_pair =
            |number: &usize| in_use.contains(number) && in_use.contains(&(number - 1));
        let at = (INSERT_AT..).find(|number| !splits_pair(number)).unwrap_or(0).min(list.len());
        let kept = |numbers: Range<usize>| {
            numbers.filter(|&number| is_kept[number]).map(|number| list.entry(number))
        };
        List::new(&self.signature, kept(0..at).chain(added).chain(kept(at..list.len())))
    }

    /// A witness of each reachable bin, from the suite itself wherever it has one.
    fn witnesses(&self, suite: &List) -> Witnesses {
        let (mut witnesses, mut open) = (Witnesses::new(), self.all_bins());
        let mut vectors = suite.first_inputs(&self.signature, u64::MAX);
        for (bin, number) in self.search(&vectors, &mut open) {
            witnesses.insert(bin, Witness { row: vectors.row(number), number: Some(number) });
        }
        let changes = (0..self.signature.inputs().len()).map(|field| Group::FieldChange { field });
        let lacks_change =
            changes.map(|group| open.remove(group)).fold(false, |any, had| any | had);

        // A suite puts each word at its own spec's threshold. Another spec may differ only beyond it.
        if let Some(r) = self.signature.with_role(Role::Random) {
            for fill in [u32::MAX, 0] {
                for (column, bits) in self.signature[r].column_bits() {
                    vectors.columns_mut()[column].fill(fill >> (32 - bits.len()));
                }
                for (bin, number) in self.search(&vectors, &mut open) {
                    witnesses.insert(bin, Witness { row: vectors.row(number), number: None });
                }
            }
        }

        // If flipping a bit changes the result, so does flipping it back.
        let mut flips = Vec::new();
        for (&(group, bit), witness) in &witnesses {
            if let Group::InputBit { field, lane, is_one } = group {
                let mirror = Group::InputBit { field, lane, is_one: !is_one };
                flips.push((
                    field,
                    (mirror, bit),
                    [witness.row.clone(), flipped(&witness.row, field, lane, bit)],
                ));
            }
        }
        for (_, bin, [_, row]) in &flips {
            witnesses.entry(*bin).or_insert_with(|| Witness { row: row.clone(), number: None });
        }
        // Such a flip is also a change of one field. A new pair may take a vector from a pair that
        // the suite had, so either all pairs are new or none is.
        let mut used: Vec<&Row> = Vec::new();
        for field in (0..self.signature.inputs().len()).filter(|_| lacks_change) {
            let mut pairs = flips.iter().filter(|flip| flip.0 == field).map(|flip| &flip.2);
            let Some(pair) = pairs.find(|pair| pair.iter().all(|row| !used.contains(&row))) else {
                continue;
            };
            used.extend(pair);
            for (member, row) in (0..).zip(pair.clone()) {
                witnesses
                    .insert((Group::FieldChange { field }, member), Witness { row, number: None });
            }
        }
        witnesses
    }

    fn all_bins(&self) -> BinSet<Group> {
        let mut bins = BinSet::default();
        for (field, input) in self.signature.inputs().iter().enumerate() {
            bins.insert(Group::FieldChange { field }, Word::ones(2));
            for (lane, is_one) in (0..input.lanes()).flat_map(|lane| [(lane, false), (lane, true)])
            {
                bins.insert(Group::InputBit { field, lane, is_one }, Word::ones(input.lane_bits()));
            }
        }
        for index in 0..self.other_specs.len() {
            bins.insert(Group::OtherSpec(index), Word::ones(1 + u32::from(self.has_flags)));
        }
        bins
    }

    /// Takes out of `open` each bin that `vectors` hit.
    fn search(&self, vectors: &Batch, open: &mut BinSet<Group>) -> FirstHits {
        let (mut first, mut found) = (0, FirstHits::new());
        while first < vectors.len() && !open.is_empty() {
            // Few bins stay open for long, so later chunks can be larger. Each overlaps the one
            // before, so that no change of a field falls between two.
            let start = first.saturating_sub(1);
            first = vectors.len().min(first + first.clamp(CHUNK, 16 * CHUNK));
            let mut chunk = Batch::new(&self.signature, 0);
            chunk.extend_from(vectors, start..first);
            self.datapath.fill(&mut chunk);
            let mut search = Search { bins: self, chunk: &chunk, start, open, found: &mut found };
            search.input_bits();
            search.field_changes();
            search.other_specs();
        }
        found
    }

    fn describe(&self, group: Group, member: u32) -> String {
        match group {
            Group::InputBit { field, lane, is_one } => {
                let field = &self.signature[field];
                let lane = if field.lanes() > 1 { format!("lane {lane}: ") } else { String::new() };
                format!("{lane}bit {member} of {} decides as a {}", field.name(), u8::from(is_one))
            }
            Group::FieldChange { field } => {
                let when = ["is about to change alone", "has just changed alone"][member as usize];
                format!("{} {when}", self.signature[field].name())
            }
            Group::OtherSpec(index) => {
                let output = ["another result", "other flags"][member as usize];
                format!("a unit with `{}` gives {output}", self.other_specs[index].0)
            }
        }
    }
}

/// Each spec that differs from `spec` in one key, and can be given the same inputs.
fn other_specs(spec: &Spec) -> Vec<(String, Datapath)> {
    // A wider window cuts off only what is a sticky bit anyway, and the `gap` bins try every gap.
    let widest_operand = spec.operands().iter().map(|format| format.precision()).max().unwrap_or(0);
    let max_window = spec.target().precision() + spec.bits() + widest_operand + 3;
    let signature = spec.signature();
    let mut others = Vec::new();
    for key in Draft::KEYS {
        for value in spec.values_of(key) {
            if value.parse().is_ok_and(|places: u32| *key == "window" && places > max_window) {
                continue;
            }
            let Ok(other) = spec.with(key, &value) else { continue };
            let has_port = |field: &Field| {
                let own = signature.named(field.name()).map(|index| &signature[index]);
                own.is_some_and(|own| {
                    (own.lanes(), own.lane_bits()) == (field.lanes(), field.lane_bits())
                })
            };
            if other != *spec && other.signature().fields().iter().all(has_port) {
                others.push((format!("{key}: {value}"), Datapath::new(&other)));
            }
        }
    }
    others
}

fn flipped(row: &Row, field: usize, lane: usize, bit: u32) -> Row {
    let mut flipped = row.clone();
    flipped.set_lane(field, lane, row.lane(field, lane) ^ Word::ONE << bit);
    flipped
}

/// The search of one chunk of vectors, which have their right outputs.
struct Search<'a> {
    bins: &'a PortBins,
    chunk: &'a Batch,
    /// The number of the chunk's first vector.
    start: usize,
    open: &'a mut BinSet<Group>,
    found: &'a mut FirstHits,
}

impl Search<'_> {
    fn close(&mut self, group: Group, member: u32, index: usize) {
        if self.open.remove_member(group, member) {
            self.found.insert((group, member), self.start + index);
        }
    }

    fn input_bits(&mut self) {
        for (field, input) in self.bins.signature.inputs().iter().enumerate() {
            let groups = (0..input.lanes()).flat_map(|lane| {
                [false, true].map(|is_one| Group::InputBit { field, lane, is_one })
            });
            let open_bits = groups.fold(Word::ZERO, |all, group| all | self.open.members(group));
            members(open_bits).for_each(|bit| self.input_bit(field, bit));
        }
    }

    /// One bit of every lane. Most vectors show none of the bins that are still open, so the bit is
    /// first flipped in all lanes at once. Only a vector that shows that is tried lane by lane.
    fn input_bit(&mut self, field: usize, bit: u32) {
        let (input, mask) = (&self.bins.signature[field], 1 << (bit % u32::BITS));
        let column = |lane| input.lane_columns(lane).start + (bit / u32::BITS) as usize;
        let group = |lane, is_one| Group::InputBit { field, lane, is_one };
        let mut screen = self.chunk.clone();
        for lane in 0..input.lanes() {
            let open_mask =
                |is_one| if self.open.members(group(lane, is_one)).bit(bit) { mask } else { 0 };
            let (zeros, ones) = (open_mask(false), open_mask(true));
            for cell in screen.columns_mut()[column(lane)].iter_mut() {
                *cell ^= !*cell & zeros | *cell & ones;
            }
        }
        self.bins.datapath.fill_without_flags(&mut screen);

        for index in differing_results(self.chunk, &screen) {
            let of_lane = |lane| group(lane, self.chunk.columns()[column(lane)][index] & mask != 0);
            let lanes: Vec<_> = (0..input.lanes())
                .filter(|&lane| self.open.members(of_lane(lane)).bit(bit))
                .collect();
            if lanes.is_empty() {
                continue;
            }
            let mut right = Batch::new(&self.bins.signature, lanes.len());
            for (copies, cells) in right.columns_mut().iter_mut().zip(self.chunk.columns()) {
                copies.fill(cells[index]);
            }
            let mut trials = right.clone();
            for (trial, &lane) in lanes.iter().enumerate() {
                trials.columns_mut()[column(lane)][trial] ^= mask;
            }
            self.bins.datapath.fill_without_flags(&mut trials);
            let shown: Vec<_> =
                differing_results(&right, &trials).map(|trial| of_lane(lanes[trial])).collect();
            shown.into_iter().for_each(|group| self.close(group, bit, index));
        }
    }

    fn field_changes(&mut self) {
        let (chunk, fields) = (self.chunk, 0..self.bins.signature.inputs().len());
        if fields.clone().all(|field| self.open.members(Group::FieldChange { field }) == Word::ZERO)
        {
            return;
        }
        let results = result_columns(chunk);
        for index in 1..chunk.len() {
            let differs = |cells: &Column| cells[index] != cells[index - 1];
            let mut changed =
                fields.clone().filter(|&field| chunk.field(field).iter().any(differs));
            if let (Some(field), None) = (changed.next(), changed.next())
                && results.iter().any(differs)
            {
                self.close(Group::FieldChange { field }, 0, index - 1);
                self.close(Group::FieldChange { field }, 1, index);
            }
        }
    }

    fn other_specs(&mut self) {
        for (number, (_, other)) in self.bins.other_specs.iter().enumerate() {
            let group = Group::OtherSpec(number);
            if self.open.members(group) == Word::ZERO {
                continue;
            }
            // A deterministic rule lacks only the random field, which is the last input.
            let mut theirs = Batch::new(other.signature(), self.chunk.len());
            let inputs = &mut theirs.columns_mut()[..other.signature().input_column_count()];
            inputs
                .iter_mut()
                .zip(self.chunk.columns())
                .for_each(|(to, from)| to.copy_from_slice(from));
            other.fill(&mut theirs);
            let in_result = differing_results(self.chunk, &theirs).next();
            let in_flags = differing(
                &self.chunk.columns()[flags_column(self.chunk)],
                &theirs.columns()[flags_column(&theirs)],
            )
            .next();
            for (member, index) in [(0, in_result), (1, in_flags)] {
                index.into_iter().for_each(|index| self.close(group, member, index));
            }
        }
    }
}

fn flags_column(batch: &Batch) -> Range<usize> {
    let signature = batch.signature();
    let none = signature.column_count()..signature.column_count();
    signature.with_role(Role::Flags).map_or(none, |flags| signature[flags].columns())
}

/// Every output but the flags.
fn result_columns(batch: &Batch) -> &[Column] {
    &batch.columns()[batch.signature().input_column_count()..flags_column(batch).start]
}

fn differing_results(a: &Batch, b: &Batch) -> impl Iterator<Item = usize> + use<> {
    differing(result_columns(a), result_columns(b))
}

/// The indices at which any column of `a` differs from that of `b`, in order.
fn differing(a: &[Column], b: &[Column]) -> impl Iterator<Item = usize> + use<> {
    let mut differences = Vec::new();
    for (a, b) in iter::zip(a, b).filter(|(a, b)| a != b) {
        differences.resize(a.len(), 0);
        for (difference, (a, b)) in iter::zip(&mut differences, iter::zip(&a[..], &b[..])) {
            *difference |= a ^ b;
        }
    }
    (0..differences.len()).filter(move |&index| differences[index] != 0)
}

/// Grades a unit's own bins, and these after them.
pub(crate) struct WithPortBins {
    own: Box<dyn Grader>,
    bins: PortBins,
    reachable: Witnesses,
    /// The bins that no vector so far has hit.
    open: BinSet<Group>,
    /// The last vector so far, from which the next may differ in one field.
    previous: Batch,
}

impl WithPortBins {
    pub fn new(own: Box<dyn Grader>, bins: PortBins, suite: &List) -> Self {
        let (reachable, mut open) = (bins.witnesses(suite), BinSet::default());
        open.extend(reachable.keys().map(|&(group, member)| (group, Word::ONE << member)));
        Self { own, previous: Batch::new(&bins.signature, 0), bins, reachable, open }
    }

    /// Says whether `batch` hit a new bin.
    fn record_ports(&mut self, batch: &Batch) -> bool {
        let mut vectors = self.previous.clone();
        vectors.extend_from(batch, 0..batch.len());
        self.previous.resize(0);
        self.previous.extend_from(&vectors, vectors.len().saturating_sub(1)..vectors.len());
        !self.bins.search(&vectors, &mut self.open).is_empty()
    }

    /// Adds these families to `grade`. An open bin counts as reachable if `filler` has a vector for it.
    fn add_to(&self, mut grade: Grade, filler: impl Fn(&(Group, u32)) -> Option<Row>) -> Grade {
        for bin @ &(group, member) in self.reachable.keys() {
            let family = match group {
                Group::InputBit { .. } => "input-bit",
                Group::FieldChange { .. } => "field-change",
                Group::OtherSpec(_) => "other-spec",
            };
            let is_open = self.open.members(group).bit(member);
            if is_open {
                let Some(row) = filler(bin) else { continue };
                grade.holes.push((family, self.bins.describe(group, member), row));
            }
            grade.count(family, [(!is_open).into(), 1]);
        }
        grade
    }
}

impl Grader for WithPortBins {
    fn record(&mut self, batch: &Batch) {
        self.own.record(batch);
        self.record_ports(batch);
    }

    fn record_row(&mut self, row: &Row) -> bool {
        let mut batch = Batch::new(&self.bins.signature, 0);
        batch.push(row);
        self.own.record_row(row) | self.record_ports(&batch)
    }

    fn grade(&self) -> Grade {
        self.add_to(self.own.grade(), |bin| Some(self.reachable[bin].row.clone()))
    }

    fn grade_against(&self, vectors: &Batch) -> Grade {
        let numbers = self.bins.search(vectors, &mut self.open.clone());
        self.add_to(self.own.grade_against(vectors), |bin| Some(vectors.row(*numbers.get(bin)?)))
    }
}
