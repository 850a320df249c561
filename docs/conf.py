"""The manual as a site: `sphinx-build -W docs build/site`, with the `docs` extra installed."""

import sys
from pathlib import Path

from jupyter_client import KernelManager

import nsgkit

sys.path.insert(0, str(Path(__file__).with_name("site")))

project = "nsgkit"
release = nsgkit.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
    "myst_nb",
    "generated_pages",
    "navigation",
    "signatures",
]

# The pages
myst_heading_anchors = 4
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 600  # A first run compiles its kernels.
nb_output_stderr = "remove"
if hasattr(KernelManager, "transport_encryption"):  # A recent Jupyter warns unless this is on.
    KernelManager.transport_encryption.default_value = "auto"

# The docstrings, in which backticks mark code as they do in Markdown
default_role = "literal"
napoleon_custom_sections = [("Attributes", "params_style")]
autodoc_member_order = "bysource"
python_use_unqualified_type_names = True
python_maximum_signature_line_length = 120
toc_object_entries_show_parents = "hide"

# The look
html_theme = "furo"
html_title = f"nsgkit {release}"
html_show_copyright = False
html_static_path = ["site/style.css"]
html_css_files = ["style.css"]
copybutton_exclude = ".linenos, .gp, .go"
