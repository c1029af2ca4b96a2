"""Prepares the rustdoc JSON of a crate whose modules other crates now define.

    reexported.py RELEASED.json DEFINER.json FOLDER

cargo-semver-checks does not follow a re-export into another crate. So this writes two files that it
can compare: FOLDER/current.json is DEFINER under the released crate's name, and FOLDER/baseline.json
is RELEASED with only the modules that DEFINER has. It prints the names of those.
"""

import json
import sys
from pathlib import Path
from typing import Any

Crate = dict[str, Any]


def root(crate: Crate) -> dict[str, Any]:
    item: dict[str, Any] = crate["index"][str(crate["root"])]
    return item


def public_items(crate: Crate) -> dict[str, int]:
    """The number of each public item at the crate's root, by its name."""
    items = (
        crate["index"][str(number)]
        for number in root(crate)["inner"]["module"]["items"]
    )
    return {
        item["name"]: item["id"] for item in items if item["visibility"] == "public"
    }


def main(released_file: Path, definer_file: Path, folder: Path) -> None:
    released, definer = (
        json.loads(file.read_text()) for file in (released_file, definer_file)
    )
    moved = {
        name: item
        for name, item in public_items(released).items()
        if name in public_items(definer)
    }
    root(released)["inner"]["module"]["items"] = list(moved.values())
    root(definer)["name"] = root(released)["name"]
    (folder / "baseline.json").write_text(json.dumps(released))
    (folder / "current.json").write_text(json.dumps(definer))
    print(*moved)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
