"""Bad input raises an error that gives the cause. Nothing is rounded or cut in silence."""

import re

import ml_dtypes
import numpy as np
import pytest

from sr_hw import Converter

E4M3 = Converter(to="e4m3", bits=16)
NEAREST = Converter(to="e4m3", rule="rne")
WIDE = Converter(to="e2m1", bits="full")
PACKED = Converter(profile="blackwell-e4m3x4")
FROM_BF16 = Converter(to="e4m3", from_="bf16")
ONES = np.ones(3, np.float32)


def wide_word_at_the_end():
    r = np.zeros((400, 400), np.uint32)
    r[399, 398] = 0x10000
    return E4M3.encode(np.ones((400, 400), np.float32).T, r)


WRONG_TYPES = {
    "float64, so it would be rounded twice": lambda: E4M3.encode(np.ones(3), 0),
    "pass x.astype(np.float32)": lambda: E4M3.round(np.array(1.0), seed=1),
    "first to binary32": lambda: E4M3.probability(np.ones(3)),
    "a value or a bit pattern": lambda: E4M3.round(3, 0),
    "a bit pattern as np.uint16": lambda: FROM_BF16.encode(np.uint32([1]), 0),
    "set from_='fp16'": lambda: E4M3.encode(ONES.astype(np.float16), 0),
    "set from_='bf16'": lambda: E4M3.encode(ONES.astype(ml_dtypes.bfloat16), 0),
    "x.astype(ml_dtypes.bfloat16)": lambda: FROM_BF16.encode(ONES, 0),
    "x is complex64": lambda: E4M3.encode(ONES.astype(np.complex64), 0),
    "x is object": lambda: E4M3.encode(None, 0),
    "r must be integers, not float32": lambda: E4M3.encode(ONES, ONES),
    "r must be integers, not float64": lambda: E4M3.encode(ONES, [1, 2, 0.5]),
    "y must be integers": lambda: E4M3.decode(ONES.astype(ml_dtypes.float8_e5m2)),
    "of 16 bits, or seed=": lambda: E4M3.encode(ONES),
    "needs r, a random operand of 16 bits": lambda: E4M3.convert(0),
    "give only one": lambda: E4M3.encode(ONES, 0, seed=0),
    "give seed= too": lambda: E4M3.encode(ONES, 0, first_index=1),
    "cannot be interpreted as an integer": lambda: E4M3.convert(1.0, 0),
    "`from` is given twice": lambda: Converter("e4m3", from_="fp16", **{"from": "bf16"}),
    "bits cannot be 1.5": lambda: Converter("e4m3", bits=1.5),
}

WRONG_VALUES = {
    "write np.float32(0.1)": lambda: E4M3.encode(0.1, 0),
    "x = 1e+39 is not a binary32 value": lambda: E4M3.encode([1.0, 1e39], 0),
    "x = 1.00390625 is not a bf16 value": lambda: FROM_BF16.encode(1.00390625, 0),
    "r = 0x10000 is wider than its 16 bits": lambda: E4M3.encode(1.0, 0x10000),
    "r[399, 398] = 0x10000 is wider": wide_word_at_the_end,
    "r[2] = 0x100000000 is wider": lambda: E4M3.encode(ONES, np.uint64([0, 1, 1 << 32])),
    "r[1] = 0x8000000000000000 is wider": lambda: E4M3.encode(ONES, [1, 1 << 63, -1]),
    "r[1] = -1 is negative": lambda: E4M3.encode(ONES, np.int16([0, -1, 0])),
    "r[0] = -1 is negative": lambda: E4M3.encode(ONES, [-1, 0, 0]),
    "r[2] = -4294967296 is negative": lambda: E4M3.encode(ONES, [0, 0, -(1 << 32)]),
    "r = -2 is negative": lambda: Converter("e4m3", bits=32).encode(ONES, np.int32(-2)),
    "wider than its 148 bits": lambda: WIDE.encode(ONES, 1 << 148),
    "wider than its 32 bits": lambda: PACKED.encode([1.0] * 4, 1 << 32),
    "r = 1, but a deterministic rule takes no random word": lambda: NEAREST.encode(ONES, 1),
    "r[0] = 2, but a deterministic rule": lambda: NEAREST.encode(ONES, np.uint8([2, 0, 0])),
    "r has the shape (2,), but x needs (3,)": lambda: E4M3.encode(ONES, [0, 1]),
    "r has the shape (2, 4), but x needs (2,)": lambda: PACKED.encode(
        np.ones((2, 4), np.float32), np.zeros((2, 4), int)
    ),
    "x.reshape(-1, 4)": lambda: PACKED.encode(ONES, seed=1),
    "x = 0x100000000 is wider than its 32 bits": lambda: E4M3.convert(1 << 32, 0),
    "x = -1 is negative": lambda: E4M3.convert(-1, 0),
    "r is wider than 256 bits": lambda: E4M3.explain(1.0, 1 << 256),
    "x has 3 values; one trace takes 1": lambda: E4M3.explain(ONES, 0),
    "seed = -1 is negative": lambda: E4M3.encode(ONES, seed=-1),
    "wider than its 64 bits": lambda: E4M3.encode(ONES, seed=1 << 64),
    "y = 0x10 is wider than its 4 bits": lambda: WIDE.decode(16),
    "y[0] = -1 is negative": lambda: E4M3.decode([-1]),
    "which no float holds": lambda: Converter("binary16p1se").decode(1),
    "binary8p3se has no dtype": lambda: Converter("binary8p3se").dtype,
    "no target": Converter,
    "unknown format `e9`": lambda: Converter("e9"),
    "unknown key `bitz`": lambda: Converter("e4m3", bitz=3),
    "1 to 256": lambda: Converter("e4m3", bits=0),
    "unknown profile `hopper`": lambda: Converter(profile="hopper"),
    "missing.yaml: cannot read": lambda: Converter(spec="missing.yaml"),
}


@pytest.mark.parametrize("message", WRONG_TYPES)
def test_wrong_type(message):
    with pytest.raises(TypeError, match=re.escape(message)):
        WRONG_TYPES[message]()


@pytest.mark.parametrize("message", WRONG_VALUES)
def test_wrong_value(message):
    with pytest.raises(ValueError, match=re.escape(message)):
        WRONG_VALUES[message]()
