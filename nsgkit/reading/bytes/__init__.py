"""The first phase: from a path or a stream to lines of text, or to a binary file."""
