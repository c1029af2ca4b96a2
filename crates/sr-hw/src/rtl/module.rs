//! One module: its ports, and a circuit's wires.

use std::ops::Range;

use sr_spec::{Role, Spec};

use crate::{
    backends::{expression::part, netlist},
    circuit::Circuit,
};

pub(super) struct Port {
    is_input: bool,
    name: String,
    width: u32,
    meaning: String,
}

/// A port for each field of the signature.
pub(super) fn ports(spec: &Spec) -> Vec<Port> {
    let signature = spec.signature();
    let ports = signature.fields().iter().map(|field| {
        let lanes = if field.lanes() > 1 { ", lane 0 lowest" } else { "" };
        let meaning = match (field.role(), field.format()) {
            (Role::Flags, _) => "{invalid, 1'b0, overflow, underflow, inexact}".to_owned(),
            (_, Some(format)) => format!("{format}{lanes}"),
            (Role::Scale, _) => "e8m0".to_owned(),
            _ if spec.word_count() > 1 => {
                format!("a word for each of {} roundings, the first lowest", field.lanes())
            }
            _ if spec.is_plain() => "the random word".to_owned(),
            _ if field.lanes() > 1 => {
                format!("{} random operands, the first lowest", field.lanes())
            }
            _ => "the random operand".to_owned(),
        };
        Port {
            is_input: field.is_input(),
            name: field.name().to_owned(),
            width: field.bits(),
            meaning,
        }
    });
    ports.collect()
}

pub(super) fn module(name: &str, ports: &[Port], body: Vec<String>) -> Vec<String> {
    let mut lines = vec![format!("module {name} (")];
    for (index, port) in ports.iter().enumerate() {
        let line = format!(
            "    {} wire {:<7} {:<6} // {}",
            if port.is_input { "input " } else { "output" },
            format!("[{}:0]", port.width - 1),
            format!("{}{}", port.name, if index + 1 < ports.len() { "," } else { "" }),
            port.meaning,
        );
        lines.push(line.trim_end_matches([' ', '/']).to_owned());
    }
    lines.push(");".to_owned());
    lines.extend(body);
    lines.push("endmodule".to_owned());
    lines
}

/// A module whose ports are those of `circuit`.
pub(super) fn inner(name: &str, circuit: &impl Circuit) -> Vec<String> {
    let nets = netlist::nets(circuit).into_iter();
    let ports = nets.filter(|net| net.width > 0 && (net.driver.is_none() || net.is_output));
    let ports = ports.map(|net| Port {
        is_input: !net.is_output,
        name: net.name,
        width: net.width,
        meaning: net.meaning.to_owned(),
    });
    module(name, &ports.collect::<Vec<_>>(), body(circuit))
}

pub(super) fn body(circuit: &impl Circuit) -> Vec<String> {
    let nets = netlist::nets(circuit);
    let mut lines = Vec::new();
    let mut stage = "";
    for net in &nets {
        let Some(driver) = &net.driver else { continue };
        if net.stage != stage {
            stage = net.stage;
            lines.push(format!("\n  // ---- {stage} ----"));
        }
        let declaration = match net.width {
            _ if net.is_output => "assign".to_owned(),
            1 => "wire".to_owned(),
            width => format!("wire [{}:0]", width - 1),
        };
        lines.push(format!("  {declaration} {} = {driver};  // {}", net.name, net.meaning));
    }

    let mut reads = vec![Vec::new(); nets.len()];
    for read in nets.iter().flat_map(|net| &net.reads) {
        reads[read.wire].push(read.bits.clone());
    }
    let inner = nets.iter().enumerate().filter(|(_, net)| !net.is_output);
    lines.extend(unused(inner.flat_map(|(wire, net)| {
        let is_read = |bit| reads[wire].iter().any(|bits| bits.contains(&bit));
        unread_parts(&net.name, net.width, is_read)
    })));
    lines
}

/// The range that a run of rising neighbours covers.
pub(super) fn span(run: &[u32]) -> Range<u32> {
    run[0]..run[0] + run.len() as u32
}

pub(super) fn unread_parts(name: &str, width: u32, is_read: impl Fn(u32) -> bool) -> Vec<String> {
    let unread: Vec<u32> = (0..width).filter(|&bit| !is_read(bit)).collect();
    unread.chunk_by(|low, high| low + 1 == *high).map(|run| part(name, width, &span(run))).collect()
}

/// Linters know a wire named `unused` as the place for bits that are dropped on purpose.
pub(super) fn unused(parts: impl Iterator<Item = String>) -> Option<String> {
    let parts: Vec<_> = parts.collect();
    (!parts.is_empty()).then(|| {
        format!("\n  wire unused = &{{1'b0, {}}};  // dropped on purpose", parts.join(", "))
    })
}
