"""Instances in rows of cells.

`layouts` gets the cells, `header` finds the headings, and `sheets` offers the readings of each
layout: `lists`, `grids` and `long`. `columns` has what they share: owners, sides and quotas.
"""
