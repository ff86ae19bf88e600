# Written from portfolio/options.py by `make options`. Do not edit.
type: object
additionalProperties: false
properties:
  file:
    description: The loans, one a row, as delimited text, xlsx, Parquet or ARFF.
    type: [string, 'null']
  target:
    description: The column that marks defaults.
    type: [string, integer, 'null']
  bad:
    description: The value that marks a default, or several with commas between. Not needed for 0/1,
      yes/no, true/false or default/active.
    type: [string, number, boolean, 'null']
  good:
    description: The value or values that mark a repaid loan. Loans that are neither bad nor good,
      such as those still running, are then left out.
    type: [string, number, boolean, 'null']
  id:
    description: The column that identifies a loan. Without it, one is found or rows are numbered.
    type: [string, integer, 'null']
  drop:
    description: Columns that no model may learn from.
    type: array
    items:
      type: [string, integer]
  keep:
    description: Columns to use although they look like leaks, identifiers or copies.
    type: array
    items:
      type: [string, integer]
  text:
    description: Columns whose numbers are mere codes.
    type: array
    items:
      type: [string, integer]
  models:
    description: The models to compare, such as `logit`. Without any, all that apply.
    type: array
    items: {type: string, minLength: 1}
  folds: {description: Folds of the cross-validation., type: integer, minimum: 2, maximum: 100}
  seed: {description: 'Seed of the folds, the models and the losses.', type: integer, minimum: 0,
    maximum: 4294967295}
  grades:
    description: The probabilities of default that part the grades A, B, C and so on.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
    maxItems: 25
  sector:
    description: The column of NACE codes, or of sectors as the flows name them. With a size, it adds
      the spatial logit, the models on trade and the stress test.
    type: [string, integer, 'null']
  size:
    description: The column of firms' sizes, such as turnover.
    type: [string, integer, 'null']
  flows:
    description: A square table of sales from each sector (row) to each other (column). Without it,
      the WIOD table of Italy in 2014.
    type: [string, 'null']
  bureau:
    description: A flag or count of defaults elsewhere. It adds the bivariate GEV.
    type: [string, integer, 'null']
  date:
    description: The date or year of granting. It adds a test on the latest 30%.
    type: [string, integer, 'null']
  exposure:
    description: The column of amounts at risk. It adds expected loss, VaR and ES.
    type: [string, integer, 'null']
  lgd:
    description: The loss given default, as a column or a share. Without it, 0.45.
    type: [string, number, 'null']
  correlation: {description: 'The asset correlation between any two borrowers, for VaR and ES.', type: number,
    minimum: 0, exclusiveMaximum: 1}
  levels:
    description: The levels of VaR and ES.
    type: array
    minItems: 1
    uniqueItems: true
    items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  scenarios: {description: Scenarios to simulate for VaR and ES., type: integer, minimum: 1000, maximum: 10000000}
  shock: {description: What the stress test adds to the log-odds of default., type: number, minimum: -10,
    maximum: 10}
  shock_sector:
    description: The sector to shock loan by loan. Without it, the most contagious.
    type: [string, number, 'null']
  shock_firm:
    description: One firm to shock, in place of that sector.
    type: [string, integer, 'null']
  sheet:
    description: A sheet, by name or by position from 1.
    type: [string, integer, 'null']
  header:
    description: The line with the names, or 0 if none.
    type: [integer, 'null']
    minimum: 0
  separator:
    description: The character between cells, or `tab`.
    type: [string, 'null']
  decimal:
    description: The decimal mark, where 1.234 leaves it open.
    enum: [., ',', null]
  date_order:
    description: 'How to read 01/02/2024: `dmy` or `mdy`.'
    enum: [dmy, mdy, null]
  encoding:
    description: The file's encoding, such as `cp1250`.
    type: [string, 'null']
