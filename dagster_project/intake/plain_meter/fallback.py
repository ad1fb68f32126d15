"""The ways in which the streaming reader gives a file up."""


class NotPlain(Exception):
    """Only the general reader can say what the file holds."""


class OddRow(NotPlain):
    """Some row or cell is not ordinary. A few of the file's rows may be enough to refuse it."""


class OddMeter(NotPlain):
    """A meter's cells are each good, but do not fit together. Its rows may be enough to refuse the file."""
