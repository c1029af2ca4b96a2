"""`Converter.check`: the verdict is `vecgen check`'s, for every kind of unit."""

import html
import json
import re
import subprocess
import sys
from pathlib import Path

import ml_dtypes
import numpy as np
import pytest

from sr_hw import Converter, Flags

RNE = Converter(to="e4m3", rule="rne")
SR = Converter(to="bf16", bits=16)
MXFP4 = Converter(profile="mxfp4", block=4, rule="rne")


def cast(x):
    return x.astype(ml_dtypes.float8_e4m3fn)


def add_and_cut(x, r):
    """The usual cast to bfloat16, which rounds a NaN like a number."""
    return ((x.view(np.uint32) + r) >> 16).astype(np.uint16)


def test_ml_dtypes_passes_only_the_spec_that_it_follows():
    assert RNE.check(cast, any_nan=True).passed
    assert "`nan: signed`" in str(RNE.check(cast))
    verdict = Converter(to="e4m3", rule="rne", overflow="saturate").check(cast, any_nan=True)
    assert not verdict.passed
    assert "`overflow: ieee`" in str(verdict)


def test_a_known_fault_is_named():
    [cause] = SR.check(add_and_cut, any_nan=True).details["diagnosis"]["causes"]
    assert cause["faults"] == ["increment-on-special"]


def test_each_form_is_the_commands(tmp_path):
    vectors = list(RNE.suite())
    with np.errstate(all="ignore"):
        codes = cast(np.uint32([it.x for it in vectors]).view(np.float32)).view(np.uint8)
    log, page = tmp_path / "log", tmp_path / "page.html"
    log.write_text("".join(f"{it.x:08x} {y:02x}\n" for it, y in zip(vectors, codes, strict=True)))
    command = [Path(sys.executable).with_name("vecgen"), "check", "--to=e4m3", "--rule=rne", log]
    text = subprocess.run([*command, "--html", page], capture_output=True, text=True, check=False)
    as_json = subprocess.run([*command, "--json"], capture_output=True, check=False)

    verdict = RNE.check(cast)
    assert (text.returncode, text.stdout) == (1, f"{verdict}\n")
    assert json.loads(as_json.stdout) == verdict.details
    assert page.read_text() == verdict.html
    [framed] = re.findall(r'^<iframe sandbox .*srcdoc="([^"]*)"></iframe>$', verdict._repr_html_())
    assert html.unescape(framed) == verdict.html


def test_a_failure_is_false_and_raises_and_nothing_is_printed(capfd):
    passed, failed = RNE.check(RNE.encode), RNE.check(cast)
    assert passed
    assert not failed
    passed.assert_passed()
    with pytest.raises(AssertionError) as raised:
        failed.assert_passed()
    assert str(raised.value) == str(failed) == repr(failed)
    assert capfd.readouterr() == ("", "")


UNITS = [
    {"to": "e2m1", "bits": "full"},
    {"to": "e5m2", "from_": "bf16", "nan": "payload"},
    {"to": "fp16", "from_": "binary64", "bits": 42, "nan": "payload"},
    {"to": "tf32", "rule": "rna"},
    {"to": "binary8p4ue", "from_": "tf32", "rule": "rne"},
    {"to": "e4m3fnuz", "bits": 3},
    {"profile": "blackwell-e3m2x4"},
    {"op": "add", "to": "e5m2", "bits": 4},
    {"op": "fma", "a": "e2m1", "b": "e2m1", "to": "e4m3", "rule": "rne"},
    {"profile": "mxfp4", "block": 4, "bits": 8},
    {"profile": "nvfp4-te"},
    {"to": "e4m3", "scaling": "given", "rule": "rne"},
    {"to": "int12", "from_": "sfix40_En20"},
    {"op": "dot", "terms": 2, "group": 1, "a": "e2m1", "to": "e4m3", "bits": 2},
]


@pytest.mark.parametrize("keys", UNITS, ids=str)
def test_every_vector_of_every_unit_is_judged(keys):
    unit = Converter(**keys)
    verdict = unit.check(unit.evaluate)
    assert verdict.passed
    assert verdict.details["flags_checked"]
    assert verdict.details["vectors"] == sum(1 for _ in unit.suite())
    if not any(field.role == "scale" for field in unit.fields):
        unit.check(unit.round, suite="random", count=2000).assert_passed()

    for name in (field.name for field in unit.fields if not field.is_input):

        def wrong_in_the_last_lane(*inputs, name=name):
            outputs = unit.evaluate(*inputs)
            outputs[name].flat[-1] ^= 1
            return outputs

        verdict = unit.check(wrong_in_the_last_lane, suite="random", count=20)
        assert not verdict.passed
        assert (verdict.details["mismatches"], verdict.details["first"]["line"]) == (1, 20)


