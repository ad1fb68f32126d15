"""Why a file was refused, in words that let its owner mend it."""

from dagster_project.errors import UcapError

_SHOWN_CHARACTERS = 60


class Refusal(UcapError):
    """The file is refused whole. The reader's caller adds the file's name."""

    def __init__(
        self,
        problem: str,
        *,
        sheet: str = "",
        line: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        place = [sheet, f"line {line}" if line else "", f"column {column}" if column else ""]
        self.place = ", ".join(filter(None, place))
        if value is not None:
            shown = value if len(value) <= _SHOWN_CHARACTERS else value[:_SHOWN_CHARACTERS] + "..."
            problem = f"{shown!r} {problem}" if value else f"the cell {problem}"
        self.problem = problem if problem.endswith(".") else f"{problem}."
        super().__init__(f"{self.place}: {self.problem}" if self.place else self.problem)

    def naming(self, file: str) -> str:
        return f"{file}, {self}" if self.place else f"{file}: {self}"
