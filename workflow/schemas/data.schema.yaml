type: object
additionalProperties: false
properties:
  source:
    description: >-
      `published` takes each file from the data folder or downloads it. `simulated` uses seeded
      stand-ins. `auto` uses the published file where it can be had, and a stand-in elsewhere.
    enum: [auto, published, simulated]
  folder:
    description: A folder that holds the published files. `P2PRISK_DATA` overrides it.
    type: [string, "null"]
  sources:
    description: A table whose rows replace those of `resources/sources.csv`, such as for a mirror.
    type: [string, "null"]
  downloads:
    description: Where downloaded files are kept, relative to the working directory.
    type: string
    minLength: 1
  timeout:
    description: Seconds without data after which a download attempt is given up.
    type: number
    exclusiveMinimum: 0
  retries:
    description: Further attempts after a broken connection, a stall or a busy server.
    type: integer
    minimum: 0
    maximum: 10
  loan_exports:
    description: Lending Club's own CSV exports, to use in place of the two `.rda` files.
    type: array
    items: {type: string}
  loans_of_2012:
    description: >-
      Add Lending Club's loans of 2012, which the paper's sample runs into. This is untried: the
      file has never been opened. No stand-in replaces the loans then.
    type: boolean
  simulation:
    type: object
    additionalProperties: false
    properties:
      seed:
        description: Seed of the stand-ins.
        type: integer
        minimum: 0
      scale:
        description: Rows in a stand-in, as a multiple of the rows in the published file.
        type: number
        minimum: 0.1
        maximum: 100
