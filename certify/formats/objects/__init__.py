"""Instances and matchings from Python objects: dicts, graphs and other packages' results."""
