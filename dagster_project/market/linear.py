"""Linear programs, solved by HiGHS."""

from collections.abc import Hashable, Mapping

import highspy
import numpy as np

from dagster_project.core.errors import UcapError

INFINITY = highspy.kHighsInf
_TOLERANCE = 1e-7


class Program:
    """It minimizes. Columns are numbered in the order in which they are added, and rows have names."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")  # it costs more than it saves here, and loses the warm start
        self._rows: dict[Hashable, int] = {}

    def add_row(self, name: Hashable, low: float, high: float, weights: Mapping[int, float] | None = None) -> None:
        self._rows[name] = self._highs.getNumRow()
        weights = weights or {}
        self._highs.addRow(low, high, len(weights), np.array([*weights], np.int32), np.array([*weights.values()]))

    def bound_row(self, name: Hashable, low: float, high: float) -> None:
        self._highs.changeRowBounds(self._rows[name], low, high)

    def add_column(self, weights: Mapping[Hashable, float], cost: float = 0, high: float = INFINITY) -> int:
        rows = np.array([self._rows[name] for name in weights], np.int32)
        self._highs.addCol(cost, 0, high, len(rows), rows, np.array([*weights.values()], float))
        return self._highs.getNumCol() - 1

    def minimum(self) -> float | None:
        """None if nothing meets the rows."""
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty):
            raise UcapError(f"HiGHS could not clear the auction: {self._highs.modelStatusToString(status)}.")
        return float(self._highs.getObjectiveValue())

    def values(self) -> list[float]:
        return list(self._highs.getSolution().col_value)

    def keep_to_optimum(self) -> set[int]:
        """After `minimum`: allows only the solutions that are as good, at no cost. Returns the columns left free."""
        solution, free = self._highs.getSolution(), set()
        for column, (value, dual) in enumerate(zip(solution.col_value, solution.col_dual, strict=True)):
            self._highs.changeColCost(column, 0)
            if abs(dual) > _TOLERANCE:
                self._highs.changeColBounds(column, value, value)
            else:
                free.add(column)
        for row, (value, dual) in enumerate(zip(solution.row_value, solution.row_dual, strict=True)):
            if abs(dual) > _TOLERANCE:
                self._highs.changeRowBounds(row, value, value)
        return free

    def evenly(self, sizes: Mapping[int, float], otherwise: list[float]) -> list[float]:
        """The values after sharing pro rata. Sizes that lie many powers of ten apart can defeat the solver."""
        try:
            self._fill_evenly(sizes)
        except UcapError:
            return otherwise
        return self.values() if sizes else otherwise

    def _fill_evenly(self, sizes: Mapping[int, float]) -> None:
        """Pro rata within the rows: raises the columns as equal fractions of their sizes, each as far as it goes."""
        rising = dict(sizes)
        while rising:
            scale = max(rising.values())
            level = self.add_column({}, cost=-1)
            for column, size in rising.items():
                self.add_row((level, column), 0, INFINITY, {column: 1, level: -size / scale})
            if self.minimum() is None:
                raise UcapError("HiGHS could not share out a tie in the auction.")
            solution = self._highs.getSolution()
            values, duals = solution.col_value, solution.row_dual
            stopped = [column for column in rising if abs(duals[self._rows[level, column]]) > _TOLERANCE]
            self._highs.changeColCost(level, 0)
            self._highs.changeColBounds(level, values[level], values[level])
            for column in stopped or list(rising):
                del rising[column]
