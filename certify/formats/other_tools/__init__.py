"""The instance files of other programs and collections, such as PrefLib and GraphMatching."""
