type: object
additionalProperties: false
properties:
  seed:
    description: Seed of the splits, the example firms, the shuffles and the correlation sample.
    type: integer
    minimum: 0
    maximum: 4294967295
  ratios:
    type: object
    additionalProperties: false
    properties:
      companies:
        description: The ratios in the distance and the logits, for the file with the paper's.
        type: array
        uniqueItems: true
        minItems: 1
        items: &company_ratio {$ref: company_ratio.schema.yaml}
      sme_full:
        description: The same for the large SME file.
        type: array
        uniqueItems: true
        minItems: 1
        items: {$ref: sme_ratio.schema.yaml}
  trim:
    type: object
    additionalProperties: false
    properties:
      companies:
        description: >-
          A firm is dropped if any of its ratios lies in a tail of this size. This file appears to
          be trimmed already.
        type: number
        minimum: 0
        maximum: 0.2
      sme_full:
        description: The same for the large SME file.
        type: number
        minimum: 0
        maximum: 0.2
  distance:
    description: >-
      `root` is the Euclidean distance, and `squared` its square, as in the paper's equation 1.
      The tree is the same; strength and PageRank are not.
    enum: [root, squared]
  damping:
    description: PageRank's probability of following an edge.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
  test_share:
    description: The share of firms held out for testing.
    type: number
    minimum: 0.1
    maximum: 0.5
  splits:
    description: Number of stratified random splits. The first gives the tables and curves.
    type: integer
    minimum: 2
  level:
    description: Stepwise selection drops a ratio whose deviance test has a larger p-value.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
  listed:
    description: >-
      Ratios of two further logits, without and with centralities, as far as they are among
      `ratios.companies`. The default is the selection in the paper's Table 3.
    type: array
    uniqueItems: true
    minItems: 1
    items: *company_ratio
  correlation:
    type: object
    additionalProperties: false
    properties:
      share:
        description: The share of firms drawn for the correlation networks.
        type: number
        minimum: 0.02
        maximum: 1
      links_per_firm:
        description: Each network keeps this many of the strongest correlations per firm drawn.
        type: integer
        minimum: 1
        maximum: 50
      families:
        type: object
        additionalProperties: false
        properties:
          activity:
            description: The ratios that stand in for the time series of asset turnover.
            type: array
            uniqueItems: true
            minItems: 3
            items: *company_ratio
          leverage:
            description: The ratios that stand in for the time series of leverage.
            type: array
            uniqueItems: true
            minItems: 3
            items: *company_ratio
          profitability:
            description: The ratios that stand in for the time series of return on equity.
            type: array
            uniqueItems: true
            minItems: 3
            items: *company_ratio
