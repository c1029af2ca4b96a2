//! The checks that span several keys, made once as a draft becomes a spec.

use crate::{
    Align, Draft, Error, FlushAt, Format, Nan, Op, Overflow, RoundOn, Rule, Scaling, Spec,
    Specials, SrZero, Tininess, UnitKind, Word,
    lanes::{self, MAX_LANES, Wiring},
    options::{Bits, NanKey},
};

/// The widest sum that the datapath holds in full. That takes in a dot product of binary32 terms.
const MAX_SUM_BITS: i32 = 700;

impl Draft {
    /// Checks the keys together and fills in the defaults.
    pub fn finish(&self) -> Result<Spec, Error> {
        spec(self)
    }

    /// What a user should hear about keys that are valid, but may not do what was meant.
    pub fn notes(&self) -> Vec<&'static str> {
        let is_p3109_finite = self.to.is_some_and(|to| to.specials() == Specials::P3109Finite);
        let is_fixed = [self.to, self.via.flatten(), self.product.flatten()]
            .into_iter()
            .flatten()
            .all(Format::is_fixed);
        let speaks_of_subnormals = self.flush.unwrap_or_default().outputs()
            || self.align == Some(Align::Source)
            || self.tininess == Some(Tininess::After);
        let notes = [
            (
                is_fixed && speaks_of_subnormals,
                "a fixed-point result is never subnormal, so `flush: outputs`, `align` and \
                 `tininess` do nothing",
            ),
            (
                self.narrow_range == Some(true) && self.to.is_some_and(|to| !to.is_signed()),
                "`narrow-range` does nothing in an unsigned target, which has no negative code",
            ),
            (
                self.via.flatten().is_none() && self.via_rule.is_some_and(|rule| rule != Rule::Rne),
                "`via-rule` does nothing without `via`",
            ),
            (
                is_p3109_finite && self.overflow.is_none() && self.block.is_none(),
                "in this finite P3109 format, overflow gives max, as in interim report 4.0; the \
                 later draft D1 differs and gives NaN. Say `overflow: ieee` or `overflow: nan`",
            ),
            (
                self.flush_at == Some(FlushAt::Before) && !self.flush.unwrap_or_default().outputs(),
                "`flush-at: before` does nothing without `flush: outputs` or `flush: both`",
            ),
        ];
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }
}

fn spec(draft: &Draft) -> Result<Spec, Error> {
    let (op, target) = (draft.op.unwrap_or_default(), target(draft)?);
    let operands = operands(draft, op, target)?;
    let rule = draft.rule.unwrap_or_default();
    let nan = nan(draft, target)?;
    check_fixed_point_keys(draft, target)?;

    let lane_bits = draft.lane_bits.unwrap_or(target.width());
    if !(target.width()..=u32::BITS).contains(&lane_bits) {
        let cause =
            format!("lane-bits is {lane_bits}; for {target}, choose {} to 32", target.width());
        return Err(fault(draft, "lane-bits", cause));
    }
    let scaling = scaling(draft, op, operands[0], target)?;
    let lane_count = lane_count(draft, op, operands[0], scaling)?;
    let terms = terms(draft, op)?;
    let (via, window) = (draft.via.flatten(), draft.window.flatten());
    let is_integer_datapath = operands.iter().all(|format| format.is_fixed());
    let usual_round_on = if is_integer_datapath { RoundOn::Value } else { RoundOn::Magnitude };
    let mut spec = Spec {
        op,
        operands,
        via,
        via_rule: via.and(draft.via_rule).unwrap_or(Rule::Rne),
        window,
        terms,
        group: draft.group.unwrap_or(terms).min(terms),
        product: draft.product.flatten(),
        keep: draft.keep.flatten(),
        zero_exponent: window.and(draft.zero_exponent.flatten()),
        zeros: draft.zeros.unwrap_or_default(),
        block: draft.block,
        scaling,
        sr_zero: SrZero::Recipe,
        target,
        rule,
        bits: 0,
        round_on: draft.round_on.unwrap_or(usual_round_on),
        narrow_range: draft.narrow_range.unwrap_or_default(),
        overflow: overflow(draft, target)?,
        nan,
        flush: draft.flush.unwrap_or_default(),
        flush_at: draft.flush_at.unwrap_or_default(),
        align: Align::Target,
        tininess: draft.tininess.unwrap_or_default(),
        relu: draft.relu.unwrap_or_default(),
        operand_bits: 0,
        lane_bits,
        lanes: vec![Wiring::new(); lane_count],
    };
    check_sum(draft, &spec)?;
    // A deterministic rule takes no random word, so it ignores the keys that describe one. That
    // lets `--rule rne` override a profile.
    if rule.is_stochastic() {
        spec.bits = bits(draft, &spec)?;
        (spec.operand_bits, spec.lanes) = wiring(draft, spec.bits)?;
        if spec.word_count() > 1 && spec.is_wired() {
            let cause = format!(
                "this unit rounds {} times, and `r` holds those words side by side; leave `lanes` out",
                spec.word_count()
            );
            return Err(fault(draft, "lanes", cause));
        }
        spec.align = draft.align.unwrap_or_default();
        if spec.clears_scaled_zeros() {
            spec.sr_zero = draft.sr_zero.unwrap_or_default();
        }
    }
    Ok(spec.settled())
}

