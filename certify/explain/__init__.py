"""The lesson for one instance, as a self-contained HTML page."""

from certify.explain.pages import card, page

__all__ = ["card", "page"]
