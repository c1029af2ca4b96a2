"""Wrong functions whose results a careless reading would make right."""

import ml_dtypes
import numpy as np
import pytest

from sr_hw import Converter

E4M3 = Converter(to="e4m3", rule="rne", overflow="saturate")
BF16 = Converter(to="bf16", rule="rne")
FP4 = Converter(to="e2m1", rule="rne")


def mismatches(converter, function, **options):
    verdict = converter.check(function, **options)
    assert verdict.passed == (verdict.details["mismatches"] == 0)
    return verdict.details["mismatches"]


@pytest.mark.parametrize(
    "form",
    [
        lambda y: y.view(np.int16),
        lambda y: y.astype(np.int64),
        lambda y: y.astype(">u2"),
        lambda y: y.tolist(),
        lambda y: y.repeat(2)[::2],
        lambda y: y.view(ml_dtypes.bfloat16),
        lambda y: BF16.decode(y).astype(">f8"),
        lambda y: BF16.decode(y).tolist(),
    ],
)
def test_integers_are_codes_and_floats_are_values(form):
    assert mismatches(BF16, lambda x: form(BF16.encode(x))) == 0


def test_neither_is_taken_for_the_other():
    assert mismatches(FP4, lambda x: FP4.encode(x).astype(np.float32))
    assert mismatches(FP4, lambda x: FP4.round(x).astype(np.int8))
    assert mismatches(E4M3, lambda x: E4M3.encode(x).view(ml_dtypes.float8_e5m2))


@pytest.mark.parametrize(
    "function",
    [
        lambda x: x,
        lambda x: E4M3.round(x).astype(float) * (1 + 2.0**-50),
        lambda x: np.where(np.isinf(x), x, E4M3.round(x)),
        lambda x: np.where(x > 480, np.float32(480), E4M3.round(x)),
        lambda x: np.where(x.view(np.uint32) == 0, 5e-324, E4M3.round(x).astype(float)),
    ],
)
def test_a_value_that_the_target_lacks_is_not_rounded(function):
    verdict = E4M3.check(function, any_nan=True)
    assert not verdict
    assert "are not e4m3 values" in str(verdict)
    assert "are not e4m3 values" in verdict.html


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y: y | 0x10,
        lambda y: (y | 0x10).view(ml_dtypes.float4_e2m1fn),
        lambda y: y.astype(np.int64) - 256,
        lambda y: y.astype(np.uint64) + 2**32,
        lambda y: y.astype(np.uint64) + 2**63,
    ],
)
def test_a_code_is_not_cut_to_fit(spoil):
    assert mismatches(FP4, lambda x: spoil(FP4.encode(x)), count=50) == 50


def test_the_sign_of_zero_counts():
    assert mismatches(E4M3, lambda x: E4M3.round(x) + 0.0, any_nan=True)
    one_zero = Converter(to="e4m3fnuz", rule="rne")
    assert not mismatches(one_zero, one_zero.round)
    assert mismatches(one_zero, lambda x: np.copysign(one_zero.round(x), x), any_nan=True)


@pytest.mark.parametrize("bits", [0xFFC00000, 0x7FC10000, 0x7FC00001, 0x7F800001, 0x7F810000])
def test_a_nan_is_not_made_canonical(bits):
    def function(x):
        values = BF16.round(x)
        values.view(np.uint32)[np.isnan(x)] = bits
        return values

    assert mismatches(BF16, function)
    assert not mismatches(BF16, function, any_nan=True)


def test_a_signalling_nan_is_not_made_quiet():
    converter = Converter(to="bf16", rule="rtz", nan="payload")

    def cut(x):
        is_nan = (x.view(np.uint32) & 0x7FFFFFFF) > 0x7F80FFFF
        return np.where(is_nan, (x.view(np.uint32) & 0xFFFF0000).view(x.dtype), converter.round(x))

    assert mismatches(converter, cut)
    assert not mismatches(converter, cut, any_nan=True)


def test_any_nan_is_no_licence_for_numbers():
    assert mismatches(E4M3, lambda x: np.nan_to_num(E4M3.round(x)), any_nan=True)
    assert mismatches(FP4, lambda x: np.where(np.isnan(x), x, FP4.round(x)), any_nan=True)


def test_a_function_cannot_choose_its_inputs():
    stochastic = Converter(to="e4m3", bits=8)

    def clears_x(x):
        x[:] = 0
        return x

    def clears_r(x, r):
        r[:] = 0
        return stochastic.encode(x, r)

    def in_place(x):
        x[:] = E4M3.round(x)
        return x

    assert mismatches(E4M3, clears_x)
    assert mismatches(stochastic, clears_r)
    assert not mismatches(E4M3, in_place)


@pytest.mark.parametrize(
    ("spoil", "error"),
    [
        (lambda y: y[:-1], ValueError),
        (lambda y: y[:0], ValueError),
        (lambda y: y[0], ValueError),
        (lambda y: y[:, np.newaxis], ValueError),
        (lambda y: [y], ValueError),
        (lambda y: None, TypeError),
        (lambda y: (), TypeError),
        (lambda y: (y, None), TypeError),
        (lambda y: (y, y, y), TypeError),
        (lambda y: (y, y.astype(float)), TypeError),
        (lambda y: {"y": y, "flag": y}, TypeError),
        (lambda y: {"flags": y}, TypeError),
        (lambda y: y.astype(bool), TypeError),
        (lambda y: y.astype(object), TypeError),
        (lambda y: E4M3.decode(y).astype(complex), TypeError),
        (lambda y: np.ma.masked_equal(y, 0), TypeError),
    ],
)
def test_what_is_not_one_result_for_each_vector_is_refused(spoil, error):
    with pytest.raises(error, match="the function returned"):
        E4M3.check(lambda x: spoil(E4M3.encode(x)), count=500)


def test_lanes_are_not_reshaped():
    packed = Converter(profile="blackwell-e4m3x4")
    for spoil in np.ravel, np.transpose:
        with pytest.raises(ValueError, match="shape"):
            packed.check(lambda x, r, spoil=spoil: spoil(packed.encode(x, r)), count=50)
