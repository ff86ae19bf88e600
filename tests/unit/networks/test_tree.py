import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.sparse.csgraph import minimum_spanning_tree as scipy_tree
from scipy.spatial.distance import cdist

from p2prisk.checks import InputError
from p2prisk.networks import SpanningTree, minimum_spanning_tree
from p2prisk.networks.centralities import communities, tree_centralities
from p2prisk.networks.tree_insertion import insertion_links
from p2prisk.scaling import z_scores

CLOUDS = {
    "normal": lambda rng, n: rng.normal(size=(n, 7)),
    "heavy tails": lambda rng, n: rng.standard_cauchy((n, 19)),
    "one column": lambda rng, n: rng.normal(size=(n, 1)),
    "more columns than rows": lambda rng, n: rng.normal(size=(n // 4, 250)),
    "ties and copies": lambda rng, n: rng.integers(-2, 3, (n, 4)).astype(float),
    "flags": lambda rng, n: rng.integers(0, 2, (n, 12)).astype(float),
    "finer than single precision": lambda rng, n: (
        rng.integers(0, 3, (n, 3)) * 1e4 + rng.normal(size=(n, 3)) * 1e-4
    ),
    "near single precision": lambda rng, n: (
        rng.integers(0, 2, (n, 2)) + rng.normal(size=(n, 2)) * 1e-6
    ),
    "rows of every size": lambda rng, n: (
        rng.normal(size=(n, 3)) * 10 ** rng.uniform(-30, 30, (n, 1))
    ),
    "tiny": lambda rng, n: rng.normal(size=(n, 3)) * 1e-60,
}


def brute_force(points):
    """SciPy's tree on the ranks of all edges, which settles ties and keeps lengths of zero."""
    distances = cdist(points, points)
    late, early = np.tril_indices(len(points), -1)
    ranks = np.zeros_like(distances)
    order = np.argsort(distances[late, early], kind="stable")
    ranks[early[order], late[order]] = np.arange(1, len(order) + 1)
    return {(i, j): distances[i, j] for i, j in zip(*scipy_tree(ranks).nonzero(), strict=True)}


def as_dict(tree):
    return dict(zip(map(tuple, tree.edges), tree.lengths, strict=True))


def test_tree_and_centralities_match_the_reference(small, expected):
    reference = expected["ratios.csv"]["tree"]
    tree = minimum_spanning_tree(z_scores(small("ratios").drop(columns="default").to_numpy()))
    measures = tree_centralities(tree)
    assert tree.lengths.sum() == pytest.approx(reference["total_length"], rel=1e-9)
    assert measures["degree"].max() == reference["max_degree"]
    assert (measures["degree"] == 1).sum() == reference["leaves"]
    for name, column in measures.items():
        assert list(column[:5]) == pytest.approx(reference[f"{name}_first_five"], rel=1e-6)


@pytest.mark.parametrize("cloud", CLOUDS)
def test_tree_matches_brute_force(cloud):
    points = CLOUDS[cloud](np.random.default_rng(0), 700)
    assert as_dict(minimum_spanning_tree(points)) == pytest.approx(
        brute_force(points), abs=0, rel=1e-12
    )


def prim_lengths(points):
    outside, gaps, newest, lengths = (
        points[1:].copy(),
        np.full(len(points) - 1, np.inf),
        points[0],
        [],
    )
    for left in range(len(outside), 0, -1):
        gaps = np.minimum(gaps[:left], cdist([newest], outside[:left])[0])
        k = gaps.argmin()
        lengths.append(gaps[k])
        newest = outside[k].copy()
        outside[k], gaps[k] = outside[left - 1], gaps[left - 1]
    return sorted(lengths)


def test_points_on_several_shelves_match_prim_and_a_rebuild():
    points = np.random.default_rng(0).standard_t(2, (9_020, 4)).round(1)
    old, new = points[:9_000], points[9_000:] + 0.0123 * np.sqrt([1, 2, 3, 5])
    tree = minimum_spanning_tree(old)
    np.testing.assert_allclose(tree.lengths, prim_lengths(old), rtol=1e-12)
    links = insertion_links(tree, old, new)
    for i, point in enumerate(new):
        rebuilt = minimum_spanning_tree(np.vstack([old, point]))
        assert set(links.old[links.new == i]) == set(rebuilt.edges[rebuilt.edges[:, 1] == 9_000, 0])


@pytest.mark.slow
def test_more_shelves_than_fit_in_one_row():
    line = np.random.default_rng(0).normal(size=(270_000, 1))
    gaps = np.diff(np.sort(line[:, 0]))
    np.testing.assert_allclose(minimum_spanning_tree(line).lengths, np.sort(gaps), rtol=1e-12)


@settings(derandomize=True, deadline=None, database=None, max_examples=60)
@given(
    arrays(float, st.tuples(st.integers(1, 150), st.integers(1, 5)), elements=st.integers(-9, 9))
)
def test_any_points_on_a_grid_match_brute_force(points):
    assert as_dict(minimum_spanning_tree(points)) == brute_force(points)


@pytest.mark.parametrize("cloud", CLOUDS)
def test_row_order_does_not_change_the_lengths(cloud):
    rng = np.random.default_rng(1)
    points = CLOUDS[cloud](rng, 2000)
    shuffled = minimum_spanning_tree(rng.permutation(points))
    assert np.array_equal(shuffled.lengths, minimum_spanning_tree(points).lengths)


def test_row_order_does_not_change_the_centralities():
    rng = np.random.default_rng(2)
    points, order = rng.standard_t(2, (1000, 5)), rng.permutation(1000)
    shuffled = tree_centralities(minimum_spanning_tree(points[order])).to_numpy()
    assert shuffled == pytest.approx(
        tree_centralities(minimum_spanning_tree(points)).to_numpy()[order]
    )


@pytest.mark.parametrize("cloud", CLOUDS)
def test_insertion_matches_a_rebuild(cloud):
    points = CLOUDS[cloud](np.random.default_rng(3), 600)
    old, new = points[40:], np.vstack([points[:40], points[50], points[0] * 1e25])
    tree = minimum_spanning_tree(old)
    links = insertion_links(tree, old, new)
    for i, point in enumerate(new):
        rebuilt = minimum_spanning_tree(np.vstack([old, point]))
        own = rebuilt.edges[:, 1] == len(old)
        assert list(links.old[links.new == i]) == list(rebuilt.edges[own, 0])
        assert list(links.lengths[links.new == i]) == list(rebuilt.lengths[own])
        lost = {tuple(tree.edges[edge]) for edge in links.displaced[links.new == i][1:]}
        assert lost == as_dict(tree).keys() - as_dict(rebuilt).keys()


@pytest.mark.parametrize("n", [1, 2, 50_000])
def test_equal_points_hang_on_the_first(n):
    tree = minimum_spanning_tree(np.full((n, 3), 0.1))
    assert np.array_equal(tree.edges, np.column_stack([np.zeros(n - 1), np.arange(1, n)]))
    assert not tree.lengths.any()
    assert np.allclose(tree_centralities(tree)["pagerank"], 1 / n, atol=0)


def test_two_points_are_used_as_given():
    tree = minimum_spanning_tree(pd.DataFrame({"a": [0, 3], "b": [0, 4], "constant": 7}))
    assert as_dict(tree) == {(0, 1): 5}


@pytest.mark.parametrize(
    ("value", "cause"), [(np.nan, "missing"), (np.inf, "infinite"), (1e200, "too far")]
)
def test_bad_values_are_named(value, cause):
    with pytest.raises(InputError, match=f"'debt'.*{cause}"):
        minimum_spanning_tree(pd.DataFrame({"sales": [1, 2], "debt": [0, value]}))


def test_communities_are_seeded_and_connected():
    tree = minimum_spanning_tree(np.random.default_rng(4).normal(size=(2000, 4)))
    labels = communities(tree, seed=1)
    assert np.array_equal(labels, communities(tree, seed=1))
    assert not np.array_equal(labels, communities(tree, seed=2))
    assert (labels[tree.edges[:, 0]] != labels[tree.edges[:, 1]]).sum() == labels.max() > 10


def test_a_tree_survives_saving(tmp_path):
    tree = minimum_spanning_tree(np.random.default_rng(5).normal(size=(30, 2)))
    tree.save(tmp_path / "tree.npz")
    assert as_dict(SpanningTree.load(tmp_path / "tree.npz")) == as_dict(tree)
