"""Opening a result file whose kind is not known."""

from nsgkit.modular import storage as modules_storage
from nsgkit.modular.result import Modules
from nsgkit.results import Result
from nsgkit.results import storage as fit_storage
from nsgkit.results.document import format_of, read_json
from nsgkit.support.files import PathLike


def load_saved(path: PathLike) -> Result | Modules:
    """Read a saved fit or saved modules, whichever the file holds."""
    content = read_json(path, fit_storage.KIND)
    if format_of(content) == modules_storage.KIND.format:
        return Modules(**modules_storage.fields_of(content, path))
    return Result(**fit_storage.fields_of(content, path))
