"""Text as arrays: native text, CSV and JSON are cut into tokens, and equal tokens get one code.

A reader then looks at each distinct text once, and leaves all that repeats to numpy. So a file
costs no Python object per entry of a list.
"""
