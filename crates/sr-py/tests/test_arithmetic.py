"""Operations, wide and narrow sources and their formats, against NumPy and gfloat."""

import operator
import pickle
from fractions import Fraction

import gfloat
import ml_dtypes
import numpy as np
import pytest
from gfloat import formats

from sr_hw import Converter, Flags

OPERATIONS = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
RULES = {"sr": "StochasticFastest", "sr-b": "StochasticFast", "sr-c": "Stochastic"}
E4M3 = ml_dtypes.float8_e4m3fn
ADDER = Converter("fp16", op="add", bits=4)


def any_codes(dtype, seed, count=20_000):
    """Every kind of value, NaN and infinity too."""
    bits = np.dtype(f"u{np.dtype(dtype).itemsize}")
    return (
        np.random.default_rng(seed).integers(np.iinfo(bits).max, size=count, dtype=bits).view(dtype)
    )


def assert_same(found, wanted):
    np.testing.assert_array_equal(found, wanted)
    numbers = ~np.isnan(wanted)
    np.testing.assert_array_equal(np.signbit(found[numbers]), np.signbit(wanted[numbers]))


@pytest.mark.parametrize("op", OPERATIONS)
@pytest.mark.parametrize(("to", "dtype"), [("fp16", np.float16), ("binary32", np.float32)])
def test_nearest_is_numpys_arithmetic(op, to, dtype):
    unit, a, b = Converter(to, op=op, rule="rne"), any_codes(dtype, 1), any_codes(dtype, 2)
    with np.errstate(all="ignore"):
        assert_same(unit.encode(a, b).view(unit.dtype), OPERATIONS[op](a, b))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("op", [*OPERATIONS, "fma"])
def test_stochastic_rules_are_gfloats_on_the_exact_result(op, rule):
    """binary64 holds each of these results exactly."""
    keys = {"a": "e4m3", "b": "e4m3"} if op == "fma" else {}
    dtypes = [E4M3, E4M3, np.float16] if op == "fma" else [np.float16] * 2
    operands = [any_codes(dtype, seed) for seed, dtype in enumerate(dtypes)]
    r = np.random.default_rng(9).integers(1 << 9, size=operands[0].size)
    with np.errstate(all="ignore"):
        wide = [operand.astype(np.float64) for operand in operands]
        exact = wide[0] * wide[1] + wide[2] if op == "fma" else OPERATIONS[op](*wide)
        mode = gfloat.RoundMode[RULES[rule]]
        wanted = gfloat.round_ndarray(formats.format_info_binary16, exact, mode, False, r, 9)
    assert_same(Converter("fp16", op=op, rule=rule, bits=9, **keys).round(*operands, r), wanted)


@pytest.mark.parametrize(
    ("source", "to", "dtype"),
    [
        ("binary64", "binary32", np.float32),
        ("binary64", "fp16", np.float16),
        ("binary32", "e3m4", ml_dtypes.float8_e3m4),
        ("e4m3", "e5m2", ml_dtypes.float8_e5m2),
    ],
)
def test_sources_and_targets_are_numpys_casts(source, to, dtype):
    rng = np.random.default_rng(3)
    x = np.append(rng.normal(size=9999) * 2.0 ** rng.integers(-30, 8, 9999), [np.inf, -0.0, np.nan])
    converter = Converter(to, from_=source, rule="rne")
    with np.errstate(all="ignore"):
        x = x.astype({"binary64": np.float64, "binary32": np.float32, "e4m3": E4M3}[source])
        wanted = (x.astype(np.float32) if source == "e4m3" else x).astype(dtype)
    assert converter.dtype == dtype
    assert_same(converter.round(x), wanted.astype(np.float32))


def test_via_rounds_twice():
    a, b = any_codes(np.float16, 4), any_codes(np.float16, 5)
    with np.errstate(all="ignore"):
        between = a.astype(np.float32) + b.astype(np.float32)
    found = Converter("fp16", op="add", via="binary32", bits=13).round(a, b, seed=6)
    assert_same(found, Converter("fp16", bits=13).round(between, seed=6))


@pytest.mark.parametrize("to", ["fp16", "bf16", "tf32", "e2m1", "e4m3fnuz", "binary8p3ue"])
def test_any_float_that_the_format_holds_is_an_operand(to):
    unit = Converter(to, op="mul", rule="rne")
    codes = np.arange(1 << unit.y_bits, dtype=np.min_scalar_type((1 << unit.y_bits) - 1))[
        :: 1 + unit.y_bits // 8 * 2
    ]
    values = unit.decode(codes)
    assert_same(unit.round(values, 1.0), values)
    assert_same(unit.round(codes, 1.0), values)
    numbers = np.unique(values[np.isfinite(values)]).astype(np.float64)
    for outside in (numbers[-1] * (1 + 2**-30), numbers[-1] * 4, 2.0**-1070):
        with pytest.raises(ValueError, match=f"b = .* is not a {to} value"):
            unit.round(1.0, outside)


def test_one_vector_of_an_adder():
    """In 1 - 2**-24, the bits that fall below the word still borrow from it."""
    assert ADDER.convert(0x3C00, 0x8001, 0) == (0x3BFF, Flags.INEXACT)
    assert ADDER.ports(r=1, b=0x8001, a=0x3C00) == {"y": 0x3C00, "flags": 1}
    assert ADDER.threshold(1.0, -(2.0**-24)) == 1
    assert ADDER.probability(1.0, [-(2.0**-24), 1.0]).tolist() == [Fraction(15, 16), 0]
    assert ADDER.explain(1.0, -(2.0**-24), 0) == ADDER.explain(0x3C00, 0x8001, 0)
    assert pickle.loads(pickle.dumps(ADDER)) == ADDER
    assert "module sr_add" in ADDER.rtl()


@pytest.mark.parametrize("rule", ["sr", "rne"])
def test_a_suite_has_the_units_fields(rule):
    adder = Converter("e4m3", op="add", bits=4, rule=rule)
    vectors = list(adder.suite("random", count=100))
    assert len(vectors) == 100
    assert vectors[0]._fields == ("a", "b", "r", "y", "flags")
    for a, b, r, y, flags in vectors:
        assert adder.convert(a, b, r) == (y, flags)


def test_a_probability_is_exact_beyond_a_floats_precision():
    adder = Converter("bf16", op="sub", bits=100, rule="sr-compare")
    assert adder.probability(1.0, 2.0**-90) == 1 - Fraction(1, 2**82)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (TypeError, "b is missing; the inputs are a, b, r", lambda: ADDER.round(1.0, seed=0)),
        (TypeError, "this rule needs r", lambda: ADDER.round(1.0, 1.0)),
        (TypeError, "b is int64, which could be a value", lambda: ADDER.round(1.0, 1, 0)),
        (TypeError, "takes no r", lambda: ADDER.threshold(1.0, 1.0, 0)),
        (ValueError, "write np.float16", lambda: ADDER.round(np.float32([0.1]), 1.0, 0)),
        (ValueError, "b has the shape", lambda: ADDER.round([1.0] * 2, [1.0] * 3, 0)),
        (ValueError, "a = 0x10000 is wider", lambda: ADDER.convert(1 << 16, 0, 0)),
        (ValueError, "4 bits", lambda: Converter("e2m1", op="mul").round(np.uint8(16), 1.0, 0)),
        (ValueError, "no default r", lambda: Converter("fp16", op="add")),
    ],
)
def test_a_wrong_call_is_refused(error, message, call):
    with pytest.raises(error, match=message):
        call()
