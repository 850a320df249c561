"""The limits on input. They lie far above real use, and stop a small file from filling memory."""

MAX_VERTICES = 100_000_000
MAX_NESTING = 200
MAX_LINE = 2**28

# A compressed file may expand to this many bytes, or by this factor if that gives more.
MAX_EXPANDED_BYTES = 2**28
MAX_EXPANSION = 200
