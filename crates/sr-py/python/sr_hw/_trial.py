"""Runs vectors through a user's function, and gives the verdict of `vecgen check` or `identify`."""

import contextlib
import html
import inspect
import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _arguments, _dequantized, _keys, _layouts, _native, _results, _supply
from ._fixed import fixed
from ._layouts import Layout
from ._records import Field
from ._results import Result
from ._verdict import Verdict

Function = Callable[..., Any]

# How often a function that draws its own noise is given each input, as in `vecgen sim`.
REPEAT = 2000


class Trial:
    """The vectors of one spec, and what a function makes of them."""

    def __init__(
        self,
        model: _native.Model,
        statistical: bool,
        assume: _keys.Clauses = None,
        supply_words: bool = False,
    ) -> None:
        self._model, self._clauses = model, _keys.clauses(assume)
        self._vectors = _native.Trial(model.unit)
        self._vectors.assume(self._clauses)
        self._statistical, self._supplies_words = statistical, supply_words
        fields = [Field(*field) for field in model.unit.fields]
        self._logged_inputs = [field for field in fields if field.is_input]
        roles = ("operand",) if statistical or supply_words else ("operand", "random")
        self._inputs = [field for field in fields if field.role in roles]
        self._outputs = [field for field in fields if not field.is_input]
        # What the verdict rests on, of the way in which the function was called and read.
        self._scope: list[str] = []
        # The rule by which scales are found, once the function has returned values alone.
        self._scale_rule: str | None = None

    def add(
        self, suite: str, count: int | None = None, seed: int = 0, repeat: int | None = None
    ) -> None:
        """Adds the vectors of `vecgen gen`."""
        if repeat is not None and not self._statistical:
            raise TypeError("repeat= counts a function's own draws; give statistical=True too")
        times = REPEAT if self._statistical and repeat is None else repeat
        self._vectors.add(suite, count, seed, times)

    def check_takes_inputs(self, function: Function, advice: str) -> None:
        """Raises TypeError with `advice` if the function's signature cannot take the inputs."""
        if not callable(function):
            raise TypeError(f"give the function itself, not a {type(function).__name__}")
        try:
            signature = inspect.signature(function, follow_wrapped=False)
        except ValueError:
            return
        names = [field.name for field in self._inputs]
        try:
            signature.bind(*names)
        except TypeError as error:
            call = f"function({', '.join(names)})"
            raise TypeError(f"cannot call {call}: {error}; {advice}") from None

    def judge(
        self,
        function: Function,
        command: Sequence[str],
        any_nan: bool,
        device: Any,
        any_zero: bool = False,
    ) -> Verdict:
        """Calls the function, and gives the verdict of `vecgen` with `command` on its results."""
        if self._statistical:
            return self._judge_frequencies(function, command[0], any_nan, any_zero, device)
        vectors, results = self._call(function, self._vectors, _layouts.WHOLE, any_nan, device)
        flags = {"--any-nan": any_nan, "--any-zero": any_zero}
        flags |= {f"--assume={clause}": True for clause in self._clauses}
        passed, report, details, page = self._run(
            [*command, *(flag for flag, is_on in flags.items() if is_on)], vectors, results
        )
        # The log has X digits for these, but a function has none.
        for was in ("holds X or Z", "has X or Z digits"):
            report, page = (
                text.replace(was, "has a result that is no code") for text in (report, page)
            )
        # A report of `identify` is YAML, and stays so.
        margin = "# " if command[0] == "identify" else ""
        notes = [*self._scope, *([] if passed else self._notes(results, any_nan))]
        notes = [margin + note for note in notes]
        if notes:
            page = page.replace("</body>", f"<p>{'<br>'.join(map(html.escape, notes))}</p></body>")
        parsed = json.loads(details)
        if self._scope and "scope" in parsed:
            parsed["scope"]["random_word"]["notes"] += self._scope
        return Verdict(passed, "\n".join([report.rstrip(), *notes]), parsed, page)

    def _judge_frequencies(
        self, function: Function, command: str, any_nan: bool, any_zero: bool, device: Any
    ) -> Verdict:
        given = _native.Results(self._vectors, any_nan, any_zero)
        calls = [(self._vectors, _layouts.WHOLE)]
        # `identify` asks how each draw is rounded, which one call shows.
        count = _layouts.further_count(len(self._vectors), self._outputs[0].lanes)
        if command == "check" and count > 0:
            part = self._vectors.select(
                np.arange(len(self._vectors) - count, len(self._vectors), dtype=np.uintp)
            )
            calls += [(part, layout) for layout in _layouts.FURTHER]

        for inputs, layout in calls:
            try:
                vectors, results = self._call(function, inputs, layout, any_nan, device)
            except Exception as error:
                if not layout.may_be_refused:
                    raise
                reason = str(error).partition("\n")[0][:120]
                given.refused(f"{layout.description} ({type(error).__name__}: {reason})")
                continue
            outputs = [(result.field.name, result.codes.ravel()) for result in results]
            is_strided = layout.restride is not None
            given.add(
                vectors,
                outputs,
                _strays(results),
                (layout.description, is_strided, layout.row_length),
            )
        for note in self._scope:
            given.note(note)
        passed, report, details, page = given.check() if command == "check" else given.identify()
        return Verdict(passed, report.rstrip(), json.loads(details), page)

    def _call(
        self, function: Function, vectors: _native.Trial, layout: Layout, any_nan: bool, device: Any
    ) -> tuple[_native.Trial, list[Result]]:
        """The vectors that can be judged, and their results."""
        # These are copies, and the log's inputs are the originals, so the function may change them.
        if device is None:
            arguments = [_arguments.for_numpy(vectors, field) for field in self._inputs]
        else:
            arguments = [_arguments.for_torch(vectors, field, device) for field in self._inputs]
        # The suites overflow on purpose.
        with np.errstate(all="ignore"), self._words_supplied(function, vectors):
            returned = function(*map(layout.arrange, arguments))
        returned = layout.flatten(returned, len(vectors))
        if not _dequantized.is_values_alone(returned, self._outputs):
            return vectors, _results.read(returned, self._outputs, len(vectors), any_nan)

        blocks = _dequantized.read(self._model, vectors, returned, self._scale_rule)
        readable = np.flatnonzero(blocks.is_readable).astype(np.uintp)
        if self._scale_rule is None:
            self._scale_rule = blocks.rule
            self._scope.append(
                f"the function returns values alone, so its scales were not seen: they were taken "
                f"to follow `scaling: {blocks.rule}`"
            )
            if unreadable := len(vectors) - len(readable):
                self._scope.append(
                    f"not checked: {unreadable} blocks whose scale is zero, or whose values their "
                    "dtype cannot hold"
                )
        return vectors.select(readable), [result.select(readable) for result in blocks.results]

    @contextlib.contextmanager
    def _words_supplied(self, function: Function, vectors: _native.Trial) -> Iterator[None]:
        if not self._supplies_words:
            yield
            return
        random = self._logged_inputs[-1]
        if (random.lanes, random.lane_bits) != (self._outputs[0].lanes, self._model.bits):
            raise ValueError("supply_words= needs a word for each element; leave lanes= out")
        words = _supply.Words(_arguments.codes(vectors, random), self._model.bits)
        with _supply.supplied(function, words):
            yield
        self._scope.append(
            f"the random word was supplied to {words.source}, so no generator was checked"
        )

    def _run(
        self, command: list[str], vectors: _native.Trial, results: list[Result]
    ) -> tuple[bool, str, str, str]:
        with tempfile.TemporaryDirectory(prefix="sr_hw-") as folder:
            log = Path(folder, "function.log")
            outputs = [(result.field.name, result.codes.ravel()) for result in results]
            vectors.write_log(log, [field.name for field in self._logged_inputs], outputs)
            try:
                return _native.judge([*command, str(log)])
            except ValueError as error:
                raise ValueError(str(error).replace(str(log), "the function's results")) from None

    def _notes(self, results: list[Result], any_nan: bool) -> Iterator[str]:
        """What a failure may owe to the way in which the results were read."""
        for result in results:
            field, strays = result.field, result.strays()
            if strays.size:
                vector, lane = strays[0].tolist()
                wanted = f"codes of {field.lane_bits} bits"
                if result.are_values or fixed(field.format):
                    wanted = f"{field.format or 'E8M0'} values"
                place = f"line {vector + 1}" + (f", lane {lane}" if field.lanes > 1 else "")
                yield (
                    f"note: {len(strays)} elements of {field.name} are not {wanted}, and count as "
                    f"wrong; the first, at {place}, is {result.show(vector, lane)}"
                )
            if result.are_values and not any_nan and not fixed(field.format):
                yield (
                    f"note: {field.name} was read as {result.dtype} values, with each NaN's sign "
                    "and payload; any_nan=True lets those go"
                )


def _strays(results: Sequence[Result]) -> list[tuple[int, int | None, str]]:
    """The vector, the lane and the text of each element that is no code. A scale has no lane."""
    strays: list[tuple[int, int | None, str]] = []
    for result in results:
        places = result.strays()
        if len(places) and result.field.role == "flags":
            raise ValueError(f"the function returned {result.brief(*places[0])} for its flags")
        # Most are repeats, and to print each would take longer than the whole check.
        _, first, again = np.unique(
            result.given[tuple(places.T)], return_index=True, return_inverse=True
        )
        texts = [result.brief(*places[index]) for index in first]
        for (vector, lane), text in zip(places.tolist(), again.tolist(), strict=True):
            strays.append((vector, None if result.field.role == "scale" else lane, texts[text]))
    return strays
