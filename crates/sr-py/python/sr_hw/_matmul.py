"""A matrix product through a dot product's unit."""

import functools
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _inputs
from ._dtypes import unsigned
from ._native import Model
from ._unit import Unit, elements


def matmul(
    model: Model,
    unit: Unit,
    operands: tuple[ArrayLike, ArrayLike, ArrayLike | None],
    seed: int | None,
    first_index: int,
    threads: int | None,
) -> NDArray[Any]:
    """The codes of `Converter.matmul`."""
    chain = unit.chain
    if unit.is_stochastic and seed is None:
        raise TypeError("this rule needs seed=, from which matmul draws its random words")
    if threads is not None and operator.index(threads) < 1:
        raise ValueError(f"threads = {threads}; choose 1 or more, or None for every core")
    if operands[2] is not None and len(unit.operands) < 3:
        raise TypeError("this unit has no c; leave it out")
    given = [*operands[:2], *([] if operands[2] is None else [operands[2]])]
    a, b, *addend = map(functools.partial(_inputs.codes, model), unit.operands, given)
    if a.ndim == 0 or b.ndim not in (1, 2) or a.shape[-1] != len(b):
        raise ValueError(
            f"a has the shape {a.shape} and b {b.shape}; give (..., K) and (K, N), or (K,) for b"
        )
    shape = (*a.shape[:-1], *b.shape[1:])
    try:
        arrays = [a, b, *(np.broadcast_to(c, shape) for c in addend)]
    except ValueError:
        raise ValueError(f"c has the shape {addend[0].shape}, but a @ b has {shape}") from None

    y = np.empty(shape, unsigned(model.target_bits))
    chain.matmul(
        (int(np.prod(a.shape[:-1])), len(b), int(np.prod(b.shape[1:]))),
        [elements(field, array) for field, array in zip(unit.operands, arrays, strict=False)],
        unit.seeding(None, seed, first_index),
        threads,
        ("y", y.reshape(-1).view(np.uint8), y.itemsize),
    )
    return y
