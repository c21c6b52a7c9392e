"""Mutation testing: `mutants` makes small changes, `trials` runs the tests on each of them, and
`report` counts the survivors by the reasons in equivalent.toml.
"""
