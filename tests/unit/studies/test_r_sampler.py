"""R's sampler from before version 3.6, against R's own draws."""

from numpy.testing import assert_allclose

from p2prisk.studies.factor.r_sampler import r_permutation, r_uniform


def test_uniforms_equal_those_of_r(expected):
    assert_allclose(r_uniform(3, 12345), expected["r_random"]["runif_seed_12345"], atol=1e-12)


def test_permutations_equal_those_of_r(expected):
    for draw in expected["r_random"]["sample_before_r_3_6"]:
        permutation = r_permutation(draw["n"], draw["seed"])
        assert list(permutation[:10] + 1) == draw["first_ten"]
        assert sorted(permutation) == list(range(draw["n"]))
