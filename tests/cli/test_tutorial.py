"""The tutorial, followed block by block."""

import re
import shlex

from support.command import REPOSITORY, ucap

BLOCKS = re.compile(r"(?:`(?P<path>\S+)`\n\n)?```(?P<language>\w+)\n(?P<body>.*?)```", re.DOTALL)


def test_each_command_prints_what_the_tutorial_says(tmp_path):
    folder, printed, statuses, quoted = tmp_path, "", {"run": [3, 0]}, 0
    for block in BLOCKS.finditer((REPOSITORY / "docs/tutorial.md").read_text()):
        if block["language"] == "csv":
            (folder / block["path"]).write_text(block["body"])
        elif block["language"] == "text":
            assert block["body"].strip() in printed
            printed, quoted = "", quoted + 1
        else:
            for command, *arguments in map(shlex.split, block["body"].splitlines()):
                if command == "cd":
                    folder /= arguments[0]
                    continue
                done = ucap(*arguments, cwd=folder, status=statuses.get(arguments[0], [0]).pop(0))
                printed += done.stdout + done.stderr
    assert (quoted, statuses) == (3, {"run": []})
    assert (folder / "report/index.html").exists()
