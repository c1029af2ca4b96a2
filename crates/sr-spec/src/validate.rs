//! The checks that span several keys, made once as a draft becomes a spec.

use crate::{
    Align, Draft, Error, Format, Nan, Spec, Word,
    lanes::Wiring,
    options::Bits,
    spec::{exact_bits, full_bits},
};

const SOURCES: [Format; 3] = [Format::BINARY32, Format::FP16, Format::BF16];

pub(crate) fn spec(draft: &Draft) -> Result<Spec, Error> {
    let (source, target) = formats(draft)?;
    let rule = draft.rule.unwrap_or_default();
    let nan = draft.nan.unwrap_or_default();
    if let Nan::Code(code) = nan
        && Word::from(code).bit_len() > target.width()
    {
        let cause = format!("the NaN code {nan} is wider than {target}'s {} bits", target.width());
        return Err(fault(draft, "nan", cause));
    }

    // A deterministic rule takes no random word, so it ignores the keys that describe one. That
    // lets `--rule rne` override a profile.
    let (bits, operand_bits, lanes, align) = if rule.is_stochastic() {
        let bits = bits(draft, source, target)?;
        let (operand_bits, lanes) = wiring(draft, bits)?;
        (bits, operand_bits, lanes, draft.align.unwrap_or_default())
    } else {
        (0, 0, vec![Wiring::new(); draft.lanes.as_ref().map_or(1, Vec::len)], Align::Target)
    };

    let lane_bits = draft.lane_bits.unwrap_or(target.width());
    if !(target.width()..=u32::BITS).contains(&lane_bits) {
        let cause =
            format!("lane-bits is {lane_bits}; for {target}, choose {} to 32", target.width());
        return Err(fault(draft, "lane-bits", cause));
    }
    Ok(Spec {
        source,
        target,
        rule,
        bits,
        overflow: draft.overflow.unwrap_or_default(),
        nan,
        flush: draft.flush.unwrap_or_default(),
        align,
        tininess: draft.tininess.unwrap_or_default(),
        relu: draft.relu.unwrap_or_default(),
        operand_bits,
        lane_bits,
        lanes,
    })
}

fn fault(draft: &Draft, key: &str, cause: String) -> Error {
    match draft.places.get(key) {
        Some(place) => Error::new(cause).at(place),
        None => Error::new(cause),
    }
}

fn formats(draft: &Draft) -> Result<(Format, Format), Error> {
    let Some(target) = draft.to else {
        let names = Format::named().filter(|&format| format != Format::BINARY32);
        let names: Vec<_> = names.map(|format| format.to_string()).collect();
        let cause =
            format!("the spec has no target; set `to` (--to) to one of {}", names.join(", "));
        return Err(fault(draft, "to", cause));
    };
    let source = draft.from.unwrap_or(Format::BINARY32);
    if !SOURCES.contains(&source) {
        let cause =
            format!("{source} cannot be a source; choose `from` among binary32, fp16, bf16");
        return Err(fault(draft, "from", cause));
    }
    if target.precision() >= source.precision() {
        let (from, to) = (source.precision(), target.precision());
        let cause = format!(
            "{source} to {target} does not narrow: the source has {from} bits of precision and the \
             target {to}; choose a target with fewer"
        );
        return Err(fault(draft, "to", cause));
    }
    if target.min_exponent() > source.max_exponent()
        || target.max_exponent() < source.min_exponent()
    {
        let cause = format!("{target} and {source} share no normal values; choose another bias");
        return Err(fault(draft, "to", cause));
    }
    Ok((source, target))
}

fn bits(draft: &Draft, source: Format, target: Format) -> Result<u32, Error> {
    let wired = draft.lanes.as_ref().map(|lanes| lanes[0].len() as u32).filter(|&bits| bits > 0);
    let bits = match draft.bits.or(wired.map(Bits::Count)).unwrap_or(Bits::Exact) {
        Bits::Exact => exact_bits(source, target),
        Bits::Full => full_bits(source, target),
        Bits::Count(bits) => bits,
    };
    if bits > Word::BITS {
        let cause = format!("`bits: full` comes to {bits} here; choose 1 to 256");
        return Err(fault(draft, "bits", cause));
    }
    Ok(bits)
}

/// The operand's width, and each lane's wiring.
fn wiring(draft: &Draft, bits: u32) -> Result<(u32, Vec<Wiring>), Error> {
    let Some(lanes) = &draft.lanes else {
        if let Some(operand_bits) = draft.operand_bits.filter(|&width| width != bits) {
            let cause = format!(
                "operand-bits is {operand_bits} but r is {bits}; say which bits are used, as in \
                 lanes: [\"r[{}:0]\"]",
                bits - 1
            );
            return Err(fault(draft, "operand-bits", cause));
        }
        return Ok((bits, vec![(0..bits).collect()]));
    };
    if let Some(index) = lanes.iter().position(|lane| lane.len() != bits as usize) {
        let cause = format!(
            "lane {index} is wired to {} random bits but r is {bits}; change `bits` and `lanes` together",
            lanes[index].len()
        );
        return Err(fault(draft, "lanes", cause));
    }
    let needed = lanes.iter().flatten().max().map_or(0, |top| top + 1);
    let operand_bits = draft.operand_bits.unwrap_or(needed);
    if operand_bits < needed {
        let cause = format!("a lane uses r[{}], but operand-bits is {operand_bits}", needed - 1);
        return Err(fault(draft, "lanes", cause));
    }
    Ok((operand_bits, lanes.clone()))
}
