"""The linear programs, the proof and the figures, in the formats of other tools."""

from certify.export.kinds import export

__all__ = ["export"]
