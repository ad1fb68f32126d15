"""Opening and saving a user's workbook, with what openpyxl would drop or spoil."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet.datavalidation import DataValidation

from dagster_project.warehouse.excel import with_parts_edited

_X14 = "{http://schemas.microsoft.com/office/spreadsheetml/2009/9/main}"
_ONLY_SPACE = re.compile(rb"<t>(?=\s+</t>)")


def open_template(path: Path) -> tuple[Any, list[str]]:
    """The workbook, and what a copy may lack."""
    reader = ExcelReader(path, keep_vba=path.suffix.lower() == ".xlsm", rich_text=True)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Data Validation extension")
        reader.read()
    with zipfile.ZipFile(path) as parts:
        for sheet, link in reader.parser.find_sheets():
            if link.target in parts.namelist():
                for found in ElementTree.fromstring(parts.read(link.target)).iter(f"{_X14}dataValidation"):
                    reader.wb[sheet.name].add_data_validation(_drop_down(found))
        has_drawings = any(part.startswith(("xl/media/", "xl/drawings/drawing")) for part in parts.namelist())
    return reader.wb, ["Pictures, shapes and charts may be lost. Compare the file with the template."] * has_drawings


def saved(book: Any) -> bytes:
    """Excel drops a text that is only white space unless it is marked to be kept, and may then reject the file."""
    book.save(content := io.BytesIO())
    return with_parts_edited(content.getvalue(), "xl/", lambda xml: _ONLY_SPACE.sub(b'<t xml:space="preserve">', xml))


def _drop_down(element: ElementTree.Element) -> DataValidation:
    """Excel saves one that points to another tab as an extension, and also reads it in the ordinary form."""
    settings = {name: value for name, value in element.attrib.items() if not name.startswith("{")}
    texts = {child.tag.rpartition("}")[2]: "".join(child.itertext()).strip() for child in element}
    return DataValidation(**settings, **texts)
