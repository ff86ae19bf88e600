# Which models the audit runs on which data set, and which of them it compares.
#
# A group takes `models` from the registry (docs/api/validation.md) and gives them its `features`,
# its `trim` and their `settings`. Its `suffix` is added to their names and to their baselines'.
# `controls` copies a model with another network. `published` names the models of the papers.
# Gains are taken for each model with a network over its baseline, each challenger over the logit,
# each published model over two challengers, and the pairs in `also`.

columns:
  ratios: &ratios
    [ratio001, ratio002, ratio003, ratio004, ratio005, ratio006, ratio008, ratio011, ratio012,
     ratio017, ratio018, ratio019, ratio027, ratio029, ratio030, DIO, DPO, DSO, turnover]
  factor: &factor
    [ratio001, ratio002, ratio003, ratio004, ratio005, ratio006, ratio008, ratio011, ratio012,
     ratio017, ratio018, ratio019, ratio027, ratio029, ratio030, ratio036, ratio037, ratio039,
     ratio040, DIO, DPO, DSO, turnover, nace]
  paper: &paper [ratio012, ratio018, ratio027]
  slides: &slides [ratio003, ratio005, ratio029, ratio040]
  companies: &companies
    [leverage_ratio, total_asset_total_liab, current_ratio, quick_ratio, ROI, ROE, asset_turnover,
     ROS, debt_conversion_ratio, debt_ratio, ROCE]
  loans: &loans
    [credit_card, car, house, major_purchase, personal, small_business, rent, own, int_rate,
     log_income, revol_util, dti, history, loan_to_income, zone0, zone1, zone2, zone3, zone4, zone5,
     zone6, zone7, zone8]
  # The paper's regressors, and the other columns that are known when a loan is applied for. The
  # count of public records is not among them, since it gives the bureau's flag away.
  application: &application
    [credit_card, car, house, major_purchase, personal, small_business, rent, own, int_rate,
     log_income, revol_util, dti, history, loan_to_income, zone0, zone1, zone2, zone3, zone4, zone5,
     zone6, zone7, zone8, loan_amnt, inq_last_6mths, delinq_2yrs, mths_since_last_delinq, open_acc,
     total_acc, revol_bal, emp_length, grade, verification_status]
  # The bivariate paper's Table 4.
  bureau_equation:
    [major_purchase, rent, int_rate, log_income, history, loan_to_income, zone0, zone4]
  default_equation:
    [credit_card, car, house, small_business, own, int_rate, log_income, revol_util, history,
     loan_to_income, zone2, zone6, zone7]

datasets:
  sme_trade:
    roles: {sector: sector, size: turnover}
    groups:
      - features: *ratios
        models: [logit, spatial_logit, rank_logit, rank_logit_trade, spline_logit,
                 spline_logit_trade, boosted_trees, boosted_trees_trade, scorecard, ensemble]
      - suffix: _paper
        features: *paper
        models: [logit, spatial_logit]
        settings: {spatial_logit: {first_step: identity}}
      - suffix: _paper_gev
        features: *paper
        models: [spatial_logit]
        settings: {spatial_logit: {link: gev, tau: -0.25}}
      - suffix: _slides
        features: *slides
        models: [logit, spatial_logit]
        settings: {spatial_logit: {first_step: identity}}
    published: [spatial_logit_paper, spatial_logit_slides]
    also: [[spatial_logit_paper_gev, spatial_logit_paper]]

  sme_small:
    groups:
      - features: *ratios
        models: [logit, logit_mst, lda, lda_mst, cart, cart_mst, svm, svm_mst, rank_logit,
                 rank_logit_mst, spline_logit, spline_logit_mst, boosted_trees, boosted_trees_mst,
                 scorecard, ensemble]
    published: [logit_mst]

  # The SVM is left to the smaller tables, on which its kernel can be exact.
  sme_full:
    groups:
      - features: *ratios
        models: [logit, logit_mst, lda, lda_mst, cart, cart_mst, rank_logit, rank_logit_mst,
                 spline_logit, spline_logit_mst, boosted_trees, boosted_trees_mst, scorecard,
                 ensemble]
      - suffix: _trimmed
        features: *ratios
        trim: 0.05
        models: [stepwise_logit, stepwise_logit_mst]
      - suffix: _24
        features: *factor
        models: [lasso, lasso_segmented, elastic_net, elastic_net_segmented, rank_logit,
                 rank_logit_factor, spline_logit, spline_logit_factor, boosted_trees,
                 boosted_trees_factor, ensemble]
        controls: {lasso_by_distance: {model: lasso_segmented, network: distance}}
    published: [logit_mst, lasso_segmented_24]
    also: [[lasso_segmented_24, lasso_by_distance_24]]

  companies:
    groups:
      - features: *companies
        models: [logit, logit_mst, stepwise_logit, stepwise_logit_mst, rank_logit, rank_logit_mst,
                 spline_logit, spline_logit_mst, boosted_trees, boosted_trees_mst, scorecard,
                 ensemble]
    published: [stepwise_logit_mst]

  # Firms with observed links. Their control is the same network with the firms shuffled.
  smesd:
    roles: {id: firm}
    groups:
      - features:
          [registered_capital, paid_in_capital, age_months, won_as_plaintiff, lost_as_plaintiff,
           won_as_defendant, lost_as_defendant]
        models: [logit, rank_logit, rank_logit_links, spline_logit, spline_logit_links,
                 boosted_trees, boosted_trees_links, scorecard, scorecard_links, ensemble,
                 ensemble_links]
        controls:
          boosted_trees_shuffled_links: {model: boosted_trees_links, network: shuffled_links}
    published: []

  # The bureau flag joins each group's features, unless the group says otherwise. So `logit` is the
  # paper's Logit2, and `logit_no_bureau` its Logit1.
  loans:
    roles: {bureau: bureau}
    groups:
      - features: *loans
        models: [logit, smote_logit, bivariate_gev, rank_logit, rank_logit_mst, spline_logit,
                 spline_logit_mst, boosted_trees, boosted_trees_mst]
      - suffix: _selected
        features: *loans
        models: [stepwise_logit, bivariate_gev]
        settings: {stepwise_logit: {level: 0.1}, bivariate_gev: {significance: 0.1}}
      - suffix: _smooth
        features: *loans
        models: [bivariate_gev]
        settings: {bivariate_gev: {smooth: true}}
      - suffix: _no_bureau
        features: *loans
        bureau: false
        models: [logit, rank_logit, spline_logit, boosted_trees]
      - suffix: _application
        features: *application
        models: [logit, bivariate_gev, rank_logit, spline_logit, boosted_trees, scorecard,
                 ensemble]
    published: [bivariate_gev]
    also:
      - [bivariate_gev_smooth, bivariate_gev]
      - [logit_application, logit]
      - [bivariate_gev_application, rank_logit_application]
      - [bivariate_gev_application, spline_logit_application]
      - [bivariate_gev_application, boosted_trees_application]
      - [bivariate_gev_selected, stepwise_logit_selected]
      - [bivariate_gev, logit_no_bureau]
      - [logit, logit_no_bureau]
      - [rank_logit, rank_logit_no_bureau]
      - [spline_logit, spline_logit_no_bureau]
      - [boosted_trees, boosted_trees_no_bureau]
