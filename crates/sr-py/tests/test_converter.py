"""Opening a converter, and what it tells about single values."""

import copy
import importlib.metadata
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import sr_hw
from sr_hw import Converter, Flags

E4M3 = Converter(to="e4m3", bits=16, overflow="saturate")


def test_the_package_is_an_installed_abi3_wheel_with_types():
    package = Path(sr_hw.__file__).parent
    assert not package.is_relative_to(Path(__file__).parents[1])
    assert (package / "py.typed").is_file()
    assert (package / "_native.pyi").is_file()
    assert "-abi3-" in importlib.metadata.distribution("sr-hw").read_text("WHEEL")
    assert sr_hw.__version__ == importlib.metadata.version("sr-hw")


def test_each_key_reaches_the_spec():
    keys = {"to": "e3m2", "from": "bf16", "rule": "sr-c", "bits": 2, "overflow": "propagate"}
    keys |= {"nan": 0x10, "flush": "both", "align": "source", "tininess": "after", "relu": True}
    keys |= {"operand-bits": 8, "lane_bits": np.int64(8), "lanes": ["r[1:0]", "r[2:3]"]}
    assert Converter(**keys).spec == (
        "to: e3m2\nfrom: bf16\nrule: sr-c\nbits: 2\noverflow: propagate\nnan: 0x10\nflush: both\n"
        "align: source\ntininess: after\nrelu: true\noperand-bits: 8\nlane-bits: 8\n"
        'lanes: ["r[1:0]", "r[2:3]"]\n'
    )


def test_keywords_override_the_file_which_overrides_the_profile(tmp_path):
    path = tmp_path / "my spec.yaml"
    path.write_text("bits: 8\nrelu: true\n", encoding="utf-16")
    layered = Converter(profile="blackwell-e4m3", spec=path, relu=False)
    assert layered == Converter(to="e4m3", bits=8, overflow="saturate")
    assert layered != E4M3


def test_a_fault_in_a_file_has_its_line(tmp_path):
    (tmp_path / "bad.yaml").write_text("to: e4m3\nrule: nearest-ish\n")
    with pytest.raises(ValueError, match=r"bad\.yaml:2: .*unknown rule"):
        Converter(spec=str(tmp_path / "bad.yaml"))


@pytest.mark.parametrize("profile", sr_hw.profiles())
def test_a_converter_survives_pickling_and_its_own_yaml(profile, tmp_path):
    converter = Converter(profile=profile)
    converter.decode(0)
    (tmp_path / "spec.yaml").write_text(converter.spec)
    copies = [pickle.loads(pickle.dumps(converter)), copy.deepcopy(converter)]
    assert {converter, *copies, Converter(spec=tmp_path / "spec.yaml")} == {converter}


def test_widths():
    packed = Converter(profile="blackwell-e2m1x4")
    widths = (packed.x_bits, packed.r_bits, packed.y_bits, packed.bits, packed.lane_count)
    assert widths == (128, 32, 16, 16, 4)


def test_flags_have_the_models_positions():
    assert E4M3.convert(0x3F800000, 0) == (0x38, 0)
    assert E4M3.convert(0x3F880000, 0) == (0x38, Flags.INEXACT)
    assert E4M3.convert(0x00000001, 0) == (0x00, Flags.INEXACT | Flags.UNDERFLOW)
    assert E4M3.convert(0x44280000, 0) == (0x7E, Flags.INEXACT | Flags.OVERFLOW)
    assert E4M3.convert(0x7F800001, 0) == (0x7F, Flags.INVALID)


@pytest.mark.parametrize("rule", ["sr", "sr-b", "sr-c", "sr-compare", "sr-equal"])
def test_probability_and_threshold_are_what_counting_gives(rule):
    converter = Converter(to="e4m3", rule=rule, bits=5)
    x = np.random.default_rng(0).standard_normal((20, 10), np.float32) / 16
    toward = Converter(to="e4m3", rule="rtz").encode(x)
    is_away = converter.encode(x[..., None], np.arange(32)) != toward[..., None]
    assert (converter.probability(x) * 32 == is_away.sum(axis=-1)).all()
    first_change = (is_away != is_away[..., :1]).argmax(axis=-1)
    assert converter.threshold(x).tolist() == [[at or None for at in row] for row in first_change]


def test_probability_is_exact_for_the_least_input():
    least = np.uint32(1)
    assert Converter(to="e2m1", bits="full").probability(least) == Fraction(1, 2**148)
    assert Converter(to="e2m1", bits=147).probability(least) == 0


def test_what_is_exact_or_not_finite_never_rounds_away():
    x = [0.0, -1.0, float("inf"), float("nan")]
    assert E4M3.probability(x).tolist() == [0] * 4
    assert E4M3.threshold(x).tolist() == [None] * 4


def test_explain_takes_values_and_bit_patterns():
    trace = E4M3.explain(1.0625, 0x8000)
    assert trace == E4M3.explain(0x3F880000, 0x8000) != E4M3.explain(1.0625, 0x7FFF)
    assert all(stage in trace for stage in ("unpack", "align", "add", "truncate", "pack"))
    packed = Converter(profile="blackwell-bf16x2")
    assert packed.explain([1.0, 2.0], 5) == packed.explain(0x40000000_3F800000, 5)
