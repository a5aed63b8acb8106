"""Comparisons and analyses as tables. A page, a workbook and a PDF all show the same ones."""
