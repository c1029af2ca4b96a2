//! Prints our speed as ratios against peers, all from one run:
//! `cargo bench -p vecgen --features softfloat --bench speed`.
//!
//! Words after `--` pick the parts to run: `batch`, `operations`, `blocks`, `fixed`, `files`,
//! `logs`, `verify` and `memory`.

mod batch;
mod commands;
mod measure;
mod units;

type Part = fn() -> anyhow::Result<()>;

fn main() -> anyhow::Result<()> {
    let picked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let parts: [(&str, Part); 8] = [
        ("batch", batch::run),
        ("operations", units::operations),
        ("blocks", units::blocks),
        ("fixed", || units::fixed_point().and_then(|()| commands::fixed_point())),
        ("files", commands::files),
        ("logs", commands::logs),
        ("verify", commands::verify),
        ("memory", commands::memory),
    ];
    if let Some(word) = picked.iter().find(|word| !parts.iter().any(|(name, _)| name == word)) {
        let names = parts.map(|(name, _)| name).join(", ");
        anyhow::bail!("unknown part `{word}`; choose from {names}");
    }
    println!("| job | ours | peer | ratio |\n|---|---|---|---|");
    for (name, run) in parts {
        if picked.is_empty() || picked.iter().any(|word| word == name) {
            run()?;
        }
    }
    Ok(())
}
