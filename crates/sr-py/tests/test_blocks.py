"""Tensors in block formats, against gfloat, NumPy's binary32 and the one-block methods."""

import re

import gfloat
import ml_dtypes
import numpy as np
import pytest
from gfloat import formats

from sr_hw import Converter

MX = {
    "mxfp4": formats.format_info_mxfp4_e2m1,
    "mxfp6-e2m3": formats.format_info_mxfp6_e2m3,
    "mxfp6-e3m2": formats.format_info_mxfp6_e3m2,
    "mxfp8-e4m3": formats.format_info_mxfp8_e4m3,
    "mxfp8-e5m2": formats.format_info_mxfp8_e5m2,
}
MXFP4 = Converter(profile="mxfp4", rule="rne")
NVFP4 = Converter(profile="nvfp4-te")


def weights(*shape):
    rng = np.random.default_rng(1)
    return (rng.normal(size=shape) * 2.0 ** rng.integers(-6, 3, (*shape[:-1], 1))).astype("f4")


@pytest.mark.parametrize("source", ["binary32", "binary64"])
@pytest.mark.parametrize("profile", MX)
def test_mx_is_gfloats(profile, source):
    x = weights(2, 3, 64).astype(np.float32 if source == "binary32" else np.float64)
    blocks = x.astype(np.float64).reshape(-1, 32)
    wanted = [gfloat.quantize_block(MX[profile], it, gfloat.compute_scale_amax) for it in blocks]
    found = Converter(profile=profile, from_=source, rule="rne").round(x)
    np.testing.assert_array_equal(found, np.reshape(wanted, x.shape).astype(x.dtype), strict=True)


def test_nvfp4_is_torchaos_recipe_in_numpy():
    x, converter = weights(40, 48), Converter(profile="nvfp4-torchao")
    blocks = x.reshape(40, 3, 16)
    d = np.abs(x).max() / np.float32(2688)
    scales = np.abs(blocks).max(axis=-1) / np.float32(6) / d
    scales = np.clip(scales, 2**-6, 448).astype(ml_dtypes.float8_e4m3fn)
    wide = scales.astype(np.float32)[..., None]
    codes = np.clip(blocks * (1 / d / wide), -6, 6).astype(ml_dtypes.float4_e2m1fn)

    found = converter.quantize(x)
    assert (found.amax, found.tensor_scale) == (np.abs(x).max(), d)
    np.testing.assert_array_equal(found.scales, scales.view(np.uint8))
    np.testing.assert_array_equal(found.codes, codes.view(np.uint8).reshape(x.shape))
    values = (codes.astype(np.float64) * wide * d).astype(np.float32).reshape(x.shape)
    np.testing.assert_array_equal(converter.dequantize(found), values)
    typed = converter.dequantize(codes.reshape(x.shape), scales, tensor_scale=d)
    np.testing.assert_array_equal(typed, values)


