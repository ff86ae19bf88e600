enum: [
  leverage_ratio, total_asset_total_liab, current_ratio, quick_ratio, ROI, ROE, asset_turnover,
  ROS, debt_conversion_ratio, debt_ratio, ROCE]
