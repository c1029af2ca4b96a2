"""What the judge said of a function."""

import dataclasses
from typing import Any


@dataclasses.dataclass(frozen=True, repr=False)
class Verdict:
    """The verdict of `vecgen check`. It is true only if it passed, and prints as the report."""

    passed: bool
    report: str
    """What the command prints."""
    details: dict[str, Any]
    """What it prints with `--json`."""
    html: str
    """The page that it writes with `--html`, which a notebook shows."""

    def assert_passed(self) -> None:
        """Raises AssertionError with the whole report, unless the verdict is a pass."""
        __tracebackhide__ = True
        if not self.passed:
            raise AssertionError(self.report)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.report

    def _repr_html_(self) -> str:
        # The page has styles of its own, which a frame keeps from the notebook's other cells.
        page = self.html.replace("&", "&amp;").replace('"', "&quot;")
        height = 150 + 22 * self.report.count("\n") + (480 if "<svg" in self.html else 0)
        style = f"width: 100%; height: {height}px; border: 0"
        return f'<iframe sandbox title="verdict" style="{style}" srcdoc="{page}"></iframe>'
