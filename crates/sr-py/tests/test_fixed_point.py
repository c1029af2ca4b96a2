"""Integers and fixed point, against plain integer arithmetic, APyTypes and gfloat."""

import re
from fractions import Fraction

import gfloat
import numpy as np
import pytest
from apytypes import APyFixedArray, OverflowMode, QuantizationMode
from gfloat import formats

import sr_hw
from sr_hw import Converter, Flags

NARROWING = Converter(from_="sfix32_En15", to="sfix16_En7")
INT8 = Converter(to="int8", bits=16)
APYTYPES_RULES = {
    "rnu": QuantizationMode.RND,
    "rnz": QuantizationMode.RND_ZERO,
    "rne": QuantizationMode.RND_CONV,
    "rna": QuantizationMode.RND_INF,
    "rdn": QuantizationMode.TRN,
    "rup": QuantizationMode.TRN_INF,
    "rtz": QuantizationMode.TRN_ZERO,
    "rto": QuantizationMode.JAM_UNBIASED,
}
APYTYPES_OVERFLOW = {"saturate": OverflowMode.SAT, "wrap": OverflowMode.WRAP}


def apytypes_array(codes, width, places):
    return APyFixedArray(codes.tolist(), bits=width, frac_bits=places)


@pytest.mark.parametrize("overflow", APYTYPES_OVERFLOW)
@pytest.mark.parametrize("rule", APYTYPES_RULES)
def test_apytypes_agrees_on_every_conversion_and_product(rule, overflow):
    modes = {"quantization": APYTYPES_RULES[rule], "overflow": APYTYPES_OVERFLOW[overflow]}
    x = np.arange(1 << 12, dtype=np.uint16)
    for width, places in (6, 2), (8, 0), (3, 4), (14, 7):
        converter = Converter(
            f"sfix{width}_En{places}", from_="sfix12_En5", rule=rule, overflow=overflow
        )
        wanted = apytypes_array(x, 12, 5).cast(bits=width, frac_bits=places, **modes)
        assert converter.encode(x).tolist() == wanted.to_bits()
        np.testing.assert_equal(converter.round(x), wanted.to_numpy())

    a, b = (half.astype(np.uint8) for half in np.divmod(x, 64))
    multiplier = Converter("sfix6_En3", op="mul", rule=rule, overflow=overflow)
    products = apytypes_array(a, 6, 3) * apytypes_array(b, 6, 3)
    assert multiplier.encode(a, b).tolist() == products.cast(bits=6, frac_bits=3, **modes).to_bits()


def test_mxint8_is_gfloats():
    rng = np.random.default_rng(0)
    x = (rng.normal(size=(60, 32)) * 2.0 ** rng.integers(-20, 20, (60, 1))).astype(np.float32)
    # The ends of the range, and ties.
    x[0] = np.linspace(-1.999, 1.999, 32)
    x[1] = (np.arange(32) * 8 - 127.5) / 64
    mxint8, theirs = Converter(profile="mxint8", rule="rne"), formats.format_info_mxint8
    blocks = x.astype(np.float64)
    wanted = [gfloat.quantize_block(theirs, block, gfloat.compute_scale_amax) for block in blocks]
    np.testing.assert_array_equal(mxint8.round(x), wanted)

    codes, scales = mxint8.quantize(x)
    for block, row, [scale] in zip(blocks, codes.tolist(), scales.tolist(), strict=True):
        their_scale = gfloat.compute_scale_amax(theirs.etype.emax, block)
        assert [scale, *row] == list(gfloat.encode_block(theirs, their_scale, block / their_scale))
    np.testing.assert_array_equal(mxint8.dequantize(codes.view(np.int8), scales), wanted)


def test_a_twos_complement_rounder_is_an_addition_and_a_shift():
    rng = np.random.default_rng(1)
    x = rng.integers(-(1 << 24), 1 << 24, 5000, np.int32)
    r = rng.integers(1 << 8, size=5000)
    wanted = np.clip((x + r) >> 8, -(1 << 15), (1 << 15) - 1)
    for given in x, x.view(np.uint32), x / 2.0**15, x.astype(">i4"):
        np.testing.assert_equal(NARROWING.encode(given, r).view(NARROWING.dtype), wanted)
    values = NARROWING.round(x, r)
    np.testing.assert_array_equal(values, (wanted / 2.0**7).astype(np.float32), strict=True)
    np.testing.assert_equal(NARROWING.decode(wanted), values)


