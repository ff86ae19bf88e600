from .review.backtest import Backtest as Backtest
from .review.backtest import backtest as backtest
from .review.folder import open_model as open_model
from .risk.losses import simulate_losses as simulate_losses
from .scoring.applicants import read_applicants as read_applicants
from .scoring.credit_model import CreditModel as CreditModel
from .scoring.drift import population_stability as population_stability
from .scoring.sql.export import as_sql as as_sql
