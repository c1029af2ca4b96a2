"""Tensors and DLPack objects give what NumPy's arrays give, and `sr_hw.torch` gives tensors."""

import pickle
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest

import sr_hw
from sr_hw import Converter

torch = pytest.importorskip("torch", reason="needs PyTorch")
sr_torch = pytest.importorskip("sr_hw.torch")

BF16 = Converter(to="bf16", bits=16)
E4M3 = Converter(to="e4m3", bits=16, overflow="saturate")
MXFP8 = Converter(profile="mxfp8-e4m3")
NVFP4 = Converter(profile="nvfp4-te")
NARROW = {
    "fp16": "float16",
    "bf16": "bfloat16",
    "e4m3": "float8_e4m3fn",
    "e5m2": "float8_e5m2",
    "e4m3fnuz": "float8_e4m3fnuz",
    "e5m2fnuz": "float8_e5m2fnuz",
}


class OnlyDlpack:
    def __init__(self, tensor):
        self.__dlpack__, self.__dlpack_device__ = tensor.__dlpack__, tensor.__dlpack_device__


class OldDlpack(OnlyDlpack):
    """An exporter from before DLPack had versions."""

    def __init__(self, tensor):
        super().__init__(tensor)
        self.__dlpack__ = lambda stream=None: tensor.__dlpack__()


