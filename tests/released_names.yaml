# What a release exported, or its manual or notebooks imported. Names are added, never removed.
p2prisk: [__version__, validation]
p2prisk.checks: [InputError]
p2prisk.cli: [main]
p2prisk.cli.launch: [WORKFLOW]
p2prisk.files: [read_json]
p2prisk.metrics: [TestResult, accuracy, auc, auc_variance, aupr, delong_test, delong_test_unpaired,
  expected_shortfall, gini, h_measure, ks_statistic, mse_plus, precision_recall_points, roc_points,
  value_at_risk]
p2prisk.models: [BivariateGEV, BivariateGEVClassifier, BoostedTrees, ClassificationTree,
  GEVRegression, LinearDiscriminant, Logit, PenalizedLogit, QuantileTrimmer, RidgeLogit,
  SegmentedClassifier, SmoteLogit, SpatialLogit, SpatialLogitClassifier, StepwiseLogit,
  SupportVectorMachine, clarke_test, get_copula, stress_test, vuong_test]
p2prisk.models.bivgev.copula: [Copula, TailDependence, Terms]
p2prisk.models.bivgev.probability: [Probability]
p2prisk.networks: [FactorNetwork, SpanningTree, TradeWeights, TreeFeatures, minimum_spanning_tree,
  net_flows, thresholded_flows]
p2prisk.networks.by_outcome: [default_clustering]
p2prisk.networks.centralities: [communities, tree_centralities]
p2prisk.networks.correlation: [correlation_network]
p2prisk.networks.layout: [tree_layout]
p2prisk.plots.networks: [draw_network]
p2prisk.portfolio: [CreditModel, open_model, population_stability, read_applicants, simulate_losses]
p2prisk.tables: [Account, ReadingWarning, default_flags, find_column, read_table, read_with_account,
  write_csv]
p2prisk.tables.reading: [Account, ReadingWarning, find_column, read_table, read_with_account]
p2prisk.tables.simulated_outcomes: [draw_outcomes]
p2prisk.validation: [CANDIDATES, Candidate, Evaluation, Preprocessor, Roles, Scorer, Split,
  applicable, calibration_curve, evaluate, fit_scorers, leaderboard, out_of_time, paired_gains,
  stratified_folds]
p2prisk.validation.folds: [Split]
p2prisk.validation.holdout_logits: [HoldoutLogits]
