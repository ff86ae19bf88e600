"""What a book's observed links add, against the same models without them and on shuffled links."""

from itertools import chain

import igraph
import numpy as np
import pandas as pd

from p2prisk.networks import LinkWeights
from p2prisk.networks.layout import graph_layout
from p2prisk.networks.links import keys_of
from p2prisk.portfolio.book.book import Book
from p2prisk.portfolio.options import Options
from p2prisk.portfolio.review.fits import validate
from p2prisk.portfolio.review.lineup import Lineup
from p2prisk.portfolio.review.review import Review
from p2prisk.validation.candidates import CANDIDATES, on_shuffled_links
from p2prisk.validation.evaluation import Evaluation
from p2prisk.validation.summaries import gains_by_group

_DRAWN_NODES, _DRAWN_EDGES = 1_200, 6_000


def link_weights(book: Book) -> tuple[LinkWeights, pd.Series]:
    """W among the ids, and each loan's row in it."""
    ids = book.table[book.role_columns["id"]]
    row = pd.Series(pd.factorize(keys_of(ids))[0], ids.index)
    return LinkWeights(book.roles.links, ids[~row.duplicated()]), row


def links_review(book: Book, lineup: Lineup, folds: Evaluation, options: Options) -> Review:
    """The gains among all loans and among linked ones. The best model has the control."""
    linking = [each for each in lineup.candidates(book.features) if each.network == "links"]
    if not linking:
        return Review()
    best = max(linking, key=lambda each: np.nan_to_num(folds.estimate(each.name).value))
    pairs = [(each.name, str(each.baseline)) for each in (*linking, on_shuffled_links(best))]
    further = [CANDIDATES[name] for name in dict(pairs).values() if name not in folds.models]
    parts = [part for part in options.splits if part != "time"]
    splits = chain(*(book.splits(p, options.folds, options.seed, options.repeats) for p in parts))
    controls = [*dict.fromkeys(further), on_shuffled_links(best)]
    tested = folds.beside(validate(book, controls, list(splits), options.seed))

    weights, row = link_weights(book)
    linked = weights.linked[row]
    groups = {"all loans": np.ones(len(row), dtype=bool)} | (
        {} if linked.all() else {"linked loans": linked}
    )
    gains = gains_by_group(tested, pairs, groups).assign(data=book.origin(best.name))
    facts = {"linked": int(linked.sum()), "dated": "date" in book.role_columns}
    warnings = []
    if (gains.loc[gains["model"] == pairs[-1][0], "verdict"] == "better").any():
        warnings.append(
            "Even shuffled links raise the AUC. Having a link at all then tells the outcome: check "
            "that links were collected alike for defaulted and repaid loans."
        )
    return Review({"links": facts}, warnings, {"link_gains": gains}, {"links": _drawn(book)})


def _drawn(book: Book) -> pd.DataFrame:
    """Whole groups of linked borrowers as far as they fit, with `x`, `y` and `default`, and the
    edges from `start` to `end`. Those who share an end are joined to the first of them."""
    defaulted = book.loans["default"].groupby(keys_of(book.table[book.role_columns["id"]])).max()
    both = pd.concat(book.roles.links.halves())
    both = both.assign(start=defaulted.index.get_indexer(both["source"])).query("start >= 0")
    first = both.groupby("target")["start"].transform("first")
    both["end"] = np.where(
        both["target_borrows"], defaulted.index.get_indexer(both["target"]), first
    )
    graph = igraph.Graph(
        len(defaulted), both.query("end >= 0")[["start", "end"]].to_numpy()
    ).simplify()
    # Keys are hashes, so their order is as good as random.
    chosen: dict[int, None] = {}
    for node in np.flatnonzero(graph.degree()).tolist():
        if len(chosen) >= _DRAWN_NODES:
            break
        if node not in chosen:
            chosen |= dict.fromkeys(graph.subcomponent(node)[: _DRAWN_NODES - len(chosen)])
    shown = sorted(chosen)
    edges = np.array(graph.induced_subgraph(shown).get_edgelist()[:_DRAWN_EDGES]).reshape(-1, 2)
    nodes = pd.DataFrame(graph_layout(len(shown), edges), columns=["x", "y"])
    nodes["default"] = defaulted.to_numpy()[shown]
    return nodes.join(pd.DataFrame(edges, columns=["start", "end"]), how="outer")
