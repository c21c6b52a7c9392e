"""Seeded instances with a matching whose verdict is known by construction."""

from certify.generate.families import FAMILIES, generate

__all__ = ["FAMILIES", "generate"]
