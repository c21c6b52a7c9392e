"""Our own formats, native text and JSON: reading them and writing them."""
