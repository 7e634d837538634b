"""Showing how a run is going: in a notebook, on a terminal, or in a log."""

from __future__ import annotations

import sys
import time
from typing import Any

REDRAW_S = 0.2
# In a log, the pause between two lines is a tenth of the time so far, but at least this.
SHORTEST_LOG_PAUSE_S = 5.0
LINE_WIDTH = 40


def notebook_display() -> Any:
    """IPython's module for showing things, if this runs in a notebook's kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return sys.modules.get("IPython.display") if hasattr(shell, "kernel") else None


class Progress:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.display = notebook_display()
        self.bar: Any = None
        self.is_terminal = not self.display and sys.stderr is not None and sys.stderr.isatty()
        self.next_s = 0.0 if self.display or self.is_terminal else SHORTEST_LOG_PAUSE_S

    def show(self, done: float) -> None:
        """`done` is the share of the run that is over."""
        elapsed = time.monotonic() - self.started
        if elapsed < self.next_s:
            return
        self.next_s = elapsed + REDRAW_S
        text = f"{100 * done:.0f} % done after {elapsed:.0f} seconds"
        if self.display:
            self.draw(f'<progress value="{done:.3f}"></progress> {text}')
        elif self.is_terminal:
            print(f"\r{text:{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)
        else:
            self.next_s = elapsed + max(SHORTEST_LOG_PAUSE_S, elapsed / 10)
            print(text, file=sys.stderr, flush=True)

    def draw(self, html: str) -> None:
        content = {"text/html": html, "text/plain": ""}
        if self.bar is None:
            self.bar = self.display.display(content, raw=True, display_id=True)
        else:
            self.bar.update(content, raw=True)

    def clear(self) -> None:
        if self.bar is not None:
            self.draw("")
        elif self.is_terminal:
            print(f"\r{'':{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)
