"""Agreement with gfloat, a model that shares no code with this one.

Each model's result changes once as the word rises. So if they agree at the least word, at the
greatest, at the threshold and just below it, they agree at every word.
"""

import itertools

import gfloat
import ml_dtypes
import numpy as np
import pytest
from gfloat import Domain, RoundMode, Signedness, formats

from sr_hw import Converter

STOCHASTIC = {
    "sr": RoundMode.StochasticFastest,
    "sr-b": RoundMode.StochasticFast,
    "sr-c": RoundMode.Stochastic,
}
DETERMINISTIC = {
    "rne": RoundMode.TiesToEven,
    "rna": RoundMode.TiesToAway,
    "rtz": RoundMode.TowardZero,
    "rup": RoundMode.TowardPositive,
    "rdn": RoundMode.TowardNegative,
}
MODES = STOCHASTIC | DETERMINISTIC

# gfloat adds the word to the trailing bits in binary64. With 24-bit inputs, that sum is on the
# right side of 1 for any input up to this r.
MOST_BITS_FOR_ANY_INPUT = 28


def fnuz(precision, bias):
    shape = {"k": 8, "precision": precision, "bias": bias, "is_signed": True}
    specials = {"domain": Domain.Finite, "has_nz": False, "num_high_nans": 0}
    return gfloat.FormatInfo(
        "fnuz", **shape, **specials, has_subnormals=True, is_twos_complement=False
    )


def p3109():
    sizes = [(k, p) for k in range(3, 9) for p in range(1, k + 1)] + [(10, 4), (12, 7), (16, 11)]
    signs = {"s": Signedness.Signed, "u": Signedness.Unsigned}
    domains = {"e": Domain.Extended, "f": Domain.Finite}
    for (k, p), sign, domain in itertools.product(sizes, signs, domains):
        info = formats.format_info_p3109(k, p, signs[sign], domains[domain])
        if p < k or sign == "u":
            yield f"binary{k}p{p}{sign}{domain}", info


NAMED = {
    "fp16": formats.format_info_binary16,
    "bf16": formats.format_info_bfloat16,
    "e5m2": formats.format_info_ocp_e5m2,
    "e4m3": formats.format_info_ocp_e4m3,
    "e3m2": formats.format_info_ocp_e3m2,
    "e2m3": formats.format_info_ocp_e2m3,
    "e2m1": formats.format_info_ocp_e2m1,
    "e4m3fnuz": fnuz(precision=4, bias=8),
    "e5m2fnuz": fnuz(precision=3, bias=16),
}
TARGETS = NAMED | dict(p3109())


def values_of(info):
    """The value of every code, by gfloat."""
    return gfloat.decode_ndarray(info, np.arange(1 << info.k))


def inputs(info, bits, rng):
    """binary32 values on and beside the points where some rule changes its mind."""
    values = values_of(info)
    grid = np.unique(np.abs(values[np.isfinite(values)]))
    top_ulp = 2.0 ** (np.frexp(grid[-1])[1] - info.precision)
    grid = np.append(grid, grid[-1] + top_ulp * np.array([1, 2]))
    least_normal, gaps = 1 << (info.precision - 1), len(grid) - 1
    edges = [0, 1, least_normal - 1, least_normal, 2 * least_normal - 1, -3, -2, -1]
    chosen = np.unique(np.append(edges, rng.integers(gaps, size=8)) % gaps)
    lo, ulp = grid[chosen, None], np.diff(grid)[chosen, None]

    step = 2.0 ** -(bits + 1)
    places = [0, step, 2 * step, 3 * step, 0.5, 0.5 + step, 1 - 3 * step, 1 - step, *rng.random(2)]
    with np.errstate(over="ignore"):
        x = (lo + ulp * places).astype(np.float32).ravel()
        x = np.concatenate([x, np.nextafter(x, np.float32(0)), np.nextafter(x, np.float32("inf"))])
    anywhere = rng.integers(0x7F800000, size=50, dtype=np.uint32).view(np.float32)
    x = np.concatenate([x, anywhere, np.float32([np.inf, np.nan, np.finfo(np.float32).max])])
    if bits > MOST_BITS_FOR_ANY_INPUT:
        # The sum is exact if the input's last place is within 52 bits of the target's.
        x = x[x >= grid[1] * 2.0**-MOST_BITS_FOR_ANY_INPUT]
    return np.concatenate([x, -x])


