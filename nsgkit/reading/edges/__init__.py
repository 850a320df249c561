"""The last phase: from all that an input states to a simple graph."""
