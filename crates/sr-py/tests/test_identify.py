"""`sr_hw.identify`."""

import ml_dtypes
import numpy as np
import pytest

import sr_hw
from sr_hw import Converter


def test_ml_dtypes_cast(tmp_path):
    found = sr_hw.identify(lambda x: x.astype(ml_dtypes.float8_e4m3fn), to="e4m3")
    assert found
    assert found.converter == Converter(to="e4m3", rule="rne", nan="signed")
    (tmp_path / "found.yaml").write_text(str(found))
    assert Converter(spec=tmp_path / "found.yaml") == found.converter


@pytest.mark.parametrize(
    ("ports", "hidden"),
    [
        ({"to": "e5m2", "bits": 7}, {"rule": "sr-b", "overflow": "saturate", "flush": "outputs"}),
        ({"to": "e2m1", "from_": "bf16"}, {"rule": "rdn"}),
        ({"profile": "blackwell-e4m3x4"}, {"relu": True}),
        ({"op": "add", "to": "e5m2", "bits": 3}, {"window": 6}),
        ({"to": "e2m1", "block": 4}, {"rule": "rne", "scaling": "rceil"}),
        ({"to": "e2m1", "block": 4, "bits": 7}, {"scaling": "even"}),
    ],
    ids=str,
)
def test_a_hidden_spec_is_found(ports, hidden):
    box = Converter(**ports, **hidden)
    found = sr_hw.identify(box.evaluate, **ports)
    found.assert_passed()
    box.check(found.converter.evaluate).assert_passed()


def test_a_function_that_follows_no_spec_has_no_converter():
    found = sr_hw.identify(
        lambda x, r: ((x.view(np.uint32) + r) >> 16).astype(np.uint16), to="bf16", bits=16
    )
    assert not found
    assert found.converter is None
    assert "No spec fits" in str(found)
    with pytest.raises(AssertionError, match="No spec fits"):
        found.assert_passed()


def test_a_function_that_does_not_round_follows_no_spec():
    found = sr_hw.identify(lambda x: x, to="e2m1")
    assert not found
    assert "# note:" in str(found)


def test_a_hidden_word_is_measured():
    box = Converter(to="e4m3", bits=3)
    found = sr_hw.identify(lambda x: box.round(x, seed=1), to="e4m3", statistical=True)
    assert (found.details["least_bits"], found.details["most_bits"]) == (3, 3)
    assert found.converter.bits == 3


def test_it_takes_only_what_describes_the_arguments():
    with pytest.raises(TypeError, match="give bits="):
        sr_hw.identify(lambda x, r: x, to="e4m3")
    with pytest.raises(TypeError, match="no `overflow`"):
        sr_hw.identify(lambda x: x, to="e4m3", overflow="saturate")
    with pytest.raises(ValueError, match="to"):
        sr_hw.identify(lambda x: x)


def test_binary64_may_be_the_source_and_hold_the_results():
    def cast(x):
        return x.astype(np.float16).astype(np.float64)

    found = sr_hw.identify(cast, to="fp16", from_="binary64", any_nan=True)
    assert found.converter == Converter(to="fp16", from_="binary64", rule="rne")
