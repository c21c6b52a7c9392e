"""A small market that is edited step by step. The browser holds its state."""
