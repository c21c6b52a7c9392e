"""Instances as tables: finding the header, and what each column and row stands for."""