FORMS = {
    "tensor": lambda tensor: tensor,
    "parameter": torch.nn.Parameter,
    "dlpack": OnlyDlpack,
    "old dlpack": OldDlpack,
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def every_code(format_):
    """As an array and as a tensor, both transposed."""
    dtype = getattr(torch, NARROW[format_])
    bits = np.arange(256**dtype.itemsize).astype(f"i{dtype.itemsize}").reshape(16, -1).T
    array = bits.view(getattr(ml_dtypes, NARROW[format_], np.float16))
    return array, torch.from_numpy(bits).view(dtype)


def weights(*shape):
    return torch.randn(shape, generator=torch.Generator().manual_seed(0))


@each_form
@pytest.mark.parametrize("format_", NARROW)
def test_every_code_of_every_float_type_arrives(format_, form):
    array, tensor = every_code(format_)
    own = Converter(to="e2m1", from_=format_, bits=8)
    found = own.encode(form(tensor), seed=1, flags=True)
    np.testing.assert_equal(found, own.encode(array, seed=1, flags=True))

    with np.errstate(invalid="ignore"):
        wide = array.astype(np.float32)
    np.testing.assert_equal(E4M3.round(form(tensor), seed=1), E4M3.round(wide, seed=1))
    np.testing.assert_equal(Converter(to=format_, rule="rne").decode(form(tensor)), wide)


def test_fp4_pairs_and_e8m0_are_values_too():
    pairs = torch.tensor([[0x21, 0xF7]], dtype=torch.uint8).view(torch.float4_e2m1fn_x2)
    for form in FORMS["tensor"], OnlyDlpack:
        assert E4M3.round(form(pairs), 0).tolist() == [[0.5, 1, 6, -6]]
        assert Converter(to="e2m1").decode(form(pairs)).tolist() == [[0.5, 1, 6, -6]]
    scales = torch.tensor([0, 127, 254], dtype=torch.uint8).view(torch.float8_e8m0fnu)
    assert BF16.round(scales, 0).tolist() == [2.0**-127, 1, 2.0**127]


def test_every_method_takes_a_parameter():
    x = torch.nn.Parameter(torch.tensor([1.0625, 3.0], dtype=torch.bfloat16))
    r = torch.tensor([0x8000, 0])
    assert E4M3.round(x, r).tolist() == [1.125, 3]
    assert E4M3.evaluate(x, r)["y"].tolist() == [0x39, 0x44]
    assert E4M3.probability(x).tolist() == [0.5, 0]
    assert E4M3.threshold(x[0]) == 0x8000
    assert E4M3.explain(x[0], r[0]) == E4M3.explain(1.0625, 0x8000)
    assert E4M3.explain(torch.tensor(0x3F880000), r[0]) == E4M3.explain(1.0625, 0x8000)
    assert E4M3.convert(torch.tensor(0x3F880000), r[0]).y == 0x39
    assert Converter(op="add", to="fp16", rule="rne").round(x, x).tolist() == [2.125, 6]
    quantized = NVFP4.quantize(x, seed=0, amax=x.abs().max())
    assert (quantized.amax, quantized.codes[1]) == (3, 7)
    assert sr_hw.rng(OnlyDlpack(torch.zeros(20_000, 4, dtype=torch.int32)), 13).passed is False


@each_form
def test_a_tensor_is_read_and_written_in_place(form):
    x, out = weights(1 << 20), torch.empty(1 << 20, dtype=torch.bfloat16)
    destination = out if form is OldDlpack else form(out)  # NumPy holds the old kind read-only
    BF16.encode(form(x[:1]), seed=1)
    tracemalloc.start()
    returned = BF16.round(form(x), seed=1, out=destination)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert returned is destination
    assert peak < 1 << 16
    np.testing.assert_equal(out.float().numpy(), BF16.round(x.numpy(), seed=1))


def test_autograd_learns_that_out_was_changed():
    x = torch.nn.Parameter(weights(8))
    loss = (x * x).sum()
    BF16.round(x, seed=0, out=x)
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        loss.backward()


def test_tensors_need_no_ml_dtypes_and_the_package_needs_no_pytorch():
    program = """
import sys
sys.modules["ml_dtypes"] = None
import sr_hw
converter = sr_hw.Converter(to="e4m3", from_="bf16", rule="rne")
assert converter.round(1.0) == 1 and "torch" not in sys.modules
import torch, sr_hw.torch
assert sr_hw.torch.round(converter, torch.tensor([17.0]).bfloat16()).float().item() == 16
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_manuals_example():
    page = (Path(__file__).parents[3] / "docs/python.md").read_text(encoding="utf-8")
    [example] = re.findall(r"```python\n(import torch.*?)```", page, re.DOTALL)
    subprocess.run([sys.executable, "-c", example], check=True)


ONE = torch.ones(32)
E8M0_ONE = torch.ones(1).to(torch.float8_e8m0fnu)
WRONG_CALLS = {
    "codes is float8_e5m2, but this spec's codes are e4m3": lambda: MXFP8.dequantize(
        ONE.to(torch.float8_e5m2), E8M0_ONE
    ),
    "scales is float8_e4m3fn, but this spec's scales are E8M0": lambda: MXFP8.dequantize(
        ONE.to(torch.float8_e4m3fn), ONE[:1].to(torch.float8_e4m3fn)
    ),
    "codes must be integers, not bfloat16": lambda: MXFP8.dequantize(ONE.bfloat16(), E8M0_ONE),
    "y must be integers, not float8_e5m2": lambda: E4M3.decode(ONE.to(torch.float8_e5m2)),
    "r must be integers, not bfloat16": lambda: E4M3.encode(ONE, OnlyDlpack(ONE.bfloat16())),
    "pass x.to(torch.float32)": lambda: E4M3.encode(ONE.double(), 0),
    "x is bfloat16, but the source is fp16": lambda: Converter("e4m3", from_="fp16").encode(
        ONE.bfloat16(), 0
    ),
    "out is float8_e5m2": lambda: E4M3.encode(ONE, 0, out=ONE.to(torch.float8_e5m2)),
    "share their memory": lambda: E4M3.round(ONE, 0, out=torch.ones(1).expand(32)),
    "on the CPU": lambda: E4M3.round(ONE, 0, out=torch.ones(32, device="meta")),
    "axis= is for block formats": lambda: sr_torch.round(E4M3, ONE, axis=0),
    "arguments are too many": lambda: sr_torch.round(E4M3, ONE, 0),
}


@pytest.mark.parametrize("message", WRONG_CALLS)
def test_a_wrong_call_is_refused(message):
    with pytest.raises((TypeError, ValueError), match=re.escape(message)):
        WRONG_CALLS[message]()


@pytest.mark.parametrize("to", [*NARROW, "e2m1", "binary8p3se"])
def test_round_gives_the_targets_dtype(to):
    converter, x = Converter(to, bits=8), weights(7, 9).T
    y = sr_torch.round(converter, x, generator=sr_torch.Generator(5))
    assert y.dtype == getattr(torch, NARROW.get(to, "float32"))
    np.testing.assert_equal(y.float().numpy(), converter.round(x.numpy(), seed=5))
    again = sr_torch.round(converter, x.contiguous(), generator=sr_torch.Generator(5))
    assert torch.equal(again.float(), y.float())
    assert sr_torch.round(converter, x[0, 0]).shape == ()
    assert sr_torch.round(converter, x[:0]).shape == (0, 7)


@pytest.mark.parametrize(
    "converter",
    [BF16, Converter("e4m3", bits=40), Converter(profile="blackwell-e4m3x4"), MXFP8],
    ids=["16 bits", "40 bits", "packed", "blocks"],
)
def test_successive_calls_continue_the_seeds_stream(converter):
    x, generator = weights(9, max(converter.lane_count, 4)), sr_torch.Generator(3)
    first = sr_torch.round(converter, x[:5], generator=generator).float()
    restored = pickle.loads(pickle.dumps(generator))
    second = sr_torch.round(converter, x[5:], generator=restored, out=torch.empty_like(x[5:]))
    np.testing.assert_equal(torch.cat([first, second]).numpy(), converter.round(x, seed=3))


def test_words_of_two_widths_share_no_bits():
    generator = sr_torch.Generator()
    sr_torch.round(Converter("e4m3", bits=20), torch.ones(3), generator=generator)
    sr_torch.round(BF16, torch.ones(3), generator=generator)
    assert generator.position == 3 * 4 + 3 * 2
    sr_torch.round(Converter("e4m3", bits=20), torch.ones(1), generator=generator)
    assert generator.position == 20 + 4


def test_without_a_generator_pytorchs_seed_holds_and_the_noise_passes_our_own_check():
    x, runs = weights(100), []
    for _ in range(2):
        torch.manual_seed(1)
        runs.append(torch.stack([sr_torch.round(BF16, x), sr_torch.round(BF16, x)]))
    assert torch.equal(*runs)
    verdict = BF16.check(
        lambda x: sr_torch.round(BF16, x), statistical=True, device="cpu", repeat=200
    )
    verdict.assert_passed()


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
@pytest.mark.parametrize("converter", [E4M3, MXFP8, NVFP4], ids=["e4m3", "mxfp8", "nvfp4"])
def test_round_ste_rounds_forward_and_is_the_identity_backward(converter, dtype):
    x, slope = torch.nn.Parameter(weights(4, 32).to(dtype) * 300), weights(4, 32).to(dtype)
    y = sr_torch.round_ste(converter, x, generator=sr_torch.Generator(2))
    assert torch.equal(y, torch.from_numpy(converter.round(x, seed=2)).to(dtype))
    assert not torch.equal(y, x)
    (y * slope).sum().backward()
    assert torch.equal(x.grad, slope)


@pytest.mark.parametrize(
    ("profile", "packed", "dtypes"),
    [
        ("mxfp8-e5m2", False, (torch.float8_e5m2, torch.float8_e8m0fnu)),
        ("mxfp6-e2m3", True, (torch.uint8, torch.float8_e8m0fnu)),
        ("mxfp4", False, (torch.uint8, torch.float8_e8m0fnu)),
        ("nvfp4-te", True, (torch.float4_e2m1fn_x2, torch.float8_e4m3fn)),
    ],
)
def test_blocks_come_in_pytorchs_dtypes(profile, packed, dtypes):
    converter, x = Converter(profile=profile), weights(64, 3)
    quantized = sr_torch.quantize(
        converter, x, generator=sr_torch.Generator(), axis=0, packed=packed
    )
    assert tuple(tensor.dtype for tensor in quantized) == dtypes
    wanted = converter.round(x.T, seed=0).T
    np.testing.assert_equal(sr_torch.dequantize(converter, quantized).numpy(), wanted)
    bare = converter.dequantize(*quantized, tensor_scale=quantized.tensor_scale, axis=0)
    np.testing.assert_equal(bare, wanted)


def test_matmul_takes_tensors_and_fresh_words():
    dot, generator = (
        Converter("bf16", op="dot", terms=4, a="bf16", window=20, bits=8),
        sr_torch.Generator(1),
    )
    a, b = weights(5, 10).bfloat16(), torch.nn.Parameter(weights(6, 10).bfloat16()).T
    for first_index in 0, 3 * 5 * 6:
        y = sr_torch.matmul(dot, a, b, generator=generator)
        assert y.dtype == torch.bfloat16
        np.testing.assert_equal(
            y.float().numpy(), dot.matmul(a, b, seed=1, first_index=first_index)
        )


def test_integer_tensors_go_in_and_come_out():
    narrowing = Converter("int8", from_="int32", rule="rne")
    y = sr_torch.round(narrowing, torch.tensor([-300, -5, 7]))
    assert (y.dtype, y.tolist()) == (torch.int8, [-128, -5, 7])
    assert sr_torch.round_ste(Converter("int8", rule="rne"), torch.tensor([-2.5])).tolist() == [-2]
    assert narrowing.check(lambda x: x.clamp(-128, 127), device="cpu", count=2000)
    mxint8 = Converter(profile="mxint8")
    quantized = sr_torch.quantize(mxint8, -torch.ones(32))
    assert (quantized.codes[0], sr_torch.dequantize(mxint8, quantized)[0]) == (-64, -1)
