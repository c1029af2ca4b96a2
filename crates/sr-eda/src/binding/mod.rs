//! Decides what each port of a design is connected to.
//!
//! A simulator pads, cuts or floats a port that does not fit, and warns at most. So the ports are
//! read from the design first, and each misfit is refused here by name.

mod connection;

use serde::Serialize;
use sr_spec::Spec;

use crate::{
    Design, Error, Options,
    design::{Place, Role, Timing},
    error::refuse,
};
pub(crate) use connection::Connection;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    /// A VHDL input that may have a default.
    OptionalInput,
    Output,
    Both,
}

impl Direction {
    /// From a tool's word for it, such as `INPUT`, `out` or `buffer`.
    pub(crate) fn from_word(word: &str) -> Self {
        match word.to_lowercase().as_str() {
            "in" | "input" => Self::Input,
            "out" | "output" | "buffer" => Self::Output,
            _ => Self::Both,
        }
    }
}

/// A port's type, as far as VHDL makes it matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shape {
    Bit,
    Vector,
    Unsigned,
    Signed,
    /// An integer, a boolean or the like, which can only be tied.
    Other,
}

/// A port as the design declares it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) width: u32,
    pub(crate) shape: Shape,
}

impl Port {
    pub(crate) fn new(name: &str, direction: Direction, width: u32) -> Self {
        let shape = if width == 1 { Shape::Bit } else { Shape::Vector };
        Self { name: name.to_owned(), direction, width, shape }
    }

    fn is_input(&self) -> bool {
        matches!(self.direction, Direction::Input | Direction::OptionalInput)
    }
}

/// The connections of the design's instance in the adapter.
#[derive(Debug, Clone)]
pub(crate) struct Binding {
    pub(crate) roles: Vec<Role>,
    pub(crate) connections: Vec<Connection>,
}

impl Binding {
    /// Fits the settings to the design's `ports`. Without those, it takes the settings' word.
    pub(crate) fn new(
        spec: &Spec,
        design: &Design,
        options: &Options,
        ports: Option<Vec<Port>>,
    ) -> Result<Self, Error> {
        let mut places = places(spec, design, options)?;
        let ports = ports.unwrap_or_else(|| assumed_ports(spec, design, &places));
        let is_named = |port: &Port, name: &str| {
            port.name == name || (design.sources.is_vhdl() && port.name.eq_ignore_ascii_case(name))
        };
        let exists = |name: &str| ports.iter().any(|port| is_named(port, name));

        places.retain(|(role, place)| {
            exists(&place.port) || !role.is_optional() || design.places.contains_key(role)
        });
        if let Some((role, place)) = places.iter().find(|(_, place)| !exists(&place.port)) {
            let advice = format!("name yours with --port {}=NAME", role.name());
            return Err(no_such_port(design, &ports, &place.port, &advice));
        }
        if let Some(name) = design.ties.keys().find(|name| !exists(name)) {
            return Err(no_such_port(design, &ports, name, "check --tie"));
        }

        let (mut connections, mut floating) = (Vec::new(), Vec::new());
        for port in &ports {
            let roles: Vec<_> = places.iter().filter(|(_, at)| is_named(port, &at.port)).collect();
            let tie = design.ties.iter().find(|(name, _)| is_named(port, name)).map(|(_, tie)| tie);
            if !roles.is_empty() || tie.is_some() {
                connections.push(Connection::new(spec, port, &roles, tie)?);
            } else if port.direction == Direction::Input {
                floating.push(port.name.as_str());
            }
        }
        if let [first, ..] = floating[..] {
            refuse!(
                "nothing drives these inputs of `{}`: {}; hold each at a constant, as in --tie \
                 {first}=0, or give it a role with --port, --clock, --reset, --reset-low or \
                 --handshake",
                design.top,
                floating.join(", ")
            );
        }
        Ok(Self { roles: places.into_iter().map(|(role, _)| role).collect(), connections })
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.roles.contains(&role)
    }
}

/// Each role that this spec and timing call for, with its place in the design.
fn places(spec: &Spec, design: &Design, options: &Options) -> Result<Vec<(Role, Place)>, Error> {
    if spec.r_bits() == 0 && design.places.contains_key(&Role::R) {
        refuse!("the rule {} has no random word; use --tie instead of --port r=…", spec.rule());
    }
    let is_needed = |role: &Role| match role {
        Role::X | Role::Y => true,
        Role::R => spec.r_bits() > 0,
        Role::Flags => !options.no_flags,
        Role::Clock => design.timing != Timing::Combinational,
        Role::Reset => design.places.contains_key(role),
        _ => design.timing == Timing::Handshake,
    };
    let place = |role: Role| match design.places.get(&role) {
        Some(place) => Some((role, place.clone()?)),
        None => Some((role, Place { port: role.name().to_owned(), slice: None })),
    };
    Ok(Role::ALL.into_iter().filter(is_needed).filter_map(place).collect())
}

/// The ports that a design would have if it had just what the settings mention.
fn assumed_ports(spec: &Spec, design: &Design, places: &[(Role, Place)]) -> Vec<Port> {
    let placed = places.iter().map(|(role, place)| {
        let direction = if role.is_input() { Direction::Input } else { Direction::Output };
        let width = place.slice.map_or(role.width(spec), |(high, _)| high + 1);
        let port = Port::new(&place.port, direction, width);
        if role.is_data() { Port { shape: Shape::Vector, ..port } } else { port }
    });
    let tied = design.ties.iter().map(|(name, tie)| Port::new(name, Direction::Input, tie.width()));
    let mut ports: Vec<Port> = Vec::new();
    for port in placed.chain(tied) {
        match ports.iter_mut().find(|known| known.name == port.name) {
            Some(known) if known.width < port.width => *known = port,
            Some(_) => {}
            None => ports.push(port),
        }
    }
    ports
}

fn no_such_port(design: &Design, ports: &[Port], name: &str, advice: &str) -> Error {
    let names: Vec<_> = ports.iter().map(|port| port.name.as_str()).collect();
    Error::Settings(format!(
        "`{}` has no port `{name}`; {advice}. Its ports are: {}",
        design.top,
        if names.is_empty() { "none".to_owned() } else { names.join(", ") }
    ))
}
