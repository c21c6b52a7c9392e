"""One-sided markets in which no voter takes more than one seat. Their methods work with prices."""
