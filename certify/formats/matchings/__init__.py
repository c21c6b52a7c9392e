"""Matchings from files: typed pairs and tables, with each name looked up in the instance."""
