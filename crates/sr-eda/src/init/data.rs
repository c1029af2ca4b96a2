//! Finds the ports of a design's operands, random word, results and flags.
//!
//! A number may be one port, three (sign, exponent, fraction), or one element of an array of
//! operands. Each of these is a [`Bus`]. With a spec, a bus is chosen by its width and then by its
//! name. Without one, the widest inputs are the operands.

use std::cmp::Reverse;

use sr_spec::{Field, Role, Signature};

use super::{
    controls::Entry,
    pool::{GENERATOR, Pool, RANDOM, SETTING, has_word, words},
};
use crate::ports::{Direction, Port, Shape};

/// The narrowest format has four bits.
const MIN_WIDTH: u32 = 4;
const PARTS: [&[&str]; 3] = [
    &["sign", "sgn", "s"],
    &["exponent", "expo", "exp", "e"],
    &["mantissa", "fraction", "mant", "frac", "man", "sig", "m", "f"],
];
const RESULT: &[&str] = &["y", "z", "q", "result", "res", "sum", "product", "prod"];
const SCALE: &[&str] = &["scale", "amax"];
const FLAGS: &[(&str, &[&str])] = &[
    ("flags.inexact", &["inexact", "nx"]),
    ("flags.underflow", &["underflow", "uf", "unf", "udf"]),
    ("flags.overflow", &["overflow", "of", "ovf"]),
    ("flags.invalid", &["invalid", "nv"]),
];

/// Bits of a design that could hold one field.
#[derive(Clone)]
struct Bus {
    place: String,
    width: u32,
    /// Those of its name; for three ports, those that they share.
    words: Vec<String>,
    ports: Vec<String>,
    /// The port, if the bus is all of one.
    whole: Option<Port>,
}

impl Bus {
    fn has_word(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(&word.as_str()))
    }
}

/// What was found, and the spec's fields that were not.
#[derive(Default)]
pub(super) struct Found {
    pub(super) places: Vec<Entry>,
    pub(super) missing: Vec<(String, u32)>,
    /// Ports of which a field takes only a part.
    pub(super) partly_used: Vec<Port>,
}

/// Takes the data ports from `pool`.
pub(super) fn take(pool: &mut Pool, signature: Option<&Signature>) -> Found {
    let with_role =
        |role| signature.and_then(|signature| Some(&signature[signature.with_role(role)?]));
    let is_deterministic = signature.is_some() && with_role(Role::Random).is_none();
    let random = if is_deterministic {
        None
    } else {
        take_random(pool, with_role(Role::Random).map(Field::bits))
    };
    let flags = take_flags(pool);

    let mut found = Found::default();
    let (inputs, outputs) = match signature {
        Some(signature) => {
            let fields = |roles: &[Role]| {
                let fields =
                    signature.fields().iter().filter(|field| roles.contains(&field.role()));
                fields.map(|field| (field.name().to_owned(), field.bits())).collect()
            };
            (fields(&[Role::Operand]), fields(&[Role::Result, Role::Scale]))
        }
        None => (likely_fields(pool, Direction::Input), likely_fields(pool, Direction::Output)),
    };
    found.assign(pool, Direction::Input, inputs);
    found.places.extend(random.map(|place| ("r".to_owned(), place)));
    found.assign(pool, Direction::Output, outputs);
    found.places.extend(flags);
    found
}

impl Found {
    /// Gives each of `fields`, a name and a width, the bus that suits it best.
    fn assign(&mut self, pool: &mut Pool, way: Direction, fields: Vec<(String, u32)>) {
        let mut buses = buses(pool, way, &fields);
        let mut chosen = vec![None; fields.len()];
        // A bus that is named after a field goes to that field, wherever it is declared.
        for must_be_named in [true, false] {
            for ((name, width), choice) in fields.iter().zip(&mut chosen) {
                if choice.is_none() {
                    *choice =
                        best(&buses, name, *width, must_be_named).map(|index| buses.remove(index));
                }
            }
        }
        for ((name, width), choice) in fields.into_iter().zip(chosen) {
            let Some(bus) = choice else {
                self.missing.push((name, width));
                continue;
            };
            let ports = pool.0.iter().filter(|port| bus.ports.contains(&port.name));
            let has_spare_bits =
                bus.width > width || buses.iter().any(|other| other.ports == bus.ports);
            self.partly_used
                .extend(ports.filter(|port| has_spare_bits && port.is_input()).cloned());
            bus.ports.iter().for_each(|port| pool.remove(port));
            self.places.push((name, bus.whole.map_or(bus.place, |port| low_bits(&port, width))));
        }
    }
}

