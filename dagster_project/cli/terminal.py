"""What a person at a terminal gets, and a script does not: a progress bar, and help that is grouped by task."""

import logging
import os
import sys
from typing import TYPE_CHECKING, Any

from typer.core import TyperGroup

from dagster_project.core.progress import LOGGER

if TYPE_CHECKING:
    from rich.progress import Progress

_TASKS = {
    "Start": ("demo", "init", "check", "fetch", "preview", "test-alert"),
    "Every day": ("run", "status", "calendar", "report", "export", "ui"),
    "Event day": ("call-sheet", "notify"),
    "Decide": ("approve", "deny", "waive", "withdraw", "restate"),
    "Hand over": ("filing", "sent", "missed"),
    "Pay customers": ("close", "statement"),
    "Plan": ("quote", "advise", "regroup", "rollover", "dispatch", "auction", "awards"),
    "Audit": ("explain", "diff", "reconcile", "verify", "audit-pack"),
}
_OTHERS = "Develop and scale"


class ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        listed = {name for names in _TASKS.values() for name in names}
        for task, names in (_TASKS | {_OTHERS: tuple(sorted(self.commands.keys() - listed))}).items():
            commands = {name: self.commands[name] for name in names if name in self.commands}
            with formatter.section(task):
                formatter.write_dl([(name.ljust(10), each.get_short_help_str(200)) for name, each in commands.items()])


class _Bar(logging.Handler):
    """Counts are drawn as one bar, which the next message replaces."""

    def __init__(self) -> None:
        super().__init__()
        # A copy, because Dagster points standard error at its own log while a step runs.
        self._terminal = os.fdopen(os.dup(sys.stderr.fileno()), "w", encoding=sys.stderr.encoding, errors="replace")
        self._bar: Progress | None = None

    def emit(self, record: logging.LogRecord) -> None:
        what, done, total = getattr(record, "count", ("", 0, 0))
        if self._bar and (not what or self._bar.tasks[0].description != what):
            self._clear()
        if not what:
            print(record.getMessage(), file=self._terminal, flush=True)
            return
        self._bar = self._bar or self._started(what)
        self._bar.update(self._bar.task_ids[0], completed=done, total=total)
        if done >= total:
            self._clear()

    def _started(self, what: str) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

        columns = BarColumn(), MofNCompleteColumn(), "{task.description}", TimeElapsedColumn()
        console = Console(file=self._terminal)
        bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False)
        bar.add_task(what)
        bar.start()
        return bar

    def _clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def flush(self) -> None:
        self._clear()


def show_progress() -> logging.Handler:
    """Flush it before printing anything else."""
    on_terminal = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    handler = _Bar() if on_terminal else logging.StreamHandler(sys.stderr)
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.DEBUG if on_terminal else logging.INFO)
    LOGGER.propagate = False
    return handler
