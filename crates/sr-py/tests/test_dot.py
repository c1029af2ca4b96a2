"""Dot products, and whole matrix products as chains of them."""

import re
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

from sr_hw import Converter

H100 = Converter(profile="h100-dot-fp16-binary32")
PAPER = {"op": "dot", "group": 1, "product": "fp16", "to": "fp16", "bits": 5}
CHAINED = [
    {"profile": "h100-dot-fp16-binary32"},
    {"profile": "ada-dot-e4m3-fp16"},
    {"profile": "cvfpu-dot-e5m2-fp16"},
    {**PAPER, "terms": 3},
    {"op": "dot", "terms": 4, "a": "e4m3", "to": "bf16", "via": "binary32", "bits": 40},
    {"op": "dot", "terms": 5, "a": "sfix8_En4", "to": "sfix16_En5"},
    {"op": "dot", "terms": 1, "a": "e4m3", "to": "bf16", "bits": 6},
    {"op": "fma", "a": "e4m3", "b": "e5m2", "to": "fp16", "bits": 3},
]


def random_codes(converter, name, *shape):
    [field] = [field for field in converter.fields if field.name == name]
    values = np.random.default_rng(ord(name)).standard_normal(shape, np.float32)
    return Converter(field.format, rule="rne").encode(values)


def by_instructions(converter, a, b, c, first_index):
    """The codes of c + a @ b, from one call of `encode` for each instruction."""
    terms = converter.fields[0].lanes
    padding = -a.shape[1] % terms
    a, b = np.pad(a, [(0, 0), (0, padding)]), np.pad(b, [(0, padding), (0, 0)])
    for step, k in enumerate(range(0, a.shape[1], terms)):
        along = slice(k, k + terms) if terms > 1 else k
        factors = a[:, np.newaxis, along], b.T[np.newaxis, :, along]
        c = converter.encode(*factors, c, seed=7, first_index=first_index + step * c.size)
    return c


@pytest.mark.parametrize("keys", CHAINED, ids=str)
def test_matmul_is_a_chain_of_instructions_on_any_number_of_threads(keys):
    converter = Converter(**keys)
    a, b = random_codes(converter, "a", 61, 37), random_codes(converter, "b", 37, 43)
    c = random_codes(converter, "c", 61, 43)
    wanted = converter.decode(by_instructions(converter, a, b, c, 5))
    for threads in None, 1, 7:
        found = converter.matmul(a, b, c, seed=7, first_index=5, threads=threads)
        np.testing.assert_array_equal(found, wanted, strict=True)
    zeros = np.zeros_like(c)
    np.testing.assert_equal(converter.matmul(a, b, seed=1), converter.matmul(a, b, zeros, seed=1))


def test_an_accumulator_in_via_is_converted_once():
    keys = {"c": "binary32", "via": "binary32", "via_rule": "rtz", "rule": "sr", "bits": 16}
    then_cvt = Converter("bf16", profile="h100-dot-fp16-binary32", **keys)
    a, b = random_codes(H100, "a", 9, 100), random_codes(H100, "b", 100, 11)
    wanted = Converter("bf16", bits=16).round(H100.matmul(a, b), seed=3)
    np.testing.assert_equal(then_cvt.matmul(a, b, seed=3), wanted)


def test_a_result_is_widened_to_the_next_addend_and_relu_comes_last():
    keys = {"op": "dot", "a": "e4m3", "c": "binary32", "to": "fp16", "group": 2, "rule": "rne"}
    whole, chained = (Converter(**keys, terms=terms, relu=True) for terms in (12, 2))
    a, b = random_codes(whole, "a", 20, 12), random_codes(whole, "b", 12, 20)
    c = random_codes(whole, "c", 20, 20)
    np.testing.assert_equal(chained.matmul(a, b, c), whole.round(a[:, np.newaxis], b.T, c))


