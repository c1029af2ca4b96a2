"""Finding the spec that a function follows."""

import dataclasses
import tempfile
from pathlib import Path
from typing import Any

from . import _keys
from ._converter import Converter
from ._native import Model
from ._trial import Function, Trial
from ._verdict import Verdict

# The keys that say what a function takes and gives. `vecgen identify` has a flag for the first.
_FLAGS = ("to", "from", "op", "a", "b", "c", "terms", "block", "scaling")
_WIDTHS = ("bits", "lanes", "operand-bits", "lane-bits")


@dataclasses.dataclass(frozen=True, repr=False)
class Identified(Verdict):
    """The answer of `vecgen identify`. It passed if a spec fits, and prints as that spec's YAML."""

    converter: Converter | None
    """The model of the spec that fits. If none does, the report names the closest."""


def identify(
    function: Function,
    to: _keys.Format = None,
    *,
    profile: str | None = None,
    any_nan: bool = False,
    any_zero: bool = False,
    assume: _keys.Clauses = None,
    statistical: bool = False,
    supply_words: bool = False,
    repeat: int | None = None,
    device: Any = None,
    **keys: _keys.Key,
) -> Identified:
    """Finds the spec that `function` follows. It is called as by `Converter.check`.

    The keys say only what the function takes and gives: `from_`; `op`, `a`, `b`, `c` and
    `terms`; `block` and `scaling`; and `lanes`, `operand_bits` and `lane_bits`. If it takes `r`, or with
    `supply_words`, `bits` is the width of the word. A `profile` stands for all of these.
    """
    spelled = dict(_keys.spell([("to", to), *keys.items()]))
    if others := [key for key in spelled if key not in (*_FLAGS, *_WIDTHS)]:
        raise TypeError(
            f"identify takes no `{others[0]}`, only the keys that say what the function takes and "
            f"gives: {', '.join((*_FLAGS, *_WIDTHS))}"
        )
    if supply_words and (statistical or "bits" not in spelled):
        raise TypeError("supply_words= needs bits=, the width of the word, and no statistical=")
    if profile is None and not spelled.keys() & {"bits", "operand-bits"}:
        if not statistical:
            spelled["rule"] = "rne"
        elif "lanes" not in spelled:
            spelled["bits"] = "16"
    ports = Model(profile, None, list(spelled.items()))

    trial = Trial(ports, statistical, assume, supply_words)
    trial.check_takes_inputs(function, "give bits=, the width of r, just if the function takes r")
    trial.add("probe", repeat=repeat)
    if not statistical:
        # The probes tell specs apart. These catch a function that only resembles one.
        trial.add("directed")
    command = ["identify", *_keys.flags(entry for entry in ports.entries if entry[0] in _FLAGS)]
    verdict = trial.judge(function, command, any_nan, device, any_zero)
    converter = _open(verdict.details["spec"]) if verdict.passed else None
    return Identified(**vars(verdict), converter=converter)


def _open(yaml: str) -> Converter:
    with tempfile.TemporaryDirectory(prefix="sr_hw-") as folder:
        path = Path(folder, "spec.yaml")
        path.write_text(yaml, encoding="utf-8")
        return Converter(spec=path)
