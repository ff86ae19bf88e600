"""Classification trees, grown by scikit-learn and kept as plain arrays.

A node has a `feature` (-1 in a leaf) and a `number`: its threshold or, in a leaf, its value.
A row goes to the first of the node's `children` if it does not exceed the threshold.
"""

from typing import Any, Self

import numpy as np
from scipy.special import expit
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.tree import DecisionTreeClassifier

from p2prisk.checks import FloatArray, IntArray, as_weights
from p2prisk.models.binary import BinaryClassifier
from p2prisk.runtime.compiled import compiled
from p2prisk.sampling import borrowers_by_class, fitting_weights, stratified_groups

_FEWEST_HELD_OUT = 2


class _Trees(BinaryClassifier):
    roots_: IntArray
    feature_: IntArray
    number_: FloatArray
    children_: IntArray

    def _sum_of_leaves(self, X: FloatArray) -> FloatArray:
        # The compiled loop checks no index, and these arrays may have come from a file.
        splits = np.flatnonzero(self.feature_ >= 0)
        reached = np.append(self.roots_, self.children_[splits])
        if not (
            len(self.feature_) == len(self.number_) == len(self.children_)
            and self.children_.shape[1:] == (2,)
            and self.feature_.max() < X.shape[1]
            and 0 <= reached.min() <= reached.max() < len(self.feature_)
            and (self.children_[splits] > splits[:, None]).all()
        ):
            raise ValueError("The arrays of this model do not describe trees. Fit it again.")
        arrays = self.roots_, self.feature_, self.number_, self.children_
        return _descend(np.ascontiguousarray(X), *arrays)


class ClassificationTree(_Trees):
    """CART (Breiman et al. 1984), with the defaults of R's rpart.

    The tree grows by the Gini index. It is then pruned to the subtree that minimises its
    misclassified rows, as a share of the root's, plus `complexity` for each leaf. Where defaults
    are nowhere the majority, only the root is left and every row gets the same probability.
    """

    def __init__(self, complexity: float = 0.01, min_split: int = 20, min_leaf: int = 7) -> None:
        self.complexity = complexity
        self.min_split = min_split
        self.min_leaf = min_leaf

    def fit(self, X: Any, y: Any, *, weights: Any = None) -> Self:
        """Grow and prune the tree, with sampling `weights` if there are any."""
        X, flags = self._training_rows(X, y)
        grower = DecisionTreeClassifier(
            min_samples_split=self.min_split,
            min_samples_leaf=self.min_leaf,
            max_depth=30,
            random_state=0,
        )
        tree = grower.fit(X, flags, fitting_weights(weights, flags)).tree_
        children = np.column_stack([tree.children_left, tree.children_right])
        rate = tree.value[:, 0, 1]
        errors = np.round(tree.weighted_n_node_samples * np.minimum(rate, 1 - rate), 6)
        splits, kept = _pruned(children, errors, self.complexity * errors[0])
        self.roots_ = np.zeros(1, dtype=np.intp)
        self.feature_ = np.where(splits, tree.feature, -1)[kept]
        self.number_ = np.where(splits, tree.threshold, rate)[kept]
        self.children_ = np.where(splits[:, None], (np.cumsum(kept) - 1)[children], 0)[kept]
        return self

    def _probability(self, X: FloatArray) -> FloatArray:
        return self._sum_of_leaves(X)


