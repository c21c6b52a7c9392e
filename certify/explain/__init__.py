"""A checked result as words, figures and pages. Nothing here takes part in a verdict."""

from typing import TYPE_CHECKING

__all__ = ["card", "page"]

if TYPE_CHECKING:
    from certify.explain.pages.rendering import card, page
else:

    def __getattr__(name: str) -> object:
        # Loaded on first use, so that a verdict in words does not pay for the pages.
        if name not in __all__:
            raise AttributeError(f"module 'certify.explain' has no attribute '{name}'")
        from certify.explain.pages import rendering

        return getattr(rendering, name)
