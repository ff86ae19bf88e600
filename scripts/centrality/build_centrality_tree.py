"""Trim one data set, join the firms that remain in a spanning tree, and describe them."""

import pandas as pd

from p2prisk.checks import InputError
from p2prisk.models import QuantileTrimmer
from p2prisk.networks import SpanningTree, minimum_spanning_tree
from p2prisk.networks.by_outcome import power_laws
from p2prisk.networks.centralities import tree_centralities
from p2prisk.runtime.jobs import logged
from p2prisk.scaling import z_scores
from p2prisk.studies.centrality.design import summary_statistics

with logged(snakemake) as job:
    ratios, trim = snakemake.params.ratios, snakemake.params.trim
    firms = pd.read_parquet(snakemake.input.firms, columns=[*ratios, "default"])
    inside = QuantileTrimmer(trim).fit(firms[ratios]).inside(firms[ratios])
    kept = firms[inside].reset_index(drop=True)
    if kept["default"].sum() < 4:
        raise InputError(f"Trimming at {trim} leaves under four defaults. Lower centrality.trim.")

    tree = minimum_spanning_tree(z_scores(kept[ratios].to_numpy()))
    if snakemake.params.distance == "squared":
        tree = SpanningTree(tree.edges, tree.lengths**2)
    centralities = tree_centralities(tree, snakemake.params.damping)
    tree.save(snakemake.output.tree)
    kept.join(centralities).to_parquet(snakemake.output.firms)

    stages = {"original": firms, "trimmed": kept}
    summaries = {stage: summary_statistics(table[ratios]) for stage, table in stages.items()}
    flags = pd.concat(stages, names=["stage"]).groupby("stage")["default"]
    sample = flags.agg(firms="size", defaults="sum", default_rate="mean")
    job.write_table(pd.DataFrame(sample), snakemake.output.sample)
    job.write_table(pd.concat(summaries, names=["stage"]), snakemake.output.summary)
    job.write_table(power_laws(centralities, kept["default"]), snakemake.output.power_laws)
