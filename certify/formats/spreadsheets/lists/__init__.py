"""Layouts in which a row is an owner and its cells name choices, best first."""
