"""Checks that the bindings of one tree declare all that those of an older tree did.

Usage: python3 ci/only_grown.py OLD_TREE NEW_TREE
"""

import ast
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

HEADER = "crates/sr-capi/include/sr_capi.h"
DPI_PACKAGE = "crates/sr-capi/include/sr_capi_pkg.sv"
PYTHON_PACKAGE = "crates/sr-py/python/sr_hw"
STUBS = f"{PYTHON_PACKAGE}/_native.pyi"

Member = ast.FunctionDef | ast.AnnAssign | ast.Assign


def tokens(text: str) -> str:
    """`text` with one space between its tokens, however it was laid out."""
    return " ".join(re.findall(r"\w+|\S", text))


def types(text: str) -> Iterator[str]:
    """Each typedef of C or SystemVerilog. An enum may grow, so each of its values stands alone."""
    for head, body, name in re.findall(
        r"typedef([^;{]*)(?:\{([^}]*)\})?([^;]*);", text
    ):
        for part in body.split(",") if "enum" in head else [body]:
            yield f"typedef {head} {{{part}}} {name}"


def c_declarations(text: str) -> Iterator[str]:
    yield from types(text)
    yield from re.findall(r"^#define .*", text, re.MULTILINE)
    yield from re.findall(r"^\w[\w *]*\([^;]*;", text, re.MULTILINE)


def dpi_declarations(text: str) -> Iterator[str]:
    yield from types(text)
    owner = ""
    for item in re.findall(
        r"^\s*(endclass|(?:class|import|function) [^;]*;)", text, re.MULTILINE
    ):
        if item.startswith(("class", "endclass")):
            owner = item.removeprefix("endclass")
        else:
            yield f"{owner} {item}"


def stub_declarations(text: str) -> Iterator[str]:
    for name, member in members(ast.parse(text).body):
        yield f"{name}: {ast.unparse(member)}"


def members(body: list[ast.stmt], owner: str = "") -> Iterator[tuple[str, Member]]:
    """The functions and variables of a module and its classes, by their dotted names."""
    for node in body:
        match node:
            case ast.ClassDef(name=name):
                yield from members(node.body, f"{owner}{name}.")
            case ast.FunctionDef(name=name) | ast.AnnAssign(target=ast.Name(id=name)):
                yield owner + name, node
            case ast.Assign(targets=[ast.Name(id=name)]) if name != "__all__":
                yield owner + name, node


def public_members(tree: Path) -> dict[str, Member]:
    """What the Python package exports. Of a function's overloads, the last is the real one."""
    package = tree / PYTHON_PACKAGE
    [listed] = re.findall(
        r"__all__ = (\[.*?\])", (package / "__init__.py").read_text(), re.DOTALL
    )
    exported = ast.literal_eval(listed)
    nodes = [
        node
        for path in package.glob("*.py")
        for node in ast.parse(path.read_text()).body
    ]
    classes = {node.name: node for node in nodes if isinstance(node, ast.ClassDef)}
    for node in classes.values():
        for base in classes.keys() & map(ast.unparse, node.bases):
            node.body = classes[base].body + node.body
    return {
        name: member
        for name, member in members(nodes)
        if name.split(".")[0] in exported and not re.search(r"\._[a-z]", name)
    }


def takes_every_call(old: ast.arguments, new: ast.arguments) -> bool:
    """Whether each call that `old` took is taken. `*` and `**` are trusted to take the rest."""
    before, now = ([it.arg for it in side.args] for side in (old, new))
    old_names = {it.arg for it in old.args + old.kwonlyargs}
    names = {it.arg for it in new.args + new.kwonlyargs}
    return (
        all(a == b for a, b in zip(before, now, strict=False))
        and (len(before) <= len(now) or new.vararg is not None)
        and (new.kwarg is not None or (old_names <= names and old.kwarg is None))
        and required(new) <= required(old)
    )


def required(arguments: ast.arguments) -> set[str]:
    positional = arguments.args[: len(arguments.args) - len(arguments.defaults)]
    keywords = zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    return {it.arg for it in positional} | {
        it.arg for it, default in keywords if default is None
    }


def lost_from_python(old_tree: Path, new_tree: Path) -> Iterator[str]:
    now = public_members(new_tree)
    for name, old in public_members(old_tree).items():
        new = now.get(name)
        if isinstance(old, ast.FunctionDef) and isinstance(new, ast.FunctionDef):
            is_kept = takes_every_call(old.args, new.args)
        else:
            is_kept = new is not None and ast.unparse(old) == ast.unparse(new)
        if not is_kept:
            yield f"{PYTHON_PACKAGE}: {name}"


def lost(
    old: Path, new: Path, path: str, read: Callable[[str], Iterator[str]]
) -> Iterator[str]:
    texts = (re.sub(r"//.*", "", (tree / path).read_text()) for tree in (old, new))
    before, now = ({tokens(it) for it in read(text)} for text in texts)
    if not before:
        raise ValueError(f"{old / path} declares nothing, so nothing would be checked")
    return (f"{path}: {declaration}" for declaration in sorted(before - now))


def main(old: Path, new: Path) -> int:
    losses = [
        *lost(old, new, HEADER, c_declarations),
        *lost(old, new, DPI_PACKAGE, dpi_declarations),
        *lost(old, new, STUBS, stub_declarations),
        *lost_from_python(old, new),
    ]
    for loss in losses:
        print(f"lost or changed in {loss}")
    return 1 if losses else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:3])))
