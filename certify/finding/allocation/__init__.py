"""The best matching that can be found in the time there is. See docs/find.md."""
