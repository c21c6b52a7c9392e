"""Markets in which voters take several partners, or someone has a lower quota."""