@pytest.mark.parametrize(
    "keys",
    [
        {"profile": "nvfp4-te"},
        {"profile": "mxfp4"},
        {"profile": "mxfp6-e2m3", "bits": 70},
        {"profile": "mxfp8-e4m3", "from_": "fp16"},
        {"to": "e2m1", "block": 3, "bits": 2},
    ],
    ids=str,
)
def test_a_tensor_is_its_padded_blocks_packed_or_not(keys):
    converter, x = Converter(**keys), weights(37, 2, 70).transpose(1, 0, 2)
    x = x.astype(np.float16) if "from_" in keys else x
    block = converter.lane_count
    blocks = np.pad(x, [(0, 0), (0, 0), (0, -70 % block)]).reshape(2, 37, -1, block)
    loose = converter.quantize(x, seed=3, first_index=5)
    amax = {} if loose.amax is None else {"amax": np.abs(x).max()}
    wanted = converter.evaluate(blocks, seed=3, first_index=5, **amax)
    np.testing.assert_array_equal(loose.codes, wanted["y"].reshape(2, 37, -1))
    np.testing.assert_array_equal(loose.scales, wanted["scale"])

    packed = converter.quantize(x, seed=3, first_index=5, packed=True)
    bits = np.unpackbits(loose.codes[..., None], -1, converter.y_bits // block, "little")
    np.testing.assert_array_equal(packed.codes, np.packbits(bits.reshape(2, 37, -1), -1, "little"))
    values = converter.dequantize(loose)
    assert values.shape == x.shape
    assert np.linalg.norm(values - x) < 0.3 * np.linalg.norm(x.astype(np.float32))
    np.testing.assert_array_equal(converter.dequantize(packed), values)
    bare = converter.dequantize(*packed, tensor_scale=packed.tensor_scale)
    np.testing.assert_array_equal(bare[..., :70], values)


def test_words_may_be_given():
    x, r = weights(5, 32), np.random.default_rng(2).integers(1 << 32, size=(5, 2, 4))
    wanted = NVFP4.evaluate(x.reshape(5, 2, 16), 64.0, r)["y"].reshape(5, 32)
    np.testing.assert_array_equal(NVFP4.quantize(x, r, amax=64).codes, wanted)


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("axis", [0, 1, -3, 2])
def test_blocks_run_along_any_axis(axis, packed):
    rows = weights(3, 5, 40)
    r = np.random.default_rng(2).integers(1 << 32, size=(3, 5, 3, 4))
    x, moved_r = np.moveaxis(rows, 2, axis), np.moveaxis(r, 2, axis % 3)
    for words, moved in ({"seed": 1}, {"seed": 1}), ({"r": r}, {"r": moved_r}):
        wanted = NVFP4.quantize(rows, packed=packed, **words)
        found = NVFP4.quantize(x, packed=packed, axis=axis, **moved)
        np.testing.assert_equal([np.moveaxis(array, axis, 2) for array in found], list(wanted))
        values = np.moveaxis(NVFP4.dequantize(wanted), 2, axis)
        np.testing.assert_array_equal(NVFP4.dequantize(found), values)
        np.testing.assert_array_equal(NVFP4.round(x, axis=axis, **moved), values)
        bare = NVFP4.dequantize(*found, tensor_scale=found.tensor_scale, axis=axis)
        np.testing.assert_array_equal(bare.take(range(40), axis), values)


def test_a_tensor_may_be_quantised_in_parts():
    x = weights(6, 40)
    whole = NVFP4.quantize(x, seed=1)
    tail = NVFP4.quantize(x[4:], seed=1, first_index=4 * 3, amax=whole.amax)
    np.testing.assert_array_equal(tail.codes, whole.codes[4:])


def test_a_nan_spoils_only_its_block():
    x = weights(64)
    for converter in MXFP4, Converter(profile="nvfp4-modelopt"):
        for bad in np.nan, np.inf:
            x[63] = bad
            is_spoilt = np.arange(64) >= 64 - converter.lane_count
            np.testing.assert_array_equal(np.isnan(converter.round(x)), is_spoilt)


@pytest.mark.parametrize("shape", [(0, 32), (3, 0), (2, 5)])
def test_empty_and_zero_tensors(shape):
    zeros = np.zeros(shape, np.float32)
    found = NVFP4.dequantize(NVFP4.quantize(zeros, seed=0, packed=True))
    np.testing.assert_array_equal(found, zeros, strict=True)


def test_a_given_scale_is_an_operand():
    converter = Converter("e2m1", block=2, scaling="given", rule="rne")
    assert converter.round([[8.0, 24.0]], scale=[4.0, 16.0]).tolist() == [[2, 6], [0.5, 1.5]]


def test_an_elements_threshold_is_where_its_code_changes():
    converter, x = Converter(profile="mxfp4", bits=8), weights(32)
    thresholds = converter.threshold(x)
    assert thresholds.shape == (32,)
    words = np.array([threshold or 1 for threshold in thresholds])
    below, at = (converter.evaluate(x, r)["y"] for r in (words - 1, words))
    is_in_range = below & 7 < 7
    assert is_in_range.sum() > 20
    np.testing.assert_array_equal(
        (below != at)[is_in_range], np.not_equal(thresholds, None)[is_in_range]
    )


X = weights(2, 32)
WRONG_CALLS = {
    "finds no scale": lambda: Converter("e4m3").quantize(X, seed=0),
    "gives a scale beside y; call quantize": lambda: MXFP4.encode(X),
    "gives a scale beside y; call ports": lambda: MXFP4.convert(0),
    "or seed=": lambda: NVFP4.quantize(X),
    "a scalar has none": lambda: MXFP4.quantize(1.0),
    "axis = 2, but the tensor has the shape (2, 32)": lambda: MXFP4.quantize(X, axis=2),
    "codes is float8_e5m2": lambda: MXFP4.dequantize(X.astype(ml_dtypes.float8_e5m2), [[0], [0]]),
    "rounded twice": lambda: MXFP4.quantize(X.astype(np.float64)),
    "has no use for amax": lambda: MXFP4.quantize(X, amax=1.0),
    "amax is NaN": lambda: NVFP4.quantize(X, seed=0, amax=np.nan),
    "the tensor needs (2, 2, 4)": lambda: NVFP4.quantize(X, np.zeros((3, 2, 2, 4), int)),
    "takes no random word": lambda: MXFP4.quantize(X, 1),
    "needs tensor_scale=": lambda: NVFP4.dequantize(*NVFP4.quantize(X, seed=0)),
    "codes has the shape (2, 31)": lambda: MXFP4.dequantize(np.zeros((2, 31), int), [[0], [0]]),
    "element 0 of codes is wider": lambda: MXFP4.dequantize([16] * 32, [0]),
    "scales[0] = 0x100 is wider": lambda: MXFP4.dequantize([0] * 32, [256]),
}


@pytest.mark.parametrize("message", WRONG_CALLS)
def test_a_wrong_call_is_refused(message):
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        WRONG_CALLS[message]()
