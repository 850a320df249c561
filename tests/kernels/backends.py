import pytest

from nsgkit.kernels.backend import backend

IS_TUNED = backend.__name__.endswith("tuned")
tuned_only = pytest.mark.skipif(not IS_TUNED, reason="needs a tested version of numba")
