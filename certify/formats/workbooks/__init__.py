"""Workbooks as a person sees them (.xlsx, .xls and .ods), and tables written for people.

Each kind has its own reader: openpyxl, xlrd, and for .ods the XML itself. python-calamine reads all
three faster, but gives values only. Without a cell's number format, `001` would be read as 1, and
without its formula, a result that was never computed would pass as an empty cell or as 0.
"""
