"""The suites, as iterators."""

import itertools

import pytest

from sr_hw import Converter, Flags

E4M3 = Converter(to="e4m3", bits=16, overflow="saturate")
OTHERS = [
    Converter(to="e2m1", bits="full"),
    Converter(to="fp16", rule="rne"),
    Converter(profile="blackwell-e4m3x4"),
]


@pytest.mark.parametrize("converter", [E4M3, *OTHERS], ids=repr)
def test_vectors_hold_the_models_results(converter):
    for vectors in (converter.suite(), converter.suite("random", count=5000)):
        vectors = list(vectors)
        assert len(vectors) > 50
        assert all(converter.convert(v.x, v.r) == (v.y, v.flags) for v in vectors)


def test_the_directed_suite_raises_every_flag():
    assert all(any(flag in vector.flags for vector in E4M3.suite("directed")) for flag in Flags)


def test_the_random_suite_follows_its_count_and_seed():
    first = list(E4M3.suite("random", count=10_000, seed=1))
    assert len(first) == 10_000
    assert len(set(first)) > 9000
    assert list(E4M3.suite("random", count=10, seed=1)) == first[:10]
    assert list(E4M3.suite("random", count=10, seed=2)) != first[:10]


def test_a_huge_suite_is_made_only_as_it_is_read():
    vectors = E4M3.suite("random", count=10**15)
    assert len(list(itertools.islice(vectors, 3))) == 3


def test_a_bad_request_fails_at_once():
    with pytest.raises(ValueError, match="directed"):
        E4M3.suite("smoke")
    with pytest.raises(ValueError, match="count"):
        E4M3.suite("random", count=-1)
