"""The plot of a review's cut-offs."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from p2prisk.reporting.style import BLUE, INK, VERMILION, new_figure


def cutoff_figure(table: pd.DataFrame) -> Figure:
    """The approved loans' rates, above the cut-off that approves so many."""
    figure, (rates, cutoffs) = new_figure(2, size=(6.5, 5.2), sharex=True, height_ratios=[2, 1])
    table = table.drop_duplicates("share_approved")
    share, amounts = table["share_approved"], "exposure" in table
    # The interval of a handful of loans would flatten all the rest.
    firm = table[share >= min(0.04, share.max())]
    rates.fill_between(
        firm["share_approved"], firm["low"], firm["high"], color=BLUE, alpha=0.15, linewidth=0
    )
    label = "Observed default rate, with its 95% interval"
    rates.plot(firm["share_approved"], firm["default_rate"], "o-", markersize=3, label=label)
    rates.plot(share, table["mean_pd"], ":", color=INK, label="Mean PD")
    label = "Expected loss per unit lent" + (f" ({table['basis'].iloc[0]})" * (not amounts))
    rates.plot(share, table["expected_loss_rate"], "--", color=VERMILION, label=label)
    rates.set(ylabel="Among the approved loans", ylim=(0, None))
    rates.legend(loc="lower left", bbox_to_anchor=(0, 1))
    cutoffs.plot(share[:-1], table["cutoff"][:-1], "o-", color=INK, markersize=3)
    cutoffs.set(xlabel="Share approved", ylabel="Cut-off in PD", xlim=(0, 1.01), ylim=(0, None))
    for axis in (rates.yaxis, cutoffs.yaxis, cutoffs.xaxis):
        axis.set_major_formatter(PercentFormatter(1))
    return figure
