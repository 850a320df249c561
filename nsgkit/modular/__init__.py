"""Nested modules: the fewest edits that make every component an NSG, or a chain graph."""
