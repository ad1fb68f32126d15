"""Numbers as people and spreadsheets write them: grouped, with a decimal comma, or with $ or %."""

import re
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.domain.kinds.cell_types import NUMBER_PATTERN, parse_number
from dagster_project.intake.arrays import mask

_EITHER = r"[1-9]\d{0,2}[.,]\d{3}"
_SWAP = str.maketrans(".,", ",.")
_GROUPED = re.compile(r"[1-9]\d{0,2}([, '\u2019])\d{3}(\1\d{3})*(\.\d*)?", re.ASCII)


def _proof(mark: str, group: str) -> str:
    """The numbers in which `mark` can only be the decimal mark, or `group` only the thousands separator."""
    forms = (
        rf"\d*{mark}(\d\d?|\d{{4,}})",
        rf"(0?|\d{{4,}}){mark}\d+",
        rf"\d{{1,3}}(({group}|[ '\x{{a0}}\x{{202f}}])\d{{3}})+{mark}\d+",
        rf"[1-9]\d{{0,2}}({group}\d{{3}}){{2,}}",
    )
    return rf"({'|'.join(forms)})([eE][+-]?\d+)?"


def shows_decimal_comma(columns: list[pa.Array], delimiter: str) -> bool | None:
    """None if neither the numbers nor the delimiter tell. With both marks, the commas are the ones at fault."""

    def has(number: str) -> bool:
        pattern = rf"^[-+($ \x{{2212}}]*({number})[-)%$ ]*$"
        return any(pc.any(pc.match_substring_regex(cells, pattern)).as_py() for cells in columns)

    if delimiter != ";" and not any(pc.any(pc.match_substring(cells, ",")).as_py() for cells in columns):
        return False
    if not delimiter or has(_proof(r"\.", ",")):
        return False
    if has(_proof(",", r"\.")):
        # One mistyped 1,5 must not multiply every 1.234 of a US file by a thousand.
        is_doubtful = delimiter != ";" and has(r"[1-9]\d{0,2}\.\d{3}") and not has(r"\d+(\.\d{3})+,\d+")
        return None if is_doubtful else True
    return False if delimiter == "," else None


def read_number(text: str, decimal_comma: bool | None, sign: str = "") -> float:
    """`sign` is the one of $ and % that the column may have. Raises ValueError with the remedy."""
    text = " ".join(text.replace("\u2212", "-").split())
    is_percent = sign == "%" and text.endswith("%")
    if is_percent or sign == "$":
        text = re.sub(r"^([-(]?)\$ ?| ?[$]$", r"\1", text) if sign == "$" else text.rstrip("% ")
    if negated := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = f"-{negated[1] or negated[2]}"
    minus, digits = (text[0], text[1:]) if text.startswith(("+", "-")) else ("", text)
    if decimal_comma is None and re.fullmatch(_EITHER, digits):
        whole, decimal = re.sub("[.,]", "", digits), digits.replace(",", ".")
        raise ValueError(
            f"could be {whole} or {decimal}, and the file does not show which. "
            "Save it as a workbook, or as CSV with commas between the columns and no thousands separators"
        )
    if decimal_comma or (decimal_comma is None and re.search(r",\d+$", digits)):
        digits = digits.translate(_SWAP)
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if re.fullmatch(r"\d*,\d+", digits):
        raise ValueError("does not have the decimal mark of the file's other numbers. Write them all like 1250.5")
    number = parse_number(minus + digits)
    return float(Decimal(repr(number)).scaleb(-2)) if is_percent else number


def plain_numbers(texts: pa.Array, decimal_comma: bool | None) -> pa.Array:
    """Null where it takes `read_number` to tell."""
    plain = pc.replace_substring(pc.replace_substring(texts, ".", "_"), ",", ".") if decimal_comma else texts
    is_plain = mask(pc.match_substring_regex(plain, f"^{NUMBER_PATTERN}$"))
    if decimal_comma is None:
        is_plain = is_plain & ~mask(pc.match_substring_regex(texts, f"^[+-]?{_EITHER}$"))
    return pc.if_else(is_plain, plain, None).cast(pa.float64())