class BoostedTrees(_Trees):
    """Gradient-boosted trees for the log-odds of default.

    The number of trees is tuned within the training rows: a share `held_out` of them is set aside,
    and boosting stops when their log loss has not fallen for `patience` trees. With too few
    defaults for that, or with `held_out=0`, all `max_trees` are grown.
    `feature_importances_` holds each column's share of the gain of all splits.
    """

    def __init__(
        self,
        learning_rate: float = 0.06,
        max_leaves: int = 12,
        min_leaf: int = 30,
        column_share: float = 0.3,
        max_trees: int = 500,
        held_out: float = 0.1,
        patience: int = 20,
        random_state: int = 0,
    ) -> None:
        self.learning_rate = learning_rate
        self.max_leaves = max_leaves
        self.min_leaf = min_leaf
        self.column_share = column_share
        self.max_trees = max_trees
        self.held_out = held_out
        self.patience = patience
        self.random_state = random_state

    def fit(self, X: Any, y: Any, *, weights: Any = None, borrowers: Any = None) -> Self:
        """Grow the trees, with sampling `weights`. Each of `borrowers` is set aside whole."""
        X, flags = self._training_rows(X, y)
        booster, shift = self._booster(flags, borrowers), 0.0
        if weights is None and borrowers is None:
            booster.fit(X, flags)
        else:
            # Trees learn heavy rows by heart. What weights say of the classes' shares is known to
            # shift the log-odds, and only the rest is left to the fit.
            weights = as_weights(weights, len(flags))
            good, bad = weights[flags == 0].mean(), weights[flags == 1].mean()
            weights, shift = weights / np.where(flags, bad, good), np.log(bad / good)
            self._fit_sample(
                booster, X, flags, fitting_weights(weights, flags, borrowers), borrowers
            )
        # scikit-learn has no public view of these trees; a test compares the predictions.
        trees = [tree.nodes for (tree,) in booster._predictors]
        sizes = [len(tree) for tree in trees]
        nodes = np.concatenate(trees)
        splits = nodes["is_leaf"] == 0
        self.intercept_ = float(booster._baseline_prediction.item() + shift)
        self.roots_ = np.cumsum([0, *sizes[:-1]])
        self.feature_ = np.where(splits, nodes["feature_idx"], -1)
        self.number_ = np.where(splits, nodes["num_threshold"], nodes["value"])
        children = np.column_stack([nodes["left"], nodes["right"]]).astype(np.intp)
        self.children_ = children + np.repeat(self.roots_, sizes)[:, None]
        gains = np.bincount(self.feature_[splits], nodes["gain"][splits], X.shape[1])
        self.feature_importances_ = gains / (gains.sum() or 1.0)
        return self

    def _fit_sample(
        self, booster: Any, X: FloatArray, flags: FloatArray, weights: FloatArray, borrowers: Any
    ) -> None:
        if not booster.early_stopping:
            booster.fit(X, flags, weights)
            return
        random, parts = np.random.default_rng(self.random_state), max(round(1 / self.held_out), 2)
        held = stratified_groups(flags, parts, random, borrowers) == 0
        aside = {"X_val": X[held], "y_val": flags[held], "sample_weight_val": weights[held]}
        booster.fit(X[~held], flags[~held], weights[~held], **aside)

    def _booster(self, flags: FloatArray, borrowers: Any = None) -> HistGradientBoostingClassifier:
        stops = self.held_out * min(borrowers_by_class(flags, borrowers)) >= _FEWEST_HELD_OUT
        return HistGradientBoostingClassifier(
            learning_rate=self.learning_rate,
            max_iter=self.max_trees,
            max_leaf_nodes=self.max_leaves,
            min_samples_leaf=min(self.min_leaf, max(len(flags) // 10, 1)),
            max_features=self.column_share,
            l2_regularization=5.0,
            early_stopping=bool(stops),
            validation_fraction=self.held_out or None,
            n_iter_no_change=self.patience,
            random_state=self.random_state,
        )

    def _probability(self, X: FloatArray) -> FloatArray:
        return expit(self.intercept_ + self._sum_of_leaves(X))


def _pruned(children: IntArray, errors: FloatArray, leaf_cost: float) -> tuple[Any, Any]:
    """Which nodes still split in the cheapest subtree, and which belong to it."""
    splits = children[:, 0] >= 0
    cost = errors + leaf_cost
    # Children come after their parents, so one pass up and one down are enough.
    for node in np.flatnonzero(splits)[::-1]:
        below = cost[children[node]].sum()
        splits[node] = below < cost[node]
        cost[node] = min(below, cost[node])
    kept = np.arange(len(splits)) == 0
    for node in np.flatnonzero(splits):
        kept[children[node]] = kept[node]
    return splits, kept


@compiled()
def _descend(
    X: FloatArray, roots: IntArray, feature: IntArray, number: FloatArray, children: IntArray
) -> FloatArray:
    total = np.zeros(len(X))
    for row in range(len(X)):
        for root in roots:
            node = root
            while feature[node] >= 0:
                node = children[node, int(X[row, feature[node]] > number[node])]
            total[row] += number[node]
    return total
