"""Find a place in the plane for every firm of the factor network."""

import numpy as np

from p2prisk.files import atomic
from p2prisk.runtime.jobs import logged
from p2prisk.studies.factor.layout import factor_layout

with logged(snakemake):
    network = np.load(snakemake.input.network)
    positions = factor_layout(network["factors"], network["edges"])
    with atomic(snakemake.output[0]) as partial:
        np.savez(partial, positions=positions)