/// The index of the bus for the field `name`: one of its width before a wider one, and then the first.
fn best(buses: &[Bus], name: &str, width: u32, must_be_named: bool) -> Option<usize> {
    let is_named = |bus: &Bus| match name {
        "y" => bus.has_word(RESULT),
        "scale" | "amax" => bus.has_word(SCALE),
        _ => {
            bus.has_word(&[name, &format!("op{name}"), &format!("in{name}"), &format!("src{name}")])
        }
    };
    let fits = |bus: &Bus| {
        let is_wide_enough = bus.width == width || (bus.width > width && bus.whole.is_some());
        is_wide_enough
            && bus.has_word(SCALE) == SCALE.contains(&name)
            && (is_named(bus) || !must_be_named)
    };
    let has_exact = buses.iter().any(|bus| bus.width == width);
    // A wider port is a worse guess than any of the right width, whatever it is called.
    let is_left_for_later = |bus: &Bus| must_be_named && has_exact && bus.width != width;
    let fitting = buses.iter().enumerate().filter(|(_, bus)| fits(bus) && !is_left_for_later(bus));
    Some(fitting.min_by_key(|(_, bus)| bus.width)?.0)
}

/// The fields that a design seems to have, where no spec says.
fn likely_fields(pool: &Pool, way: Direction) -> Vec<(String, u32)> {
    let all = buses(pool, way, &[]);
    let (scales, mut numbers): (Vec<_>, Vec<_>) = all.iter().partition(|bus| bus.has_word(SCALE));
    numbers.sort_by_key(|bus| {
        (Reverse(way == Direction::Output && bus.has_word(RESULT)), Reverse(bus.width))
    });
    let Some(widest) = numbers.first() else { return Vec::new() };

    let lettered = ["a", "b", "c"]
        .map(|name| Some((name, numbers.iter().find(|bus| bus.has_word(&[name]))?.width)));
    let equals = numbers.iter().filter(|bus| bus.width == widest.width).count();
    let mut fields = match lettered {
        _ if way == Direction::Output => vec![("y", widest.width)],
        [Some(_), Some(_), _] => lettered.into_iter().flatten().collect(),
        _ if equals > 1 => {
            ["a", "b", "c"].into_iter().take(equals).map(|name| (name, widest.width)).collect()
        }
        _ => vec![("x", widest.width)],
    };
    fields.extend(
        scales
            .first()
            .map(|bus| (if bus.has_word(&["amax"]) { "amax" } else { "scale" }, bus.width)),
    );
    fields.into_iter().map(|(name, width)| (name.to_owned(), width)).collect()
}

/// Every bus that runs one `way`. `fields` tell how an array of operands may be divided.
fn buses(pool: &Pool, way: Direction, fields: &[(String, u32)]) -> Vec<Bus> {
    let mut buses = split_numbers(pool, way);
    let split: Vec<String> = buses.iter().flat_map(|bus| bus.ports.clone()).collect();
    for port in pool.facing(way) {
        let is_data =
            port.width() >= MIN_WIDTH && !port.shape.has_other() && !has_word(&port.name, SETTING);
        if !is_data || split.contains(&port.name) {
            continue;
        }
        let bus = |place, width| Bus {
            place,
            width,
            words: words(&port.name),
            ports: vec![port.name.clone()],
            whole: None,
        };
        match fields {
            [(first, width), _, ..] if first == "a" && holds_all_operands(port, *width, pool) => {
                buses.extend(
                    (0..port.width() / width)
                        .map(|index| bus(element(port, index, *width), *width)),
                );
            }
            _ => buses
                .push(Bus { whole: Some(port.clone()), ..bus(port.name.clone(), port.width()) }),
        }
    }
    // Ports such as `in2` and `in1` count by their numbers.
    buses.sort_by_key(|bus| {
        bus.words
            .iter()
            .rev()
            .find_map(|word| word.parse::<u32>().ok().filter(|&number| number < 4))
    });
    buses
}

/// Whether `port` is the only wide input, and two or three operands wide.
fn holds_all_operands(port: &Port, width: u32, pool: &Pool) -> bool {
    let is_wide = |other: &&Port| other.width() >= width && !has_word(&other.name, SETTING);
    [2 * width, 3 * width].contains(&port.width())
        && pool.facing(Direction::Input).filter(is_wide).count() == 1
}

