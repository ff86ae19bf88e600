from .factor import FactorNetwork as FactorNetwork
from .link_weights import LinkWeights as LinkWeights
from .trade import TradeWeights as TradeWeights
from .trade_links import net_flows as net_flows
from .trade_links import thresholded_flows as thresholded_flows
from .tree import SpanningTree as SpanningTree
from .tree import minimum_spanning_tree as minimum_spanning_tree
from .tree_features import TreeFeatures as TreeFeatures