fn nan(draft: &Draft, target: Format) -> Result<Nan, Error> {
    let nan = match draft.nan {
        Some(NanKey::Given(nan)) => nan,
        Some(NanKey::Ones) => Nan::Code(target.magnitude_mask()),
        None => Nan::Canonical,
    };
    let cause = match nan {
        Nan::Code(code) if Word::from(code).bit_len() > target.width() => {
            format!("the NaN code {nan} is wider than {target}'s {} bits", target.width())
        }
        Nan::Signed | Nan::Payload if target.is_fixed() => format!(
            "{target} has no NaN to make `{nan}`; a NaN gives its greatest code, or one that you \
             name, as in `nan: 0x00`"
        ),
        _ => return Ok(nan),
    };
    Err(fault(draft, "nan", cause))
}

fn overflow(draft: &Draft, target: Format) -> Result<Overflow, Error> {
    let choices = target.overflow_choices();
    let usual = if draft.block.is_some() { Overflow::Saturate } else { choices[0] };
    let overflow = draft.overflow.unwrap_or(usual);
    if !choices.contains(&overflow) {
        let names: Vec<_> = choices.iter().map(|choice| choice.name()).collect();
        let cause =
            format!("{target} has no `overflow: {overflow}`; choose from {}", names.join(", "));
        return Err(fault(draft, "overflow", cause));
    }
    Ok(overflow)
}

/// Refuses what only fixed point can do, in a unit whose results are floating-point.
fn check_fixed_point_keys(draft: &Draft, target: Format) -> Result<(), Error> {
    let has_fixed_products = draft.product.flatten().is_some_and(Format::is_fixed);
    let (key, value) = match (draft.narrow_range, draft.round_on) {
        _ if target.is_fixed() => return Ok(()),
        (Some(true), _) => ("narrow-range", "true"),
        (_, Some(RoundOn::Value)) if !has_fixed_products => ("round-on", "value"),
        _ => return Ok(()),
    };
    let cause = format!("`{key}: {value}` is for a fixed-point target, and {target} is not one");
    Err(fault(draft, key, cause))
}

fn terms(draft: &Draft, op: Op) -> Result<u8, Error> {
    if op == Op::Dot && draft.terms.is_none() {
        let cause = "`op: dot` needs the number of its products; set `terms` (--terms) to 1 to 64";
        return Err(fault(draft, "op", cause.to_owned()));
    }
    Ok(draft.terms.unwrap_or(1))
}