def judged_by_gfloat(info, x):
    """gfloat does not define a NaN for a target with none, or a negative for an unsigned one."""
    return x[(~np.isnan(x) | (info.num_nans > 0)) & (~np.signbit(x) | info.is_signed)]


def words_around_thresholds(converter, x):
    threshold = np.array([word or 1 for word in converter.threshold(x)])
    greatest = np.full_like(threshold, (1 << converter.bits) - 1)
    return np.stack([np.zeros_like(threshold), threshold - 1, threshold, greatest])


def gfloat_rounds(info, x, mode, words, bits):
    """gfloat's results under each of our overflow modes."""
    x = np.broadcast_to(x.astype(np.float64), words.shape)
    saturated = gfloat.round_ndarray(info, x, mode, True, words, bits)
    # gfloat's overflow is NaN or an error in the finite formats that we take to max.
    stops_at_max = info.domain == Domain.Finite and (info.num_nans == 0 or "p3109" in info.name)
    ieee = saturated if stops_at_max else gfloat.round_ndarray(info, x, mode, False, words, bits)
    return {
        "saturate": saturated,
        "ieee": ieee,
        "propagate": np.where(np.isinf(x), ieee, saturated),
    }


def differ(ours, theirs):
    """The zeros differ from each other, and the NaNs do not."""
    same = (ours == theirs) & (np.signbit(ours) == np.signbit(theirs))
    return ~(same | (np.isnan(ours) & np.isnan(theirs)))


def assert_agree(info, x, mode, **keys):
    x = judged_by_gfloat(info, x)
    converter = Converter(**keys)
    words = words_around_thresholds(converter, x) if converter.bits else np.zeros((1, len(x)), int)
    for overflow, theirs in gfloat_rounds(info, x, mode, words, converter.bits).items():
        codes = Converter(**keys, overflow=overflow).encode(x, words)
        ours = gfloat.decode_ndarray(info, codes.astype(np.int64))
        wrong = [
            f"x={float(x[i]).hex()} r={words[j, i]:#x}: {ours[j, i]}, gfloat {theirs[j, i]}"
            for j, i in np.argwhere(differ(ours, theirs))[:3]
        ]
        assert not wrong, f"{keys}, overflow {overflow}: {wrong}"


@pytest.mark.parametrize("to", TARGETS)
def test_every_code_has_the_same_value(to):
    info = TARGETS[to]
    assert not differ(Converter(to).decode(np.arange(1 << info.k)), values_of(info)).any()


@pytest.mark.parametrize("to", TARGETS)
def test_stochastic_rules(to):
    info, rng = TARGETS[to], np.random.default_rng(1)
    for bits in (1, 3, 16, 24 - info.precision, MOST_BITS_FOR_ANY_INPUT, 32, 48):
        x = inputs(info, bits, rng)
        for rule, mode in STOCHASTIC.items():
            assert_agree(info, x, mode, to=to, rule=rule, bits=bits)


@pytest.mark.parametrize("to", TARGETS)
def test_deterministic_rules(to):
    x = inputs(TARGETS[to], 1, np.random.default_rng(2))
    for rule, mode in DETERMINISTIC.items():
        assert_agree(TARGETS[to], x, mode, to=to, rule=rule)


@pytest.mark.parametrize("to", ["e5m2", "e4m3", "e2m1", "e4m3fnuz", "binary8p3ue"])
@pytest.mark.parametrize(("source", "dtype"), [("fp16", np.float16), ("bf16", ml_dtypes.bfloat16)])
@pytest.mark.filterwarnings("ignore:invalid value")  # NumPy's note on a signalling NaN.
def test_every_16_bit_input(source, dtype, to):
    x = np.arange(1 << 16, dtype=np.uint16).view(dtype)
    for rule, mode in MODES.items():
        assert_agree(TARGETS[to], x, mode, to=to, from_=source, rule=rule, bits=4)


@pytest.mark.parametrize(("ours", "theirs"), list(itertools.combinations(MODES, 2)))
def test_the_comparison_tells_any_two_rules_apart(ours, theirs):
    x = inputs(NAMED["e4m3"], 16, np.random.default_rng(3))
    with pytest.raises(AssertionError, match="gfloat"):
        assert_agree(NAMED["e4m3"], x, MODES[theirs], to="e4m3", rule=ours, bits=16)
