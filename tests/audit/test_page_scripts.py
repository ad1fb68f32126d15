"""The report's scripts share one scope, and a browser drops a whole script that declares a name again."""

import re
from collections import Counter
from importlib.resources import files

DECLARED = re.compile(r"^(?:const|let|class|(?:async )?function) (\w+)", re.MULTILINE)


def test_no_name_is_declared_twice():
    scripts = [
        path for path in (files("dagster_project.audit.report") / "pages").iterdir() if path.name.endswith(".js")
    ]
    names = Counter(name for script in scripts for name in DECLARED.findall(script.read_text(encoding="utf-8")))
    assert {name: count for name, count in names.items() if count > 1} == {}
    assert names["dollars"] == 1
