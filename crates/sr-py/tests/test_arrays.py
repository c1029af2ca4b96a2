"""Arrays of every layout give what the scalar path gives, without copies and without the GIL."""

import sys
import threading
import tracemalloc

import ml_dtypes
import numpy as np
import pytest

import sr_hw
from sr_hw import Converter, Flags

E4M3 = Converter(to="e4m3", bits=16, overflow="saturate")
TYPED_TARGETS = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1", "e4m3fnuz", "e5m2fnuz"]
INSTRUCTIONS = [{"profile": name} for name in sr_hw.profiles()] + [
    {"to": "e4m3", "lanes": ["r[70:60]", "r[120:130]"]},
    {"to": "e3m2", "lane_bits": 8, "lanes": ["r[39:0]", "r[60:99]"]},
]


def sample(shape, seed=0):
    """Values from e4m3's underflow to its overflow, and 16-bit words."""
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(shape) * 2.0 ** rng.integers(-12, 10, shape)
    return x.astype(np.float32), rng.integers(1 << 16, size=shape, dtype=np.uint32)


def operands(converter, count):
    rng = np.random.default_rng(1)
    return [int.from_bytes(rng.bytes(32), "big") >> (256 - converter.r_bits) for _ in range(count)]


def misaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {
    "row-major": lambda a: a,
    "column-major": np.asfortranarray,
    "transposed": lambda a: a.transpose(1, 0, 2),
    "strided": lambda a: a[::2, 1:, ::3],
    "reversed": lambda a: a[::-1, :, ::-1],
    "broadcast": lambda a: np.broadcast_to(a[:1, :, :1], a.shape),
    "big-endian": lambda a: a.astype(a.dtype.newbyteorder(">")),
    "misaligned": misaligned,
    "empty": lambda a: a[:, :0],
    "one element": lambda a: a[:1, :1, :1],
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("bits", [16, 40])
def test_each_layout_gives_the_scalar_results(layout, bits):
    converter = Converter(to="e4m3", bits=bits)
    x, r = sample((4, 5, 7))
    x, r = layout(x), layout(r if bits == 16 else r.astype(np.uint64) << 24)
    y, flags = converter.encode(x, r, flags=True)
    assert (y.shape, y.dtype, flags.shape, flags.dtype) == (x.shape, np.uint8, x.shape, np.uint8)
    for index in np.ndindex(x.shape):
        assert (y[index], flags[index]) == converter.convert(x[index].view(np.uint32), r[index])
    np.testing.assert_array_equal(converter.round(x, r), converter.decode(y), strict=True)


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_large_arrays_do_not_depend_on_their_layout(layout):
    x, r = map(layout, sample((50, 60, 170)))
    plain_x, plain_r = x.astype(np.float32, order="C"), r.astype(np.uint32, order="C")
    expected = E4M3.encode(plain_x, plain_r, flags=True)
    for pair in [(x, r), (x, plain_r), (plain_x, r)]:
        np.testing.assert_array_equal(E4M3.encode(*pair, flags=True), expected)
    np.testing.assert_array_equal(E4M3.encode(x, seed=5), E4M3.encode(plain_x, seed=5))


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "i4", "u8", "i8", ">i8", object])
def test_words_of_any_integer_dtype(dtype):
    converter = Converter(to="e4m3", bits=7)
    x, r = sample(5000)
    expected = converter.encode(x, r >> 9, flags=True)
    np.testing.assert_array_equal(converter.encode(x, (r >> 9).astype(dtype), flags=True), expected)


def test_x_and_r_broadcast():
    x = np.float32([[1.03125], [1.0625]])
    assert E4M3.encode(x, [0, 0x8000, 0xC000]).tolist() == [[56, 56, 57], [56, 57, 57]]
    assert E4M3.encode(x, 0x8000).tolist() == [[56], [57]]
    assert E4M3.encode(1.0625, np.arange(1 << 16)).sum() == 56 * 65536 + 32768


def test_scalars_give_python_numbers():
    for x in (1.0625, np.float32(1.0625), np.uint32(0x3F880000), np.array(1.0625, np.float32)):
        results = (*E4M3.encode(x, 0x8000, flags=True), E4M3.round(x, seed=1), E4M3.decode(0x39))
        assert [type(result) for result in results] == [int, Flags, float, float]
        assert results[:2] == (0x39, Flags.INEXACT)


@pytest.mark.parametrize(("source", "dtype"), [("fp16", np.float16), ("bf16", ml_dtypes.bfloat16)])
def test_16_bit_sources_take_values_and_bit_patterns(source, dtype):
    converter = Converter(to="e4m3", from_=source, bits=1)
    values = [1.0625, -0.0, -448.0]
    for x in (values, np.array(values, dtype), np.array(values, dtype).view(np.uint16)):
        assert converter.encode(x, 1).tolist() == [0x39, 0x80, 0xFE]
    assert converter.encode(1.0625, 1) == 0x39


