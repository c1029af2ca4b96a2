"""Runs every snippet in docs/python.md, the README's Python, and the package's docstring."""

import doctest
import re
import subprocess
import sys
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner

import sr_hw

CHECKOUT = Path(__file__).parents[3]


def blocks(page="docs/python.md"):
    text = (CHECKOUT / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def snippets(language, page="docs/python.md"):
    return [text for kind, text in blocks(page) if kind == language]


def test_no_snippet_is_in_a_language_that_nothing_runs():
    assert {language for language, _ in blocks()} == {"sh", "pycon", "python"}


@pytest.mark.parametrize(
    "text",
    ["\n".join(snippets("pycon")), "\n".join(snippets("pycon", "README.md")), sr_hw.__doc__],
    ids=["page", "readme", "package"],
)
def test_the_interpreter_prints_what_is_shown(text):
    examples = doctest.DocTestParser().get_doctest(text, {}, "snippets", None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted > 0
    assert results.failed == 0


def test_the_benchmark():
    [benchmark] = snippets("sh")
    command = [sys.executable, *benchmark.split()[1:], "--count", "100000"]
    table = subprocess.run(command, cwd=CHECKOUT, check=True, capture_output=True).stdout
    assert b"| e4m3 |" in table


@pytest.mark.parametrize(("overflow", "failures"), [("saturate", 0), ("ieee", 1)])
def test_the_cocotb_test_passes_only_a_right_design(overflow, failures, tmp_path, monkeypatch):
    _, test = snippets("python")
    (tmp_path / "scoreboard.py").write_text(test)
    design = tmp_path / "design.sv"
    design.write_text(sr_hw.Converter(to="e4m3", bits=16, overflow=overflow).rtl())
    monkeypatch.syspath_prepend(tmp_path)
    # Under pytest the runner would exit on a failure, instead of giving the results.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")

    runner = get_runner("icarus")
    places = {"hdl_toplevel": "sr_convert", "build_dir": tmp_path / "build"}
    runner.build(sources=[design], timescale=("1ns", "1ns"), **places)
    assert get_results(runner.test(test_module="scoreboard", **places)) == (1, failures)


def test_the_table_of_casts_holds_for_the_libraries_that_the_tests_have():
    script = CHECKOUT / "crates/sr-py/examples/casts/table.py"
    command = [sys.executable, script, "numpy", "ml_dtypes", "gfloat"]
    rows = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()
    page = (CHECKOUT / "docs/casts.md").read_text(encoding="utf-8")
    assert len(rows) > 10
    for row in rows:
        _, _, after_the_version = row.split("|", 2)
        assert f"|{after_the_version}\n" in page
