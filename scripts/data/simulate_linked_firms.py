"""Draw the stand-in for the firms with observed links."""

import numpy as np

from p2prisk.datasets.linked_firms import simulate_linked_firms
from p2prisk.files import write_json, write_text
from p2prisk.runtime.jobs import logged

with logged(snakemake):
    settings, output = snakemake.params, snakemake.output
    rng = np.random.default_rng([settings.seed, *b"smesd"])
    firms, links, truth = simulate_linked_firms(settings.scale, rng)
    write_text(firms.to_csv(index=False), output.firms)
    write_text(links.to_csv(index=False), output.links)
    write_json(truth, output.truth)
