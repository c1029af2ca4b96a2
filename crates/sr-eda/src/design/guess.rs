//! Guesses what each port of a design is for, from its name, direction and width.

use crate::ports::{Direction, Port};

const CLOCK: &[&str] = &["clk", "clock", "ck", "aclk"];
const RESET: &[&str] = &["rst", "reset", "areset", "arst", "srst"];
const RESET_LOW: &[&str] =
    &["rstn", "resetn", "aresetn", "arstn", "nrst", "nreset", "rstb", "resetb", "rstx"];
const VALID: &[&str] = &["valid", "vld", "val", "tvalid", "pvld", "v"];
const READY: &[&str] = &["ready", "rdy", "tready", "prdy"];
const STALL: &[&str] = &["stall", "busy", "full", "hold", "wait"];
const RANDOM: &[&str] =
    &["r", "rand", "random", "rnd", "noise", "lfsr", "rng", "prng", "dither", "entropy"];
const SETTING: &[&str] =
    &["mode", "rm", "fmt", "op", "sel", "cfg", "seed", "tag", "aux", "next", "nxt", "d"];
const ENABLE: &[&str] = &["en", "enable", "ce", "ena", "valid", "vld", "ready", "rdy"];
const FLAGS: &[(&str, &[&str])] = &[
    ("flags.inexact", &["inexact", "nx"]),
    ("flags.underflow", &["underflow", "uf", "unf", "udf"]),
    ("flags.overflow", &["overflow", "of", "ovf"]),
    ("flags.invalid", &["invalid", "nv"]),
];
const FLOAT: [&[&str]; 3] = [
    &["sign", "s", "sgn"],
    &["exp", "exponent", "e", "expo"],
    &["man", "mant", "mantissa", "m", "frac", "fraction", "f", "sig"],
];

/// A design's wiring, as the keys of a settings file would give it.
#[derive(Debug, Default)]
pub(super) struct Guesses {
    /// `clock`, `reset`, `reset-low` and `latency`, with their values.
    pub(super) keys: Vec<(&'static str, String)>,
    /// Each signal of ours, with its place.
    pub(super) places: Vec<(&'static str, String)>,
    pub(super) ties: Vec<(String, u8)>,
    pub(super) unused_outputs: Vec<String>,
}

/// The ports and inner signals that have no role yet.
struct Pool(Vec<Port>);

impl Pool {
    /// Takes the widest that `fits`, and the first of those.
    fn take(&mut self, way: Direction, fits: impl Fn(&Port) -> bool) -> Option<String> {
        let is_way =
            |it: &Port| if way == Direction::Input { it.is_input() } else { it.direction == way };
        let fitting = self.0.iter().enumerate().filter(|(_, it)| is_way(it) && fits(it));
        let (index, _) = fitting.rev().max_by_key(|(_, it)| it.width())?;
        Some(self.0.remove(index).name)
    }

    fn bit(&mut self, way: Direction, names: &[&str]) -> Option<String> {
        self.take(way, |it| it.width() == 1 && has_word(&it.name, names))
    }

    fn ready(&mut self, way: Direction) -> Option<String> {
        self.bit(way, READY).or_else(|| self.bit(way, STALL).map(|name| format!("!{name}")))
    }

    /// A sign, an exponent and a fraction, or else the widest port.
    fn data(&mut self, way: Direction) -> Option<String> {
        let mut rest = Self(self.0.clone());
        let part = |names| rest.take(way, |it| has_word(&it.name, names));
        if let [Some(sign), Some(exponent), Some(fraction)] = FLOAT.map(part) {
            *self = rest;
            return Some(format!("{{{sign},{exponent},{fraction}}}"));
        }
        self.take(way, |it| it.width() > 1 && !has_word(&it.name, &SETTING[..9]))
    }
}

pub(super) fn guess(signals: Vec<Port>) -> Guesses {
    use Direction::{Inner, Input, Output};
    let (mut pool, mut guesses) = (Pool(signals), Guesses::default());
    let clock = pool.bit(Input, CLOCK);
    let is_clocked = clock.is_some();
    guesses.keys.extend(clock.map(|name| ("clock", name)));
    let mut places = Vec::new();
    if is_clocked {
        if let Some(name) = pool.bit(Input, RESET_LOW).or_else(|| pool.bit(Input, RESET)) {
            let is_low = has_word(&name, RESET_LOW) || has_word(&name, &["n", "ni", "b", "l"]);
            guesses.keys.push((if is_low { "reset-low" } else { "reset" }, name));
        }
        let pair = |pool: &mut Pool, input, output| {
            let mut rest = Pool(pool.0.clone());
            let found = rest.bit(Input, input).zip(rest.bit(Output, output))?;
            *pool = rest;
            Some(found)
        };
        if let Some((start, done)) =
            pair(&mut pool, &["start", "go"], &["done", "finished", "valid"])
        {
            places.extend([("start", Some(start)), ("done", Some(done))]);
        } else if let Some((input, output)) = pair(&mut pool, VALID, VALID) {
            places.extend([("in_valid", Some(input)), ("in_ready", pool.ready(Output))]);
            places.extend([("out_valid", Some(output)), ("out_ready", pool.ready(Input))]);
        } else {
            guesses.keys.push(("latency", "1".to_owned()));
        }
    }

    let is_word =
        |it: &Port| it.width() > 1 && has_word(&it.name, RANDOM) && !has_word(&it.name, SETTING);
    // Inside a design, `r` marks a register; and a word that is cut from a state is not the state.
    let is_inner = |it: &Port, names| is_word(it) && has_word(&it.name, names);
    let r = (pool.take(Input, is_word))
        .or_else(|| pool.take(Inner, |it| is_inner(it, &RANDOM[1..5])))
        .or_else(|| pool.take(Inner, |it| is_inner(it, &RANDOM[5..])));
    let mut flags = vec![(
        "flags",
        pool.take(Output, |it| {
            it.width() == 5
                && has_word(&it.name, &["flags", "fflags", "status", "exc", "exceptions"])
        }),
    )];
    if flags[0].1.is_none() {
        flags = FLAGS.iter().map(|(flag, names)| (*flag, pool.bit(Output, names))).collect();
    }
    let operand = |pool: &mut Pool, name| {
        pool.take(Input, |it| it.width() > 3 && has_word(&it.name, &[name]))
    };
    if pool.0.iter().any(|it| it.is_input() && it.width() > 3 && has_word(&it.name, &["b"])) {
        places.extend(["a", "b", "c"].map(|name| (name, operand(&mut pool, name))));
    } else {
        places.push(("x", pool.data(Input)));
    }
    places.extend([("r", r), ("y", pool.data(Output))].into_iter().chain(flags));
    guesses.places = places.into_iter().filter_map(|(ours, place)| Some((ours, place?))).collect();

    for port in pool.0 {
        let is_on = port.width() == 1 && has_word(&port.name, ENABLE);
        match port.direction {
            Input => guesses.ties.push((port.name, is_on.into())),
            Output => guesses.unused_outputs.push(port.name),
            _ => {}
        }
    }
    guesses
}

/// Whether one of `words` stands in `name`, between underscores, digits or changes of case.
fn has_word(name: &str, words: &[&str]) -> bool {
    let mut spaced = String::new();
    for (before, letter) in std::iter::once('_').chain(name.chars()).zip(name.chars()) {
        spaced.extend((before.is_lowercase() && letter.is_uppercase()).then_some('_'));
        spaced.push(letter.to_ascii_lowercase());
    }
    spaced.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}
