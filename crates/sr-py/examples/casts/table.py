"""Finds the spec that each library's casts follow, and prints the table of docs/casts.md.

Usage: python table.py [LIBRARY...]

It needs the libraries, and onnx for onnxruntime. It exits with 1 if it cannot confirm a departure.
"""

import importlib.metadata
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import sr_hw
from libraries import LIBRARIES, Cast

FLOATS = {"binary32": (np.uint32, np.float32), "binary64": (np.uint64, np.float64)}


def model(spec: str) -> sr_hw.Converter:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "spec.yaml")
        path.write_text(spec, encoding="utf-8")
        return sr_hw.Converter(spec=path)


def single(cast: Cast, converter: sr_hw.Converter, x: int, r: int) -> list[str]:
    """One input, what the cast gives for it alone, and what the model gives.

    As text, all NaNs are alike and the two zeros differ.
    """
    codes, floats = FLOATS[cast.source]
    value = np.array([x], codes).view(floats)
    word = [np.array([r], np.uint32)] if cast.bits else []
    with np.errstate(all="ignore"):
        got = cast.function(value, *word)
        got = np.asarray(got.double() if hasattr(got, "double") else got)
        got = converter.decode(got) if got.dtype.kind == "u" else got.astype(np.float64)
    return [str(float(it[0])) for it in (value, got, converter.round(value, *word))]


def unusual_keys(cast: Cast, spec: str) -> str:
    """The rule and r, and each other key that is not at its default, once a value confirms it."""
    found, defaults = model(spec), sr_hw.Converter(to=cast.to, from_=cast.source).spec.splitlines()
    keys = found.spec.splitlines()
    unusual = [key for key in keys if key.startswith("rule") or key not in defaults]
    for key in (key for key in unusual if not key.startswith(("rule", "bits"))):
        without = model("\n".join(other for other in keys if other != key))
        telling = (it for it in found.suite() if without.convert(it.x, it.r).y != it.y)
        # Some of them may fall under an exception.
        if all(got != due for _, got, due in (single(cast, found, it.x, it.r) for it in telling)):
            sys.exit(f"{cast.call}: a single value does not confirm `{key}`")
    return ", ".join(f"`{key}`" for key in unusual)


def confirmed(cast: Cast, spec: str, exception: dict[str, Any]) -> str:
    """The exception, once its example has been run through the cast as a single value."""
    inputs = re.findall(r"\b[0-9a-f]+\b", exception["example"].split("→")[0])
    x, r = int(inputs[0], 16), int(inputs[-1], 16)
    value, got, due = single(cast, model(spec), x, r)
    if got == due:
        sys.exit(f"{cast.call}: a single value does not confirm {exception['description']}")
    shown = f"`{x:#x}`" if value == "nan" else value
    return f"{exception['region']}: {shown} gives {got}, not {due}"


def cells(cast: Cast) -> list[str]:
    bits: dict[str, Any] = {"bits": cast.bits} if cast.bits else {}
    found = sr_hw.identify(cast.function, cast.to, from_=cast.source, any_nan=True, **bits)
    account = found.details.get("account")
    if found.passed:
        spec, exceptions = found.details["spec"], []
    elif account and not account["partial"]:
        spec, exceptions = account["spec"], account["exceptions"]
    else:
        sys.exit(f"{cast.call}: no whole account\n{found}")
    departures = "; ".join(confirmed(cast, spec, exception) for exception in exceptions)
    return [f"`{cast.call}`", f"{cast.source} → {cast.to}", unusual_keys(cast, spec), departures]


def main(names: list[str]) -> None:
    if unknown := set(names) - LIBRARIES.keys():
        sys.exit(f"unknown library {min(unknown)}; choose from {', '.join(LIBRARIES)}")
    print("| library | cast | formats | follows | except |\n|---|---|---|---|---|")
    for name in names:
        library = f"{name} {importlib.metadata.version(name)}"
        for cast in LIBRARIES[name]():
            print(f"| {' | '.join([library, *cells(cast)])} |".replace("  ", " "), flush=True)
            library = ""


if __name__ == "__main__":
    main(sys.argv[1:] or list(LIBRARIES))
