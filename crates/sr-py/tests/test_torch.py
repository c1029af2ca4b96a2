"""Verdicts on functions of PyTorch's tensors. `ci/bindings --all` installs PyTorch for these."""

import pytest

from sr_hw import Converter

torch = pytest.importorskip("torch", reason="needs PyTorch")

BF16 = Converter(to="bf16", rule="rne")


@pytest.mark.parametrize(
    "form",
    [
        lambda y: y,
        lambda y: y.view(torch.int16),
        lambda y: y.float().requires_grad_(),
        lambda y: y.double().repeat_interleave(2)[::2],
    ],
)
def test_a_tensor_is_codes_or_values(form):
    def cast(x):
        return form(x.to(torch.bfloat16))

    assert BF16.check(cast, any_nan=True, device="cpu")
    assert BF16.check(lambda x: cast(torch.from_numpy(x)), any_nan=True)
    assert not Converter(to="bf16", rule="rna").check(cast, any_nan=True, device="cpu")


def test_inputs_keep_every_bit():
    converter = Converter(to="e5m2", from_="bf16", bits=40, nan="payload")

    def function(x, r):
        assert (x.dtype, r.dtype) == (torch.bfloat16, torch.int64)
        codes = converter.encode(x.view(torch.uint16).numpy(), r.numpy())
        return torch.from_numpy(codes).view(torch.float8_e5m2)

    assert converter.check(function, device="cpu")
    with pytest.raises(ValueError, match="int64"):
        Converter(to="e5m2", bits=64).check(function, device="cpu")


def test_a_block_in_pytorchs_own_types():
    mxfp4 = Converter(profile="mxfp4", rule="rne")

    def quantize(x):
        codes, scales = map(torch.from_numpy, mxfp4.quantize(x.numpy(), packed=True))
        return codes.view(torch.float4_e2m1fn_x2), scales.view(torch.float8_e8m0fnu)

    assert mxfp4.check(quantize, device="cpu")


def test_a_subnormal_result_is_seen_while_the_processor_flushes():
    flushing = Converter(to="bf16", rule="rtz", flush="outputs", nan="payload")
    keeping = Converter(to="bf16", rule="rtz", nan="payload")

    def function(x):
        values = keeping.round(x)
        assert torch.set_flush_denormal(True)
        return values

    try:
        assert not flushing.check(function)
    finally:
        torch.set_flush_denormal(False)


@pytest.mark.parametrize(
    "draw",
    [
        lambda x: torch.randint(0, 1 << 16, x.shape, device=x.device, dtype=torch.int32),
        lambda x: torch.randint(size=x.shape, dtype=torch.int32, low=0, high=1 << 16),
        lambda x: torch.randint_like(x, 1 << 16, dtype=torch.int32),
        lambda x: torch.empty_like(x, dtype=torch.int32).random_(0, 1 << 16),
        lambda x: (torch.rand(x.shape) * 65536).int(),
        lambda x: (torch.rand_like(x) * 65536).int(),
    ],
)
def test_the_word_is_supplied_to_each_of_pytorchs_draws(draw):
    def cast(x):
        return ((x.view(torch.int32) + draw(x)) & -65536).view(torch.float32)

    converter = Converter(to="bf16", bits=16)
    options = {"device": "cpu", "supply_words": True, "count": 2000}
    converter.check(cast, assume="no-nan", **options).assert_passed()
    assert not converter.check(cast, any_nan=True, **options)
    assert len(set(draw(torch.zeros(99)).tolist())) > 1
