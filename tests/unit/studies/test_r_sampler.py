"""R's sampler from before version 3.6, against R's own draws."""

from numpy.testing import assert_allclose

from p2prisk.studies.r_sampler import RStream


def test_uniforms_equal_those_of_r(expected):
    assert_allclose(RStream(12345).uniform(3), expected["r_random"]["runif_seed_12345"], atol=1e-12)


def test_permutations_equal_those_of_r(expected):
    for draw in expected["r_random"]["sample_before_r_3_6"]:
        permutation = RStream(draw["seed"]).sample(draw["n"])
        assert list(permutation[:10] + 1) == draw["first_ten"]
        assert sorted(permutation) == list(range(draw["n"]))
