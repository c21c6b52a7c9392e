"""From the lists that any reader found to an `Instance`: looking up names, and telling sides."""