/// Refuses a sum that its keys do not define, or that is too wide to build.
fn check_sum(draft: &Draft, spec: &Spec) -> Result<(), Error> {
    let sum_format = spec.via.unwrap_or(spec.target);
    let mut term_formats = match spec.product {
        Some(product) => [&[product], &spec.operands[2..]].concat(),
        None => spec.operands.clone(),
    };
    term_formats.extend((spec.group < spec.terms).then_some(sum_format));
    let fixed_term = term_formats.into_iter().find(|format| format.is_fixed());

    // An adder that keeps a sticky bit needs no more than the rounder looks at. These keep all.
    let wraps = spec.overflow == Overflow::Wrap && spec.op.is_sum();
    let is_exact_dot = spec.kind() == UnitKind::Dot && spec.window.is_none();
    let [top, least] = spec.exact_range();
    let lowest = if is_exact_dot { least } else { spec.target.least_exponent() };
    let sum_bits = top - lowest + 1;

    let (key, cause) = if let (Some(_), Some(format)) = (spec.window, fixed_term) {
        ("window", format!("a window starts at a term's exponent, and {format} has none"))
    } else if spec.keep.is_some() && sum_format.is_fixed() {
        ("keep", format!("`keep` cuts a normalised sum, and {sum_format} is not normalised"))
    } else if (is_exact_dot || wraps) && sum_bits > MAX_SUM_BITS {
        let cure = if is_exact_dot { "set `window`" } else { "let the result saturate" };
        let cause = format!(
            "the exact sum takes {sum_bits} bits, and the limit is {MAX_SUM_BITS}; choose formats \
             with fewer exponents, or {cure}"
        );
        ("op", cause)
    } else {
        return Ok(());
    };
    Err(fault(draft, key, cause))
}

fn fault(draft: &Draft, key: &str, cause: String) -> Error {
    match draft.places.get(key) {
        Some(place) => Error::new(cause).at(place),
        None => Error::new(cause),
    }
}

fn target(draft: &Draft) -> Result<Format, Error> {
    draft.to.ok_or_else(|| {
        let names: Vec<_> = Format::named().map(|format| format.to_string()).collect();
        let cause =
            format!("the spec has no target; set `to` (--to) to one of {}", names.join(", "));
        fault(draft, "to", cause)
    })
}

/// Each operand's format. A key that `op` has no use for is refused.
fn operands(draft: &Draft, op: Op, target: Format) -> Result<Vec<Format>, Error> {
    const FOR_DOT: &str = "it is for `op: dot`";
    let keys = [
        ("from", draft.from.is_some(), "`a` and `b` give its operands' formats"),
        ("a", draft.a.is_some(), "set `op`, or give the source as `from`"),
        ("b", draft.b.is_some(), "set `op`, or give the source as `from`"),
        ("c", draft.c.is_some(), "only `op: fma` and `op: dot` have a third operand"),
        ("window", draft.window.flatten().is_some(), "it is for an operation that adds"),
        ("product", draft.product.flatten().is_some(), "it is for `op: fma` and `op: dot`"),
        ("terms", draft.terms.is_some(), FOR_DOT),
        ("group", draft.group.is_some(), FOR_DOT),
        ("keep", draft.keep.flatten().is_some(), FOR_DOT),
        ("zero-exponent", draft.zero_exponent.flatten().is_some(), FOR_DOT),
        ("zeros", draft.zeros.is_some(), FOR_DOT),
    ];
    if let Some((key, _, hint)) = keys.iter().find(|(key, is_set, _)| *is_set && !op.takes(key)) {
        return Err(fault(draft, key, format!("`op: {op}` takes no `{key}`; {hint}")));
    }
    if op == Op::Convert {
        return Ok(vec![source(draft, target)?]);
    }
    let a = draft.a.unwrap_or(target);
    let b = draft.b.unwrap_or(if op == Op::Dot { a } else { target });
    let c = draft.c.unwrap_or(op.takes("c").then_some(target));
    if op == Op::Fma && c.is_none() {
        let cause = "an FMA needs its addend; for a product alone, set `op: mul`";
        return Err(fault(draft, "c", cause.to_owned()));
    }
    Ok([a, b].into_iter().chain(c).collect())
}

