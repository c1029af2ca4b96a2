//! Are the shards of one run all there, each once?

use std::fmt::Display;

use sr_vectors::Shard;

const MAX_FAULTS_SHOWN: usize = 20;

/// What a file says it is.
pub struct Entry<T> {
    pub name: String,
    /// Everything that the shards of one run have in common, as named values.
    pub run: Vec<(&'static str, String)>,
    pub shard: Shard,
    /// What the shard holds, or why it cannot be used.
    pub contents: anyhow::Result<T>,
}

/// The contents of the shards in order, or an error that names all that is wrong.
///
/// The run is the one that most files belong to.
pub fn gather<T>(files: Vec<anyhow::Result<Entry<T>>>) -> anyhow::Result<Vec<T>> {
    let (mut entries, mut faults) = (Vec::new(), Vec::new());
    for file in files {
        match file {
            Ok(mut entry) => {
                entry.run.push(("number of shards", entry.shard.count().to_string()));
                entries.push(entry);
            }
            Err(error) => faults.push(format!("{error:#}")),
        }
    }
    entries.sort_by(|a, b| (&a.run, a.shard.index()).cmp(&(&b.run, b.shard.index())));
    let runs = entries.chunk_by(|a, b| a.run == b.run);
    let Some([leader, ..]) = runs.rev().max_by_key(|run| run.len()) else {
        anyhow::bail!("no shard can be used{}", listed(&faults));
    };
    let (run, count) = (leader.run.clone(), leader.shard.count());

    let mut present: Vec<(u32, String, T)> = Vec::new();
    for Entry { name, run: its_run, shard, contents } in entries {
        let difference = its_run.iter().zip(&run).find(|(its, ours)| its != ours);
        match (difference, contents, present.last()) {
            (Some(((key, its), (_, ours))), ..) => {
                faults.push(format!("{name}: of another run: its {key} is {its}, not {ours}"));
            }
            (_, Err(error), _) => faults.push(format!("{error:#}")),
            (_, _, Some((index, other, _))) if *index == shard.index() => {
                faults.push(format!("{name}: shard {shard} is given twice, also as {other}"));
            }
            (_, Ok(contents), _) => present.push((shard.index(), name, contents)),
        }
    }
    let missing = Shard::missing(present.iter().map(|shard| shard.0), count);
    match (missing.is_empty(), faults.is_empty()) {
        (true, true) => Ok(present.into_iter().map(|shard| shard.2).collect()),
        (true, false) => {
            anyhow::bail!("all {count} shards are there, but leave these out:{}", listed(&faults))
        }
        (false, _) => anyhow::bail!(
            "only {} of {count} shards are there and whole{}\nrun again: {missing}",
            present.len(),
            listed(&faults)
        ),
    }
}

fn listed(faults: &[impl Display]) -> String {
    let shown = faults.iter().take(MAX_FAULTS_SHOWN).map(|fault| format!("\n  {fault}"));
    let more = faults.len().checked_sub(MAX_FAULTS_SHOWN).filter(|&more| more > 0);
    shown.chain(more.map(|more| format!("\n  and {more} more"))).collect()
}
