"""The facts and sentences that are told about a checked result. Nothing here draws."""
