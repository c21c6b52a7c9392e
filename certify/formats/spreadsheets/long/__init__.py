"""Long tables: a row for each owner, partner and number."""
