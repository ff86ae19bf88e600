type: object
additionalProperties: false
properties:
  seed:
    description: Seed of the folds, of Louvain's method and of the SVM's approximation.
    type: integer
    minimum: 0
    maximum: 4294967295
  folds:
    description: Number of stratified folds.
    type: integer
    minimum: 2
    maximum: 50
  classifiers:
    description: The classifiers to compare. The logit must be among them.
    type: array
    uniqueItems: true
    minItems: 1
    contains: {const: logit}
    items: {enum: [logit, lda, cart, svm]}
  features:
    description: What the network models add to the ratios.
    type: array
    uniqueItems: true
    minItems: 1
    items: {enum: [degree, strength, pagerank, community]}
  ratios:
    type: object
    additionalProperties: false
    properties:
      sme:
        description: The ratios in the distance and the classifiers, for the two SME files.
        type: array
        uniqueItems: true
        minItems: 1
        items: {$ref: sme_ratio.schema.yaml}
      companies:
        description: The same for the robustness check.
        type: array
        uniqueItems: true
        minItems: 1
        items: {$ref: company_ratio.schema.yaml}
