"""From a file or an object to the plain arrays and names of a simple graph.

A table goes through four phases, each a package that builds on those before it:

- `bytes` opens a file, unpacks it and decodes it.
- `rows` splits text into cells. A sheet, JSON records and a frame give the same rows.
- `layout` decides, by named rules, what the rows and columns mean.
- `edges` reads the whole table in that layout, and makes the graph simple.

`tables` and `frames` take a text and a frame through the phases, and `objects` converts other
libraries' graphs. An `Intake` goes along, with the user's options and all that was decided.
"""
