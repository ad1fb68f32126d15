"""From meter files to checked, published UCAP for NYISO Special Case Resources."""

__version__ = "0.4.0"
