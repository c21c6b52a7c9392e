"""A table under a header, and the columns that any layout may have: owners, sides and quotas."""
