"""Reads a block quantiser that returns only values: each element's code times its block's scale."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native, _results
from ._dtypes import unsigned
from ._records import Field
from ._results import Result
from ._unit import Unit
from ._values import decoder

# The scale rules that take the same operands.
_RULES = (("floor", "ceil", "even", "rceil"), ("te", "torchao", "modelopt"))

# How far a product of a recipe may lie from the exact one, as a share of it. A library may round
# more than once, in the dtype that it returns.
_SLACK = {"float64": 2.0**-21, "float32": 2.0**-21, "float16": 2.0**-9, "bfloat16": 2.0**-6}


@dataclasses.dataclass(frozen=True)
class Blocks:
    """The codes and scales behind a function's values."""

    results: list[Result]
    rule: str
    is_readable: NDArray[np.bool_]
    """For each block, whether its values can tell its codes. Under a scale of zero they cannot."""


def is_values_alone(returned: object, outputs: Sequence[Field]) -> bool:
    """Whether a function of a unit that finds a scale has returned one array, of floats."""
    if not any(field.role == "scale" for field in outputs) or not hasattr(returned, "dtype"):
        return False
    return _results.array_and_dtype(outputs[0], returned)[1] in _SLACK


def read(
    model: _native.Model, vectors: _native.Trial, returned: object, rule: str | None = None
) -> Blocks:
    """Divides the values by the scales of `rule`.

    By default that is the spec's own rule, unless another leaves under half as many elements that
    are no neighbour of their input. The verdict then names that rule.
    """
    own = dict(model.entries)["scaling"]
    rules = [rule] if rule else [own, *(r for kin in _RULES if own in kin for r in kin if r != own)]
    best: tuple[int, Blocks] | None = None
    for misses, blocks in _readings(model, vectors, returned, rules):
        if best is None or 2 * misses < best[0]:
            best = misses, blocks
        if best[0] == 0:
            break
    assert best is not None
    return best[1]


def _readings(
    model: _native.Model, vectors: _native.Trial, returned: object, rules: Sequence[str]
) -> Iterator[tuple[int, Blocks]]:
    unit = Unit(model)
    y, scale = unit.outputs[:2]
    array, dtype = _results.array_and_dtype(y, returned)
    _results.check_shape(y, array.shape, len(vectors))
    values = _results.as_float64(array, dtype)
    operands = [_arguments.codes(vectors, f).astype(unsigned(f.lane_bits)) for f in unit.operands]
    keys = [entry for entry in model.entries if entry[0] not in ("scaling", "rule", "sr-zero")]

    for rule in rules:
        # Whatever the word, an element is one of the results of rounding down and of rounding up.
        down, up = (
            Unit(_native.Model(None, None, [*keys, ("scaling", rule), ("rule", way)])).evaluate(
                [*operands, None], None
            )
            for way in ("rdn", "rup")
        )
        scales = down["scale"].astype(np.uint32)
        units = vectors.units(rule, scales)[:, np.newaxis]
        ends = [down["y"].astype(np.int64), up["y"].astype(np.int64)]
        codes, is_readable = _codes(model, y, values, dtype, units, ends, scale.format is not None)
        misses = int(((codes != ends[0]) & (codes != ends[1]))[is_readable].sum())
        results = [
            Result(y, codes, values.view(np.uint64), "float64", True),
            Result(scale, scales.astype(np.int64)[:, np.newaxis], scales[:, np.newaxis], "", False),
        ]
        yield misses, Blocks(results, rule, is_readable)


def _codes(
    model: _native.Model,
    y: Field,
    values: NDArray[np.float64],
    dtype: str,
    units: NDArray[np.float64],
    ends: Sequence[NDArray[np.int64]],
    is_recipe: bool,
) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The code of each element, or -1; and for each block, whether its values can tell."""
    decode = decoder(model)
    with np.errstate(all="ignore"):
        quotients: NDArray[Any] = values / units
        if is_recipe:
            # E2M1 has only multiples of a half.
            nearest = np.copysign(np.round(2 * quotients) / 2, quotients)
            is_near = np.abs(quotients - nearest) <= _SLACK[dtype] * np.abs(nearest)
            quotients = np.where(is_near, nearest, quotients)
        # A right result must survive its product: neither overflow the dtype nor lose bits in it.
        is_readable = units[:, 0] != 0
        least, most = _results.RANGES[dtype]
        for end in ends:
            products = np.abs(decode(end) * units)
            floor = least / _SLACK[dtype] if is_recipe else 0
            is_lost = (products > most) | ((products > 0) & (products < floor))
            if not is_recipe:
                is_lost |= (
                    np.isfinite(products) & (products < 2**53 * least) & (products % least != 0)
                )
            is_readable &= ~is_lost.any(axis=1)
    bits = np.ascontiguousarray(quotients).view(np.uint64).ravel()
    codes = _native.recode(bits, "binary64", y.format, False).reshape(values.shape)
    # Beside a NaN scale every code is 0, and stands for a NaN.
    return np.where(np.isnan(units), np.where(np.isnan(values), 0, -1), codes), is_readable
