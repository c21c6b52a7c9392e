"""Workbooks as a person sees them (.xlsx, .xls and .ods), and tables written for people."""
