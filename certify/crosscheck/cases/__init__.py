"""Making cases. A case is an instance and a matching, drawn from a family or enumerated."""
