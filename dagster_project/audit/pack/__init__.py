"""One site's workbook for an auditor, with nothing of any other customer."""
