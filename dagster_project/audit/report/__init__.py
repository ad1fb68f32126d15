"""The static site and its workbook."""
