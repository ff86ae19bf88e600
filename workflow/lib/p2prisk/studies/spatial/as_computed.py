"""The slides' samples of the full table, and the sectors that give their printed numbers.

Both were inferred from the paper's own file of firms, which is the first of these samples.
"""

import pandas as pd

from p2prisk.studies.conventions import Convention
from p2prisk.studies.r_sampler import RStream

CONVENTIONS = {
    "usable firms": Convention(
        "The 52 sectors are those of the table of flows, which has 56.",
        "They are the sectors of the firms from which the samples are drawn.",
    ),
    "recoded sectors": Convention(
        "A firm's sector is that of its NACE division.",
        "Codes that have another sector in the paper's file take that one in every sample.",
    ),
}


def usable_firms(firms: pd.DataFrame) -> pd.DataFrame:
    """The firms that can be sampled, in the order of their drawing: each sample is a head."""
    usable = firms[(firms["DPO"] > 0) & (firms["DSO"] > 0) & (firms["nace"] > 100)]
    return usable.iloc[RStream(0).sample(len(usable))]


def recoded(firms: pd.DataFrame, paper_firms: pd.DataFrame) -> pd.DataFrame:
    """The firms, with the sector that each NACE code has among the paper's, if it has one only."""
    known = paper_firms[["nace", "sector"]].drop_duplicates().drop_duplicates("nace", keep=False)
    sectors = firms["nace"].map(known.set_index("nace")["sector"])
    return firms.assign(sector=sectors.fillna(firms["sector"]))
