//! GHDL.

use std::{path::Path, time::Duration};

use crate::{
    Design, Error,
    binding::{Direction, Port, Shape},
    design::Constant,
    process::Step,
};

/// The last two flags admit the older habits that commercial tools accept.
fn ghdl(command: &'static str) -> Step {
    Step::new("ghdl").flags(command).flags("--std=08 -frelaxed -fsynopsys")
}

/// Analyses `files` in their order, into an empty library. `ghdl -m` would choose an order of its
/// own, and with it another of an entity's architectures.
pub(crate) fn analyse(files: &[String]) -> [Step; 2] {
    [ghdl("--remove"), ghdl("-a").flags("-Werror=library").args(files)]
}

pub(super) fn build(files: &[String]) -> Vec<Step> {
    let [clear, analyse] = analyse(files);
    vec![clear, analyse.flags("sr_testbench.vhd"), ghdl("-e").flags("sr_testbench")]
}

/// numeric_std would warn of every undefined value before the first vector.
pub(super) fn run(waves: bool) -> Step {
    ghdl("-r")
        .flags("sr_testbench -glog=results.log --ieee-asserts=disable")
        .args(waves.then_some("--vcd=waves.vcd"))
}

/// One dump gives the ports' directions, and another their types.
pub(super) fn ports(design: &Design, folder: &Path, limit: Duration) -> Result<Vec<Port>, Error> {
    for step in analyse(&design.sources.files) {
        step.run(folder, limit)?;
    }
    ghdl("-e").args([&design.top]).run(folder, limit)?;
    let generics = design.parameters.iter().map(|(name, value)| match value {
        Constant::Name(text) | Constant::Text(text) => format!("-g{name}={text}"),
        Constant::Number { value, width: Some(width @ 2..) } => {
            format!("-g{name}={value:0width$b}", width = *width as usize)
        }
        _ => format!("-g{name}={}", value.vhdl()),
    });
    let dump = ghdl("-r")
        .args([&design.top])
        .args(generics)
        .flags("--disp-tree=port --dump-rti --stop-time=0ns --assert-level=none")
        .run(folder, limit)?;
    let top_level = dump.lines().filter_map(|line| line.strip_prefix("+-")?.split_once(" [port "));
    let ports = top_level.map(|(name, mode)| {
        let port = port(name, Direction::from_word(mode.trim_end_matches(']')), &dump);
        port.ok_or_else(|| Error::unexpected("ghdl", format_args!("no type for port {name}")))
    });
    ports.collect()
}

/// Reads `ghdl_rtik_port, D=1, sloc=2:46; x: std_ulogic_vector (3 downto 0) := "UUUU"`. The top
/// entity's ports come first.
fn port(name: &str, direction: Direction, dump: &str) -> Option<Port> {
    let label = format!("; {name}: ");
    let mut lines = dump.lines().filter(|line| line.contains("ghdl_rtik_port"));
    let (kind, value) = lines.find_map(|line| line.split_once(&label))?.1.split_once(" := ")?;
    let (shape, width) = match value.strip_prefix('"').and_then(|bits| bits.strip_suffix('"')) {
        Some(bits) if kind.contains("unsigned") => (Shape::Unsigned, bits.len()),
        Some(bits) if kind.contains("signed") => (Shape::Signed, bits.len()),
        Some(bits) => (Shape::Vector, bits.len()),
        None if value.starts_with('\'') => (Shape::Bit, 1),
        None => (Shape::Other, 1),
    };
    // An input that starts defined may have a default. If it has none, GHDL will object.
    let is_optional = direction == Direction::Input && !value.contains('U');
    let direction = if is_optional { Direction::OptionalInput } else { direction };
    Some(Port { name: name.to_owned(), direction, width: width.try_into().ok()?, shape })
}
