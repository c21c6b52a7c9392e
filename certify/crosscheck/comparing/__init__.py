"""Comparing the engines, the checkers and brute force on one case, and shrinking a failure."""