def test_integer_matrices_of_any_shape_give_numpys_product():
    mac = Converter("int32", op="dot", terms=4, a="int8", b="int40", rule="rne", overflow="wrap")
    rng = np.random.default_rng(0)
    a, b = rng.integers(-128, 128, (2, 3, 9)), rng.integers(-(1 << 39), 1 << 39, (5, 9)).T
    for left, right in (a, b), (a[0, 0], b), (a, b[:, 0]), (a[..., :0], b[:0]), (a[:0], b):
        wanted = (left @ right + 3).astype(np.int32)
        np.testing.assert_array_equal(mac.matmul(left, right, 3), wanted, strict=True)
    assert mac.matmul([1, 2], [3, -4]) == -5
    out = np.empty((2, 3, 5), np.int64)
    assert mac.matmul(a, b, out=out) is out
    np.testing.assert_equal(out, (a @ b).astype(np.int32))


def test_matmul_copies_no_matrix():
    a, b = np.ones((512, 64), np.float16), np.ones((64, 512), np.float16)
    tracemalloc.start()
    y = H100.matmul(a, b)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (y == 64).all()
    assert peak < y.nbytes + a.nbytes


def test_the_papers_inner_product_is_a_loop_of_mul_and_add():
    dot = Converter(**PAPER, terms=4)
    mul, add = (Converter("fp16", op=op, bits=5) for op in ("mul", "add"))
    a, b = random_codes(dot, "a", 500, 4), random_codes(dot, "b", 500, 4)
    r, total = np.random.default_rng(0).integers(32, size=(500, 8)), np.zeros(500, np.uint16)
    for k in range(4):
        total = add.encode(total, mul.encode(a[:, k], b[:, k], r[:, 2 * k]), r[:, 2 * k + 1])
    np.testing.assert_equal(dot.encode(a, b, 0.0, r), total)


def test_one_rounding_has_a_probability_a_trace_and_ports():
    dot = Converter("fp16", op="dot", terms=2, bits=4, c="none")
    a, b = [2048.0, 1.0], [1.0, 0.5]
    assert (dot.probability(a, b), dot.threshold(a, b)) == (Fraction(1, 4), 12)
    assert dot.ports(0x3C006800, 0x38003C00, 12)["y"] == 0x6801
    assert dot.explain(a, b, 12) == dot.explain(0x3C006800, 0x38003C00, 12)
    vector = next(dot.suite("random", count=1))
    assert dot.convert(vector.a, vector.b, vector.r) == (vector.y, vector.flags)


def test_a_function_is_judged_as_a_dot_product():
    exact = Converter("binary32", op="dot", terms=2, a="e2m1", c="none", rule="rne")

    def dot(a, b):
        products = a.astype(np.float32) * b.astype(np.float32)
        return products[:, 0] + products[:, 1]

    exact.check(dot, count=2000).assert_passed()
    assert not exact.check(lambda a, b: dot(a, b[:, ::-1]), count=2000)


ONES = np.ones((2, 20), np.float16)
WRONG_CALLS = {
    "needs `op: dot` or `op: fma`": lambda: Converter("fp16").matmul(ONES, ONES.T, seed=0),
    "needs seed=": lambda: Converter(**PAPER, terms=1).matmul(ONES, ONES.T),
    "a has the shape (2, 20) and b (2, 20)": lambda: H100.matmul(ONES, ONES),
    "c has the shape (3,), but a @ b has (2, 2)": lambda: H100.matmul(ONES, ONES.T, [0.0] * 3),
    "a = 0.1 is not a fp16 value": lambda: H100.matmul([[0.1]], [[1.0]]),
    "threads = 0": lambda: H100.matmul(ONES, ONES.T, threads=0),
    "this unit has no c": lambda: Converter(**PAPER, terms=20, c="none").matmul(
        ONES, ONES.T, 0.0, seed=0
    ),
    "has no `c` to join them; set `c: fp16`": lambda: Converter(**PAPER, terms=4, c="none").matmul(
        ONES, ONES.T, seed=0
    ),
    "a result in fp16 cannot be the next `c`, in bf16": lambda: Converter(
        **PAPER, terms=4, c="bf16"
    ).matmul(ONES, ONES.T, seed=0),
    "this unit rounds 4 times": lambda: Converter(**PAPER, terms=2).probability(
        [1.0] * 2, [1.0] * 2, 0.0
    ),
}


@pytest.mark.parametrize("message", WRONG_CALLS)
def test_a_wrong_call_is_refused(message):
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        WRONG_CALLS[message]()