def test_a_signalling_nan_reaches_the_model_unchanged():
    x = np.uint32([0x7F800001, 0xFFC10000]).view(np.float32)
    y, flags = Converter(to="bf16", nan="payload").encode(x[::-1], 0, flags=True)
    assert (y.tolist(), flags.tolist()) == ([0xFFC1, 0x7FC0], [0, Flags.INVALID])


@pytest.mark.parametrize("bits", [33, 64, 65, "full", 256])
def test_wide_words_are_right_at_the_threshold(bits):
    converter = Converter(to="e2m1", bits=bits)
    x = np.float32([0.5 * 2.0**-33, 0.375])
    top = 1 << converter.bits
    thresholds = [top - (top >> 33), top // 4]
    assert converter.threshold(x).tolist() == thresholds
    assert converter.encode(x, thresholds).tolist() == [1, 1]
    assert converter.encode(x, [word - 1 for word in thresholds]).tolist() == [0, 0]


@pytest.mark.parametrize("rule", [None, "rne"])
@pytest.mark.parametrize("keys", INSTRUCTIONS, ids=str)
def test_instructions_give_the_same_on_arrays_and_on_ports(keys, rule):
    converter = Converter(**keys, rule=rule)
    lanes, r = converter.lane_count, operands(converter, 50)
    source_bits, lane_bits = converter.x_bits // lanes, converter.y_bits // lanes
    x = sample((50, lanes))[0].astype(f"f{source_bits // 8}").view(f"u{source_bits // 8}")
    y, flags = converter.encode(x if lanes > 1 else x[:, 0], None if rule else r, flags=True)

    def field(lanes, width):
        return sum(int(lane) << (index * width) for index, lane in enumerate(lanes.flat))

    for row in range(50):
        on_ports = converter.convert(field(x[row], source_bits), r[row])
        assert on_ports == (field(y[row], lane_bits), flags[row])


def test_the_last_axis_is_the_lanes_from_lane_0():
    # Lanes 0 and 2 take a half of the operand, and lanes 1 and 3 the same half reversed.
    packed = Converter(profile="blackwell-e4m3x4")
    y = packed.encode([1.0625] * 4, [0x0000_8000, 0x0000_0001, 0x8000_0000, 0x0001_0000])
    np.testing.assert_array_equal(y, 0x38 + np.eye(4))


@pytest.mark.parametrize(
    "keys",
    [{"bits": 16}, {"bits": 148}, {"profile": "rdna4-e4m3"}, {"profile": "blackwell-e4m3x4"}],
)
def test_seeded_words_are_repeatable_unbiased_and_can_be_drawn_in_parts(keys):
    converter = Converter(to="e4m3", **keys)
    x = np.full((10_000, converter.lane_count), 1.03125, np.float32)
    y = converter.encode(x, seed=7)
    assert abs((y == 0x39).mean() - 0.25) < 0.02
    assert (y != converter.encode(x, seed=8)).any()
    np.testing.assert_array_equal(converter.encode(x[333:], seed=7, first_index=333), y[333:])


@pytest.mark.parametrize("to", TYPED_TARGETS)
def test_codes_view_as_ml_dtypes(to):
    converter = Converter(to, rule="rne")
    x = sample(20_000)[0]
    with np.errstate(over="ignore"):
        cast = x.astype(converter.dtype)
    ours = converter.encode(x).view(converter.dtype)
    np.testing.assert_array_equal(ours.astype(np.float32), cast.astype(np.float32))
    np.testing.assert_array_equal(converter.decode(cast), cast.astype(np.float32), strict=True)


def test_values_are_float64_where_float32_would_lose_them():
    wide = Converter("binary12p2se")
    assert wide.decode([1]).dtype == np.float64
    assert wide.decode(1) == 2.0**-512
    many_codes = Converter({"exponent-bits": 8, "fraction-bits": 10}, rule="rtz")
    assert many_codes.encode(np.float32([1.0009766])).dtype == np.uint32
    assert many_codes.round(np.float32(1.001)) == 1 + 2.0**-10


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("dtype", [np.uint16, np.uint32, np.int64])
def test_contiguous_arrays_are_not_copied(order, dtype):
    x = np.ones((2048, 2048), np.float32, order)
    r = np.zeros_like(x, dtype)
    tracemalloc.start()
    y = E4M3.encode(x, r)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert y.nbytes <= peak < 1.25 * y.nbytes


@pytest.mark.parametrize("words", [{"r": np.zeros(1 << 22, np.uint32)}, {"seed": 1}])
def test_another_thread_runs_during_a_conversion(words):
    x = np.ones(1 << 22, np.float32)
    may_run, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: may_run.wait() and has_run.set())
    other.start()
    # With no forced switch, the other thread gets the GIL only if `encode` gives it up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        may_run.set()
        for _ in range(200):
            if not has_run.is_set():
                E4M3.encode(x, **words)
        assert has_run.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()
