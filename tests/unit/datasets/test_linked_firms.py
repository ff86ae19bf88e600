"""SMEsD's pickles are read as plain data, and nothing else."""

import pickle
from fractions import Fraction

import pytest

from p2prisk.datasets.linked_firms import check_linked_firms, read_linked_firms, read_plain


def test_firms_and_links_come_from_each_part_and_a_repeated_firm_counts_once(tmp_path):
    lawsuits = {5: [[8, 1, 3, 47, 0], [8, 0, 3, 49, 1], [1, 0, 0, 83, 1]]}
    early = [lawsuits, [[500.0, 400.0, 103], [9.0, 9.0, 7]], [[[5, 4000]], [2], [1]], {}, [1, 0]]
    late = [{}, [[1.0, 1.0, 1], [2.0, 2.0, 2]], [[[7, 5]], [8], [0.3]], {}, [0, 1]]
    paths = [tmp_path / name for name in "abc"]
    for path, content in zip(paths, (early, late, [[5, 6], [5, 7]]), strict=True):
        path.write_bytes(pickle.dumps(content))
    firms, links = read_linked_firms(paths)
    table, dropped = check_linked_firms(firms)
    assert table.iloc[0].tolist() == [500, 400, 103, 1, 0, 0, 2, 5, 0, 1]
    assert (table["firm"].tolist(), sum(dropped.values())) == ([5, 6, 7], 1)
    assert links.to_numpy().tolist() == [[5, 4000, "person"], [7, 5, "investment"]]


def test_a_pickle_that_names_a_class_is_refused(tmp_path):
    (tmp_path / "file").write_bytes(pickle.dumps([Fraction(1, 2)]))
    with pytest.raises(ValueError, match="not plain data"):
        read_plain(tmp_path / "file")
