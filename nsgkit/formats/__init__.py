"""Reading and writing graph files.

The names are listed in `__init__.pyi`. Each is imported on first use, since a job on a graph in
memory needs none of them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
