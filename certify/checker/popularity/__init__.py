"""Checks of what is claimed about one matching: a dual that proves it popular, or a rival."""
