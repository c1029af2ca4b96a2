"""The methods that work from the signature alone, held to a converter's own."""

import numpy as np
import pytest

from sr_hw import Converter, Field

SPECS = [
    {"to": "e4m3", "bits": 16},
    {"to": "e4m3", "from_": "bf16", "rule": "rne"},
    {"to": "fp16", "bits": 40},
    {"to": "e2m1", "bits": "full"},
    {"profile": "blackwell-e4m3x4"},
]


def test_the_fields_of_a_packed_instruction():
    assert Converter(profile="blackwell-e4m3x4").fields == (
        Field("x", "operand", 4, 32, "binary32"),
        Field("r", "random", 1, 32, None),
        Field("y", "result", 4, 8, "e4m3"),
        Field("flags", "flags", 1, 5, None),
    )


@pytest.mark.parametrize("keys", SPECS, ids=str)
def test_evaluate_and_ports_give_the_suites_vectors(keys):
    converter = Converter(**keys)
    vectors = list(converter.suite("random", count=300))
    for x, r, y, flags in vectors:
        assert converter.ports(x, r=r) == {"y": y, "flags": flags}

    def lanes(name):
        [field] = [field for field in converter.fields if field.name == name]
        lows, mask = range(0, field.bits, field.lane_bits), (1 << field.lane_bits) - 1
        codes = [[getattr(vector, name) >> low & mask for low in lows] for vector in vectors]
        return np.array(codes, np.min_scalar_type(mask)).squeeze()

    outputs = converter.evaluate(lanes("x"), [vector.r for vector in vectors])
    assert outputs.keys() == {"y", "flags"}
    for name, codes in outputs.items():
        np.testing.assert_array_equal(codes, lanes(name), strict=True)

    seeding = {"seed": 7, "first_index": 3}
    seeded = converter.evaluate(x=lanes("x"), **seeding)["y"]
    np.testing.assert_array_equal(seeded, converter.encode(x=lanes("x"), **seeding))


def test_scalars_and_empty_arrays_keep_their_shape():
    converter = Converter(to="e4m3", bits=1)
    assert converter.evaluate(1.0625, 1)["y"].tolist() == 0x39
    assert converter.evaluate(1.0625, [[0], [1]])["y"].tolist() == [[0x38], [0x39]]
    assert converter.evaluate(np.ones((0, 3), np.float32), seed=0)["y"].shape == (0, 3)


@pytest.mark.parametrize(
    ("error", "message", "call"),
    [
        (TypeError, "x is missing; the inputs are x, r", lambda it: it.encode(r=0)),
        (TypeError, "x is given twice", lambda it: it.round(1.0, x=1.0)),
        (TypeError, "sed is unknown", lambda it: it.round(1.0, sed=1)),
        (TypeError, "3 arguments are too many", lambda it: it.ports(0, 0, 0)),
        (TypeError, "this rule needs r", lambda it: it.ports(0)),
        (TypeError, "or seed=", lambda it: it.evaluate(1.0)),
        (ValueError, "r = 0x10 is wider than its 4 bits", lambda it: it.ports(0, 16)),
        (ValueError, "x = -1 is negative", lambda it: it.ports(-1, 0)),
        (ValueError, r"r\[1\] = 0x100 is wider", lambda it: it.evaluate(1.0, [0, 256])),
        (ValueError, "r has the shape", lambda it: it.evaluate([1.0] * 3, [0, 1])),
    ],
)
def test_a_wrong_call_is_refused(error, message, call):
    with pytest.raises(error, match=message):
        call(Converter(to="e4m3", bits=4))
