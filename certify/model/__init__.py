"""What a market and a matching are: `Instance`, `Matching`, names and size limits.

Whatever is made here is valid and cannot be changed. Nothing here knows of files or of votes.
"""
