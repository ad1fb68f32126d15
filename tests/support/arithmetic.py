"""Checking the sums that `ucap explain` prints, as a reader with a calculator would."""

import math
import re

import pytest


def check_arithmetic(printed):
    """How many lines had a formula."""
    checked = 0
    for line in printed:
        if match := re.search(r": (-?[\d.]+)(?: \S+)? = ([^\[]+)", line):
            names = {"floor": math.floor, "round": round, "min": min, "max": max}
            value = eval(match[2].replace(" x ", " * "), {"__builtins__": {}}, names)
            assert value == pytest.approx(float(match[1]), abs=0.0101 if "round(" in line and "$" in line else 1e-4), (
                line
            )
            checked += 1
    return checked
