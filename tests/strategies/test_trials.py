"""A plugin's kernels and closed forms are tried before a search trusts them."""

import inspect
import math

import pytest

import nsgkit
from nsgkit import NSG, DistanceKernel, IndexKernel, PerturbationKernel
from nsgkit.kernels import jit, lean
from nsgkit.strategies import trials
from nsgkit.strategies.trials import check_closed_forms, checked_kernel

CELLS = (20, 5, 10, 5)


class Mine(nsgkit.Distance):
    name = "mine"

    def bind(self, graph):
        return len


def place(function, offset=0):
    code = getattr(function, "py_func", function)
    return f"{__file__}, line {inspect.getsourcelines(code)[1] + offset}"


@jit
def builds_an_nsg(cells, limit, data, work):
    return nsgkit.NSG(cells).n_edges


@jit
def lacks_a_parameter(cells, data, work):
    return 0.0


@jit
def writes_where_told(cells, limit, data, work):
    work[int(data[0] + data[1] * len(cells))] = 0
    return len(cells)


@lean
def doubles_the_cells(cells, out, rng, data):
    for cell in range(2 * len(cells)):
        out[cell] = 1
    return len(cells)


@jit
def scaled_edges(nsg, data, work):
    work[0] = data[0] * nsg.n_edges
    return work[0]


def test_a_kernel_that_builds_an_nsg_is_told_why_it_cannot():
    with pytest.raises(nsgkit.PluginError) as caught:
        checked_kernel(Mine(), DistanceKernel(builds_an_nsg), CELLS)
    cause, advice = str(caught.value).splitlines()
    assert cause.startswith("The distance 'mine' has a kernel that does not compile")
    assert place(builds_an_nsg, 2) in cause
    assert "no Python objects, such as an NSG" in advice


def test_a_kernel_with_other_parameters_is_told_the_right_ones():
    with pytest.raises(nsgkit.PluginError, match=r"a function \(cells, limit, data, work\)"):
        checked_kernel(Mine(), DistanceKernel(lacks_a_parameter), CELLS)


@pytest.mark.parametrize(
    ("where", "sizes", "complaint"),
    [
        ((0, 0), {}, "work[0], but work has length 0"),
        ((-3, 0), {"work_size": 2}, "work[-3], but work has length 2"),
        ((0, 1), {"work_per_cell": 1}, "work[4], but work has length 4 for 4 cells"),
        ((0, 1), {"work_size": 16}, "work[32], but work has length 16 for 32 cells"),
        ((3, 0), {"work_per_cell": 1}, "work[3], but work has length 2 for 2 cells"),
    ],
)
def test_a_write_outside_work_is_caught(where, sizes, complaint):
    with pytest.raises(nsgkit.PluginError) as caught:
        checked_kernel(Mine(), DistanceKernel(writes_where_told, where, **sizes), CELLS)
    assert complaint in str(caught.value)
    assert place(writes_where_told) in str(caught.value)


@pytest.mark.parametrize("cells", [CELLS, (1, 1), (2, 1), ()])
def test_a_kernel_that_keeps_within_work_is_compiled_for_its_signature(cells):
    kernel = DistanceKernel(writes_where_told, (-1, 1), work_per_cell=1)
    distance = checked_kernel(Mine(), kernel, cells)(NSG(CELLS))
    assert distance == 4
    assert isinstance(distance, float)


def test_a_proposal_that_outgrows_out_is_caught():
    with pytest.raises(nsgkit.PluginError, match=r"out\[63\], but out has length 40 .* growth"):
        checked_kernel(Mine(), PerturbationKernel(doubles_the_cells), CELLS)
    assert checked_kernel(Mine(), PerturbationKernel(doubles_the_cells, growth=40), CELLS)


def index_with(**members):
    members = {"name": "edges", "of_graph": lambda self, graph: graph.n_edges, **members}
    return type("Edges", (nsgkit.Index,), members)()


def test_a_closed_form_that_disagrees_is_named():
    def of_nsg(self, nsg):
        return nsg.n_edges + 1

    with pytest.raises(nsgkit.PluginError) as caught:
        check_closed_forms(index_with(of_nsg=of_nsg))
    assert str(caught.value) == (
        "The index 'edges' disagrees with itself on NSG([4, 1, 2, 3]): of_nsg gives 29, "
        f"and of_graph gives 28 ({place(of_nsg)})."
    )


def test_isolated_vertices_are_tried_only_where_a_search_allows_them():
    index = index_with(of_nsg=lambda self, nsg: nsg.n_edges + nsg.isolated)
    check_closed_forms(index)
    with pytest.raises(nsgkit.PluginError, match="isolated=2"):
        check_closed_forms(index, connected=False)


@pytest.mark.parametrize(
    ("scale", "work_size", "complaint"), [(2, 1, "its kernel gives 56.0"), (1, 0, r"work\[0\]")]
)
def test_an_index_s_kernel_is_tried_too(scale, work_size, complaint):
    kernel = IndexKernel(scaled_edges, [scale], work_size=work_size)
    with pytest.raises(nsgkit.PluginError, match=complaint):
        check_closed_forms(index_with(nsg_kernel=lambda self, n_vertices: kernel))


@pytest.mark.parametrize(
    ("of_graph", "of_nsg"),
    [
        (lambda *_: 1 / 0, lambda *_: 1),
        (lambda *_: math.nan, lambda *_: math.nan),
        (lambda *_: math.inf, lambda *_: 10**400),
        (lambda *_: 0.1 + 0.2, lambda *_: 0.3),
    ],
)
def test_rounding_overflow_and_an_undefined_value_are_no_disagreement(of_graph, of_nsg):
    assert check_closed_forms(index_with(of_graph=of_graph, of_nsg=of_nsg)) is None


def test_built_ins_are_not_tried(registry, monkeypatch):
    monkeypatch.setattr(trials, "check_scratch", pytest.fail)
    monkeypatch.setattr(trials, "_value", pytest.fail)
    for index in registry.classes(nsgkit.Index).values():
        check_closed_forms(index())
    move = registry.create(nsgkit.Perturbation, "move")
    assert checked_kernel(move, move.kernel(), CELLS).function is move.kernel().function
