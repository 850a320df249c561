"""The second phase: from text, a sheet or records to rows of cells."""
