"""Layouts in which a column stands for a partner, and the cells are ranks or scores."""