@pytest.mark.parametrize(
    ("to", "dtype"), [("int8", "i1"), ("uint4", "u1"), ("int12", "i2"), ("uint32", "u4")]
)
def test_integers_go_in_and_come_out(to, dtype):
    converter = Converter(to, from_="int64", rule="rne")
    width, is_signed = converter.y_bits, to.startswith("int")
    least, greatest = -(is_signed << width - 1), (1 << width - is_signed) - 1
    x = [-(1 << 63), least - 1, least, -1, 0, 5, greatest, greatest + 1, (1 << 63) - 1]
    wanted = np.clip(x, least, greatest).astype(dtype)
    for given in x, np.array(x), np.array(x).view(np.uint64):
        np.testing.assert_array_equal(converter.round(given), wanted, strict=True)
    for out in np.empty(9, np.int64), np.empty(9):
        np.testing.assert_equal(converter.round(x, out=out), wanted)
    assert converter.round(greatest + 1, flags=True) == (greatest, Flags.OVERFLOW | Flags.INEXACT)
    assert type(converter.round(5)) is int


def test_no_integer_passes_through_a_float():
    converter = Converter("uint8", from_="uint64", rule="rne", overflow="wrap")
    assert converter.round([1, (1 << 64) - 1, (1 << 63) + 3]).tolist() == [1, 255, 3]
    assert Converter("binary32", from_="int64", rule="rup").round((1 << 60) + 1) > 2.0**60
    assert (
        Converter("sfix32_En1", rule="rne", from_="binary64").round(2.0**29 + 0.5) == 2.0**29 + 0.5
    )


def test_away_is_from_zero_though_the_adder_rounds_up():
    quarter = -(2.0**-9)
    assert (NARROWING.probability(quarter), NARROWING.threshold(quarter)) == (Fraction(1, 4), 64)
    assert NARROWING.round(quarter, [63, 64]).tolist() == [-(2.0**-7), 0]
    assert NARROWING.explain(-64, 0) == NARROWING.explain(quarter, 0)


def shifted(x, r):
    return (x.astype(np.int64) + r) >> 8


def test_a_function_gets_and_may_return_stored_integers():
    def rounder(x, r):
        assert x.dtype == np.int32
        return np.clip(shifted(x, r), -(1 << 15), (1 << 15) - 1)

    options = {"count": 2000}
    for form in np.asarray, np.int16, lambda y: y & 0xFFFF, lambda y: y / 2.0**7:
        NARROWING.check(lambda x, r, form=form: form(rounder(x, r)), **options).assert_passed()
    wrapping = Converter(from_="sfix32_En15", to="sfix16_En7", overflow="wrap")
    assert wrapping.check(lambda x, r: shifted(x, r).astype(np.int16), **options)
    unwrapped = wrapping.check(shifted, **options)
    assert not unwrapped
    assert "are not sfix16_En7 values" in unwrapped.report
    assert not NARROWING.check(lambda x, r: shifted(x, r).astype(np.int16), **options)


def test_numpys_rounding_to_an_integer_passes_with_its_negative_zero():
    nearest = Converter("int8", rule="rne")
    verdict = nearest.check(lambda x: np.rint(x).clip(-128, 127), assume="no-nan", count=2000)
    verdict.assert_passed()


def test_a_function_that_draws_its_own_word_is_judged_and_identified():
    converter, rng = Converter(from_="sfix12_En4", to="int8"), np.random.default_rng(0)

    def rounder(x, words=16):
        return np.minimum((x + rng.integers(0, words, x.shape)) >> 4, 127)

    converter.check(rounder, supply_words=True).assert_passed()
    converter.check(rounder, statistical=True, repeat=300).assert_passed()
    assert not converter.check(lambda x: rounder(x, words=8), statistical=True, repeat=300)
    found = sr_hw.identify(lambda x: x >> 4, from_="sfix12_En4", to="int8")
    assert found.converter == Converter(from_="sfix12_En4", to="int8", rule="rdn")


WRONG_CALLS = {
    "x is int64, which could be a value or a stored integer": lambda: NARROWING.round(3, 0),
    "a stored integer as np.int32": lambda: NARROWING.round(np.int16([3]), 0),
    "x = 0.1 is not a sfix32_En15 value": lambda: NARROWING.round([1.0, 0.1], 0),
    "x = 65536.0 is not a sfix32_En15 value": lambda: NARROWING.round(65536.0, 0),
    "x = nan is not": lambda: NARROWING.round(np.nan, 0),
    "x[1] = 2048 is outside int12, whose integers run from -2048 to 2047": lambda: Converter(
        "int8", from_="int12"
    ).round(np.int16([0, 2048]), 0),
    "x = -1 is outside uint8": lambda: Converter("int4", from_="uint8").round(-1, 0),
    "x = 9223372036854775808 is outside int64": lambda: Converter("int8", from_="int64").round(
        1 << 63, 0
    ),
    "y[0] = -129 is outside int8": lambda: INT8.decode([-129]),
    "out is uint8, but these values need int8": lambda: INT8.round([1.0], 0, out=np.uint8([0])),
    "int12 has no dtype": lambda: Converter("int12", rule="rne").dtype,
}


@pytest.mark.parametrize("message", WRONG_CALLS)
def test_a_wrong_call_is_refused(message):
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        WRONG_CALLS[message]()