def test_flags_are_judged_only_if_they_are_returned():
    assert not RNE.check(RNE.encode).details["flags_checked"]
    assert RNE.check(lambda x: RNE.encode(x, flags=True)).details["flags_checked"]
    assert not RNE.check(lambda x: (RNE.encode(x), np.full(len(x), Flags.INEXACT)))


def test_numpys_adder_is_not_a_stochastic_one():
    assert Converter(op="add", to="fp16", rule="rne").check(np.add, any_nan=True)
    adder = Converter(op="add", to="fp16", bits=4)
    assert not adder.check(lambda a, b, r: a + b, any_nan=True, suite="random", count=200)


def test_a_block_may_come_packed_or_as_values():
    assert MXFP4.check(MXFP4.quantize)
    assert MXFP4.check(lambda x: MXFP4.quantize(x, packed=True))

    def as_values(x, factor=1.0):
        codes, scales = MXFP4.quantize(x)
        return MXFP4.decode(codes), factor * scales.view(ml_dtypes.float8_e8m0fnu).astype(float)

    assert MXFP4.check(as_values)
    assert MXFP4.check(MXFP4.round)
    for factor in 1.5, -1.0:
        assert "are not E8M0 values" in str(MXFP4.check(lambda x, by=factor: as_values(x, by)))
    rceil = Converter(profile="mxfp4", block=4, rule="rne", scaling="rceil")
    assert "`scaling: rceil`" in str(MXFP4.check(rceil.quantize))


def test_other_suites():
    narrow = Converter(to="e2m1", from_="fp16", rule="rne")
    assert narrow.check(narrow.encode, suite="exhaustive").details["vectors"] == 1 << 16
    seen = []
    for seed in 1, 2:
        RNE.check(lambda x: seen.append(x.tobytes()) or cast(x), suite="random", count=9, seed=seed)
    assert len(set(seen)) == 2
    with pytest.raises(ValueError, match="one call takes at most"):
        RNE.check(cast, suite="exhaustive")
    with pytest.raises(ValueError, match="count"):
        RNE.check(cast, count=0)


def test_a_function_that_draws_its_own_noise():
    def verdict(function, **options):
        return SR.check(function, statistical=True, **options)

    rng = np.random.default_rng(0)
    fair = verdict(lambda x: SR.encode(x, rng.integers(1 << 16, size=x.shape)))
    assert fair
    assert fair.details["lines"] > 50_000
    assert not verdict(Converter(to="bf16", rule="rne").encode)
    assert not verdict(lambda x: Converter(to="bf16", bits=2).encode(x, seed=1))
    assert not verdict(lambda x: SR.encode(x, 0x6789))
    in_pairs = np.random.default_rng(1).integers(1 << 16, size=1 << 17).repeat(2)
    assert not verdict(lambda x: SR.encode(x, in_pairs[: len(x)]))
    assert not verdict(lambda x: x)
    with pytest.raises(ValueError, match="the function's results: the log is too short"):
        verdict(lambda x: SR.encode(x, seed=1), repeat=2)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: SR.check(cast), TypeError, r"function\(x, r\).*statistical=True"),
        (lambda: RNE.check(add_and_cut), TypeError, r"function\(x\)"),
        (lambda: RNE.check(np.zeros(3)), TypeError, "the function itself"),
        (lambda: RNE.check(cast, statistical=True), ValueError, "deterministic"),
        (lambda: RNE.check(cast, repeat=2), TypeError, "statistical=True"),
        (lambda: RNE.check(lambda x: 1 // 0), ZeroDivisionError, "by zero"),
        (
            lambda: MXFP4.check(lambda x: MXFP4.quantize(x).codes),
            TypeError,
            "must return y and scale",
        ),
    ],
)
def test_a_call_that_cannot_be_judged_raises(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_assumptions_keep_inputs_from_the_function():
    def refuses_nan(x):
        assert not np.isnan(x).any()
        return cast(x)

    assert "would pass under --assume no-nan" in str(RNE.check(cast))
    verdict = RNE.check(refuses_nan, assume="no-nan")
    assert verdict.passed and "assumed: no-nan" in str(verdict)
    both = RNE.check(refuses_nan, assume=["no-negative", "1..2"])
    assert both.details["scope"]["domain"]["assumptions"] == ["no-negative", "1..2"]
    assert all(0x3F800000 <= it.x <= 0x40000000 for it in RNE.suite(assume="1..2, no-negative"))
    for clauses, cause in [("no-nans", "choose from"), (["500..600", "no-overflow"], "no vector")]:
        with pytest.raises(ValueError, match=cause):
            RNE.check(cast, assume=clauses)


def test_any_zero_lets_the_sign_of_zero_go():
    def positive_zeros(x):
        codes = RNE.encode(x)
        return np.where(codes == 0x80, 0, codes)

    assert not RNE.check(positive_zeros)
    assert "--any-zero" in str(verdict := RNE.check(positive_zeros, any_zero=True))
    assert verdict.passed
