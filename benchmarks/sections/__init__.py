"""One module for each section of the report. `benchmarks/__main__.py` says what a section is."""