/// The numbers that come as a sign, an exponent and a fraction.
fn split_numbers(pool: &Pool, way: Direction) -> Vec<Bus> {
    let mut buses = Vec::new();
    for sign in pool.facing(way).filter(|port| port.width() == 1) {
        let Some(shared) = without_part(&sign.name, PARTS[0]) else { continue };
        let part = |names| {
            pool.facing(way).find(|port| without_part(&port.name, names).as_ref() == Some(&shared))
        };
        let (Some(exponent), Some(fraction)) = (part(PARTS[1]), part(PARTS[2])) else { continue };
        let ports = [sign, exponent, fraction].map(|port| port.name.clone()).to_vec();
        let (place, width) =
            (format!("{{{}}}", ports.join(",")), 1 + exponent.width() + fraction.width());
        buses.push(Bus { place, width, words: shared, ports, whole: None });
    }
    buses
}

/// The words of `name` without the one that names a part, as in `a_exp`, `expA`, `ea_i` or `aexp`.
fn without_part(name: &str, parts: &[&str]) -> Option<Vec<String>> {
    let mut words = words(name);
    if let Some(at) = words.iter().position(|word| parts.contains(&word.as_str())) {
        words.remove(at);
        return Some(words);
    }
    for word in &mut words {
        let rests =
            parts.iter().flat_map(|part| [word.strip_prefix(part), word.strip_suffix(part)]);
        let letter = rests
            .flatten()
            .find(|rest| rest.len() == 1 && "abcxyzior".contains(rest))
            .map(str::to_owned);
        if let Some(letter) = letter {
            *word = letter;
            return Some(words);
        }
    }
    None
}

/// Part number `index` of a port that holds several operands, counted from its low end.
fn element(port: &Port, index: u32, width: u32) -> String {
    match &port.shape {
        Shape::Array { left, right, element, .. } if element.width() == width => {
            format!("{}[{}]", port.name, left.min(right) + index.cast_signed())
        }
        _ => bits(port, index * width, width),
    }
}

fn low_bits(port: &Port, width: u32) -> String {
    if port.width() <= width { port.name.clone() } else { bits(port, 0, width) }
}

/// A slice, in the port's own numbering.
fn bits(port: &Port, low: u32, width: u32) -> String {
    let (last, step) = match &port.shape {
        Shape::Array { left, right, .. } => (*right, (left - right).signum()),
        _ => (0, 1),
    };
    let index = |bit: u32| last + step * bit.cast_signed();
    format!("{}[{}:{}]", port.name, index(low + width - 1), index(low))
}

/// A port, or else a signal of the top module. One of the spec's `width` is preferred.
fn take_random(pool: &mut Pool, width: Option<u32>) -> Option<String> {
    // Inside a design, `r` marks a register; and a word that is cut from a state is not the state.
    let searches = [
        (Direction::Input, [&["r"], RANDOM, GENERATOR].concat()),
        (Direction::Inner, RANDOM.to_vec()),
        (Direction::Inner, GENERATOR.to_vec()),
    ];
    for (way, names) in searches {
        let is_word = |port: &&Port| {
            let is_other =
                has_word(&port.name, SETTING) || has_word(&port.name, &["next", "nxt", "d", "op"]);
            port.width() >= width.unwrap_or(2) && has_word(&port.name, &names) && !is_other
        };
        let by_fit = |port: &&Port| (Some(port.width()) != width, Reverse(port.width()));
        if let Some(port) = pool.facing(way).filter(is_word).min_by_key(by_fit).cloned() {
            pool.remove(&port.name);
            // Which bits of a wider word the rounder reads is anyone's guess, and `sim` will say so.
            return Some(port.name);
        }
    }
    None
}

fn take_flags(pool: &mut Pool) -> Vec<Entry> {
    let is_whole = |port: &Port| {
        port.width() == 5
            && has_word(&port.name, &["flags", "fflags", "status", "exc", "exceptions"])
    };
    if let Some(port) = pool.take(Direction::Output, is_whole) {
        return vec![("flags".to_owned(), port.name)];
    }
    let mut places = Vec::new();
    for (flag, names) in FLAGS {
        places
            .extend(pool.take_bit(Direction::Output, names).map(|port| ((*flag).to_owned(), port)));
    }
    // A port of our own name would be bound by default, and is not laid out as ours is.
    if places.is_empty()
        && pool.facing(Direction::Output).any(|port| port.name.eq_ignore_ascii_case("flags"))
    {
        places.push(("flags".to_owned(), "none".to_owned()));
    }
    places
}
