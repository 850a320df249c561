"""The plugin's own tests. Install it, then run pytest here."""

from nsgkit import testing


def test_index():
    testing.check_index("zagreb")


def test_distance():
    testing.check_distance("degree_gap")


def test_perturbation():
    testing.check_perturbation("redraw")


def test_schedule():
    testing.check_schedule("quadratic")


def test_null_model():
    testing.check_null_model("proportional")
