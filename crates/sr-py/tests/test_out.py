"""`out=` holds what the call would have returned, whatever its layout."""

import re

import ml_dtypes
import numpy as np
import pytest

from sr_hw import Converter

E4M3 = Converter(to="e4m3", bits=16, overflow="saturate")
X = np.random.default_rng(0).standard_normal((8, 32), np.float32)
CALLS = {
    "seeded": lambda method, **out: getattr(E4M3, method)(X, seed=1, **out),
    "strided": lambda method, **out: getattr(E4M3, method)(X[::-1], 0x8000, **out),
    "wide word": lambda method, **out: getattr(Converter("e4m3", bits=40), method)(X, 1, **out),
    "adder": lambda method, **out: getattr(Converter("e4m3", op="add", bits=4), method)(
        E4M3.encode(X, 0), 1.0, seed=1, **out
    ),
}


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_codes_and_values_go_to_any_dtype_that_holds_them(call, order):
    codes, flags = call("encode", flags=True)
    for dtype in np.uint8, np.int8, ml_dtypes.float8_e4m3fn:
        out = np.empty(X.shape, dtype, order)
        returned, raised = call("encode", flags=True, out=out)
        assert returned is out
        np.testing.assert_equal((out.view(np.uint8), raised), (codes, flags))
    for dtype in "f4", ">f4", "f8", "f2", ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn:
        out = np.empty(X.shape, dtype, order)
        assert call("round", out=out) is out
        np.testing.assert_equal(out.astype(np.float32), call("round"))
        out[...] = 0
        np.testing.assert_equal(E4M3.decode(codes, out=out).astype(np.float32), call("round"))


@pytest.mark.parametrize("converter", [E4M3, Converter(profile="mxfp4")], ids=["e4m3", "mxfp4"])
def test_an_array_may_be_rounded_in_place(converter):
    x = X.copy()
    converter.round(x, seed=1, out=x)
    np.testing.assert_equal(x, converter.round(X, seed=1))


def test_codes_may_overwrite_their_own_inputs():
    x = X.ravel().copy()
    out = x.view(np.uint8)[-x.size :]
    np.testing.assert_equal(E4M3.encode(x, seed=1, out=out), E4M3.encode(X.ravel(), seed=1))


def test_decode_may_reverse_its_own_codes():
    codes = np.arange(8, dtype=np.uint8)
    E4M3.decode(codes[::-1], out=codes.view(ml_dtypes.float8_e4m3fn))
    assert codes.tolist() == [7, 6, 5, 4, 3, 2, 1, 0]


WRONG = {
    "out is a list": ("encode", []),
    "out is uint16, but these codes need uint8 or float8_e4m3fn": (
        "encode",
        np.zeros(X.shape, "u2"),
    ),
    "out is float32, but these codes": ("encode", X.copy()),
    "out is uint8, but values need floats": ("round", X.view("u1")[:, ::4].copy()),
    "float8_e5m2, which cannot hold the result": ("round", X.astype(ml_dtypes.float8_e5m2)),
    "out has the shape (2, 8, 32), but the result has (8, 32)": ("round", np.stack([X, X])),
    "out is read-only": ("round", np.broadcast_to(X, X.shape)),
}


@pytest.mark.parametrize("message", WRONG)
def test_an_unsuited_out_is_refused_and_left_alone(message):
    method, out = WRONG[message]
    before = np.asarray(out).tobytes()
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        getattr(E4M3, method)(X, seed=1, out=out)
    assert np.asarray(out).tobytes() == before
