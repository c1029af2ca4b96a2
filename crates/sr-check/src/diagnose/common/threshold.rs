//! How far a random word is from its threshold, and designs whose thresholds are a little off.

use sr_hw::Datapath;
use sr_lists::Order;
use sr_spec::{Batch, Role, Unit, Word};

use crate::diagnose::types::{
    behaviour::{
        Behaviour,
        cost::{MECHANISM, UNUSUAL},
    },
    cases::Cases,
    vectors::{results, spread},
};

/// A bound is believed only if so many cases lie just beyond it, where they could have refuted it.
const MIN_BEYOND: usize = 24;
/// "Just beyond" is within this many doublings.
const DOUBLINGS_BEYOND: u32 = 2;
/// How many cases are looked at for those.
const LOOKED_AT: usize = 4096;

/// Where the nearest word lies that gives another result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Distance {
    /// It is at most 2^this words away, and more than half of that.
    pub log2: u32,
    /// Whether it is a higher word.
    pub is_above: bool,
}

/// The random field, if it is one word.
fn word_field(batch: &Batch) -> Option<(usize, u32)> {
    let signature = batch.signature();
    let field = signature.with_role(Role::Random)?;
    let is_one_word = signature.outputs()[0].lanes() == 1 && signature[field].lanes() == 1;
    (is_one_word && signature[field].bits() <= Word::BITS).then(|| (field, signature[field].bits()))
}

/// What `unit` gives once `change` has had each case's index and word.
fn with_words(unit: &Datapath, right: &Batch, change: impl Fn(usize, Word) -> Word) -> Batch {
    let mut batch = right.clone();
    if let Some((field, _)) = word_field(right) {
        for index in 0..batch.len() {
            batch.set_lane(index, field, 0, change(index, right.lane(index, field, 0)));
        }
    }
    unit.fill(&mut batch);
    batch
}

/// `word` moved by 2^`log2`, but not out of its `bits`.
fn moved(word: Word, bits: u32, log2: u32, up: bool) -> Word {
    let (all, step) = (Word::ones(bits), Word::ones(log2));
    match up {
        true if all - word > step => word + step + Word::ONE,
        true => all,
        false if word > step => word - step - Word::ONE,
        false => Word::ZERO,
    }
}

/// The distance of each case; `None` where no word gives another result.
pub(crate) fn distances(unit: &Datapath, cases: &Cases) -> Vec<Option<Distance>> {
    let Some((_, bits)) = word_field(&cases.right) else { return vec![None; cases.len()] };
    let changes = |step: &dyn Fn(usize) -> (u32, bool)| {
        let batch = with_words(unit, &cases.right, |index, word| {
            let (log2, up) = step(index);
            moved(word, bits, log2, up)
        });
        results(&batch).iter().zip(results(&cases.right)).map(|(a, b)| a != b).collect::<Vec<_>>()
    };
    let (above, below) = (changes(&|_| (bits, true)), changes(&|_| (bits, false)));
    let mut ranges = vec![(0, bits); cases.len()];
    for _ in 0..=bits.ilog2() {
        let middles: Vec<u32> = ranges.iter().map(|(low, high)| (low + high) / 2).collect();
        let changed = changes(&|index| (middles[index], above[index]));
        for ((range, middle), changed) in ranges.iter_mut().zip(middles).zip(changed) {
            *range = if changed { (range.0, middle) } else { ((middle + 1).min(range.1), range.1) };
        }
    }
    let distance = |index: usize| Distance { log2: ranges[index].1, is_above: above[index] };
    (0..cases.len()).map(|index| (above[index] || below[index]).then(|| distance(index))).collect()
}

/// Thresholds that are off by one word, or by no more than most of the `wrong` cases show.
pub(super) fn behaviours(unit: &Datapath, wrong: &Cases, cases: &Cases) -> Vec<Behaviour> {
    let Some((_, bits)) = word_field(&cases.right) else { return Vec::new() };
    let logs = |cases: &Cases| {
        let mut logs: Vec<u32> =
            distances(unit, cases).iter().flatten().map(|distance| distance.log2).collect();
        logs.order_by(Ord::cmp);
        logs
    };
    let all = logs(&cases.select(&spread(&(0..cases.len()).collect::<Vec<_>>(), LOOKED_AT)));
    let is_tested = |&log2: &u32| {
        let end = |log2: u32| all.partition_point(|&own| own <= log2);
        end(log2 + DOUBLINGS_BEYOND) - end(log2) >= MIN_BEYOND
    };
    // A bound of a quarter of all words predicts next to nothing.
    let bound = |least: u32| (least..bits.saturating_sub(2)).find(is_tested);
    let mut bounds: Vec<u32> = spread(&logs(wrong), 5).into_iter().filter_map(bound).collect();
    bounds.dedup();
    bounds.into_iter().map(|log2| within(unit.clone(), bits, log2)).collect()
}

fn within(unit: Datapath, bits: u32, log2: u32) -> Behaviour {
    let words = match log2 {
        0 => "1 word".to_owned(),
        1..=16 => format!("{} words", 1u32 << log2),
        _ => format!("2^{log2} words"),
    };
    let model = move |cases: &Cases| {
        let mut batch = cases.right.clone();
        for up in [false, true] {
            let other = with_words(&unit, &cases.right, |_, word| moved(word, bits, log2, up));
            let got = results(&cases.got.batch);
            let is_given = |&index: &usize| {
                results(&other)[index] == got[index] && results(&cases.right)[index] != got[index]
            };
            for index in (0..cases.len()).filter(is_given) {
                let outputs = &other.columns()[other.signature().input_column_count()..];
                batch
                    .split()
                    .1
                    .iter_mut()
                    .zip(outputs)
                    .for_each(|(to, from)| to[index] = from[index]);
            }
        }
        batch.into()
    };
    let text = format!("has its threshold off by at most {words}");
    Behaviour::new(text, MECHANISM + UNUSUAL, model).loose()
}
