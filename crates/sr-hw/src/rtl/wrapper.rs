//! The top module of an instruction or a block: an instance for each lane, and their wiring.

use std::{collections::VecDeque, ops::Range};

use sr_spec::{Field, Flags, Scaling, Spec};

use super::module::{span, unread_parts, unused};
use crate::{
    backends::expression::part,
    plan::{FrontEnd, Plan},
};

pub(super) fn body(spec: &Spec, plan: Option<Plan>, name: &str) -> Vec<String> {
    let (signature, code_bits, lanes) =
        (spec.signature(), spec.target().width(), 0..spec.lane_count());
    let mut lines = match spec.scaling() {
        None | Some(Scaling::Given) => Vec::new(),
        Some(scaling) => scale(&signature[0], scaling, name),
    };
    for lane in lanes.clone() {
        let y_low = lane as u32 * spec.lane_bits();
        let y = |bits: Range<u32>| part("y", spec.y_bits(), &bits);
        lines.push(format!("\n  wire [{}:0] flags_{lane};", Flags::WIDTH - 1));
        lines.push(format!("  {name}_lane lane_{lane} ("));
        for field in &signature.fields()[..spec.operands().len()] {
            // A lone lane takes all of each operand, even a dot product's many terms.
            let bits = if lanes.len() > 1 { lane_of(field, lane) } else { field.name().to_owned() };
            lines.push(format!("      .{}({bits}),", field.name()));
        }
        if let Some(Plan { front: FrontEnd::Element(element), .. }) = plan {
            let port = element.shared_port().name;
            lines.push(format!("      .{port}({port}),"));
        }
        if spec.bits() > 0 {
            let wiring = wiring(spec, lane);
            let runs = wiring.chunk_by(|low, high| low + 1 == *high).rev();
            let runs: Vec<_> = runs.map(|run| part("r", spec.r_bits(), &span(run))).collect();
            lines.push(format!("      .r({{{}}}),", runs.join(", ")));
        }
        lines.push(format!(
            "      .y({}),\n      .flags(flags_{lane})\n  );",
            y(y_low..y_low + code_bits)
        ));
        if spec.lane_bits() > code_bits {
            let padding = y_low + code_bits..y_low + spec.lane_bits();
            lines.push(format!("  assign {} = {}'d0;", y(padding.clone()), padding.len()));
        }
    }
    let flags: Vec<_> = lanes.clone().map(|lane| format!("flags_{lane}")).collect();
    let flags: Vec<_> = flags.chunks(8).map(|line| line.join(" | ")).collect();
    lines.push(format!("\n  assign flags = {};", flags.join("\n      | ")));
    let read: Vec<_> = lanes.flat_map(|lane| wiring(spec, lane)).collect();
    lines.extend(unused(unread_parts("r", spec.r_bits(), |bit| read.contains(&bit)).into_iter()));
    lines
}

/// A tree of comparators over the elements of `x`, and the scaler at its root.
fn scale(x: &Field, scaling: Scaling, name: &str) -> Vec<String> {
    let mut lines = vec!["\n  // ---- the greatest magnitude ----".to_owned()];
    let mut leaves: VecDeque<_> = (0..x.lanes()).map(|lane| lane_of(x, lane)).collect();
    for node in 0..x.lanes() - 1 {
        let [a, b] = [(); 2].map(|()| leaves.pop_front().expect("each node leaves one fewer"));
        let larger =
            if leaves.is_empty() { "maximum".to_owned() } else { format!("larger_{node}") };
        lines.push(format!("  wire [{}:0] {larger};", x.lane_bits() - 1));
        lines
            .push(format!("  {name}_larger compare_{node} (.a({a}), .b({b}), .larger({larger}));"));
        leaves.push_back(larger);
    }
    lines.push("\n  // ---- the scale ----".to_owned());
    let mut ports = ".maximum(maximum), .scale(scale)".to_owned();
    if scaling.is_recipe() {
        lines.push("  wire [31:0] factor;".to_owned());
        ports += ", .amax(amax), .factor(factor)";
    }
    lines.push(format!("  {name}_scaler scaler ({ports});"));
    lines
}

fn lane_of(field: &Field, lane: usize) -> String {
    let low = lane as u32 * field.lane_bits();
    part(field.name(), field.bits(), &(low..low + field.lane_bits()))
}

/// For each bit of a lane's word, the bit of `r` that drives it.
fn wiring(spec: &Spec, lane: usize) -> Vec<u32> {
    spec.wiring(lane)
        .iter()
        .map(|bit| spec.operand_of(lane) as u32 * spec.operand_bits() + bit)
        .collect()
}
