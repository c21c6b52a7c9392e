"""The exact search, for the questions that no fast method settles. It loads the solver."""