/// The scaling, if the unit has a scale.
fn scaling(
    draft: &Draft,
    op: Op,
    source: Format,
    target: Format,
) -> Result<Option<Scaling>, Error> {
    let Some(scaling) = draft.scaling.or(draft.block.map(|_| Scaling::default())) else {
        return Ok(None);
    };
    let (key, binary32) =
        (if draft.block.is_some() { "block" } else { "scaling" }, Format::BINARY32);
    let fits_binary32 = source.precision() <= binary32.precision()
        && source.max_exponent() <= binary32.max_exponent()
        && source.least_exponent() >= binary32.least_exponent();
    let (key, cause) = if op != Op::Convert {
        (key, format!("`op: {op}` takes no `{key}`; only a conversion has a scale"))
    } else if draft.via.flatten().is_some() {
        ("via", "a unit with a scale takes no `via`; each element is rounded once".to_owned())
    } else if draft.block.is_none() && scaling != Scaling::Given {
        ("scaling", format!("`scaling: {scaling}` needs a block; set `block` (--block) to 2 to 64"))
    } else if source.is_fixed() {
        ("from", format!("a unit with a scale takes floating-point elements, and not {source}"))
    } else if !target.is_fixed() && target.precision() >= source.precision() {
        let (from, to) = (source.precision(), target.precision());
        let cause = format!(
            "{source} to {target} does not narrow, as a unit with a scale must: the source has \
             {from} bits of precision and the target {to}"
        );
        ("to", cause)
    } else if scaling.is_recipe() && target != Format::E2M1 {
        ("scaling", format!("`scaling: {scaling}` is a recipe for NVFP4; set `to: e2m1`"))
    } else if scaling.is_recipe() && !fits_binary32 {
        ("from", format!("`scaling: {scaling}` computes in binary32, which does not hold {source}"))
    } else {
        return Ok(Some(scaling));
    };
    Err(fault(draft, key, cause))
}

/// How many lanes share one random operand.
fn lane_count(
    draft: &Draft,
    op: Op,
    source: Format,
    scaling: Option<Scaling>,
) -> Result<usize, Error> {
    let count = draft.lanes.as_ref().map_or(1, Vec::len);
    let is_stochastic = draft.rule.unwrap_or_default().is_stochastic();
    let cause = match draft.block.map(usize::from) {
        Some(_) if !is_stochastic => return Ok(1),
        Some(size) if count > size => format!("{count} lanes exceed a block of {size}; list fewer"),
        Some(_) => return Ok(count),
        None if count == 1 => return Ok(count),
        None if scaling.is_some() => {
            format!("{count} lanes that share a scale need `block: {count}`")
        }
        None if op != Op::Convert => format!("`op: {op}` has one lane; list only its wiring"),
        None if count > MAX_LANES => lanes::miscounted(count).to_string(),
        None if source.width() * count as u32 > Word::BITS => {
            format!("{count} lanes of {source} exceed 256 bits; list fewer")
        }
        None => return Ok(count),
    };
    Err(fault(draft, "lanes", cause))
}

fn source(draft: &Draft, target: Format) -> Result<Format, Error> {
    let source = draft.from.unwrap_or(Format::BINARY32);
    let are_apart = target.min_exponent() > source.max_exponent()
        || target.max_exponent() < source.min_exponent();
    if are_apart && !source.is_fixed() && !target.is_fixed() {
        let cause = format!("{target} and {source} share no normal values; choose another bias");
        return Err(fault(draft, "to", cause));
    }
    Ok(source)
}

fn bits(draft: &Draft, spec: &Spec) -> Result<u32, Error> {
    let wired = draft.lanes.as_ref().and_then(|lanes| lanes[0].listed_bits());
    let (word, bits) = match draft.bits.or(wired.map(Bits::Count)) {
        Some(Bits::Count(bits)) => return Ok(bits),
        Some(Bits::Full) => ("full", spec.full_bits()),
        None if spec.has_only_fixed_operands() => ("exact", spec.exact_bits()),
        None if spec.target.is_fixed() => {
            let cause = format!(
                "stochastic rounding from floating point to {} has no default r; set `bits` \
                 (--bits) to 1 to 256, as in `bits: 16`",
                spec.target
            );
            return Err(fault(draft, "to", cause));
        }
        None if spec.op.is_sum() => {
            let cause = format!(
                "a stochastic `op: {}` has no default r; set `bits` (--bits) to 1 to 256, as in \
                 `bits: 13`. Ideal SR would take {}",
                spec.op,
                spec.exact_bits()
            );
            return Err(fault(draft, "op", cause));
        }
        _ => ("exact", spec.exact_bits()),
    };
    if bits > Word::BITS {
        let cause = format!("`bits: {word}` comes to {bits} here; choose 1 to 256");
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
    let lanes: Vec<_> = lanes.iter().map(|lane| lane.wiring(bits)).collect();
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
    Ok((operand_bits, lanes))
}
