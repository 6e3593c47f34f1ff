title: Experiment
description: A simulation study, which fits estimators to many catalogs drawn from a known model.
type: object
additionalProperties: false
required: [truth, estimators]
properties:
  truth:
    description: The true model, as a study's `catalog.truth`.
    type: object
  estimators:
    description: Your name for each estimator, then its `kind` and settings, as a study's `models`.
    type: object
    minProperties: 1
    propertyNames:
      pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
      x-expected: a name of letters, digits, '_' and '-'
    additionalProperties: {type: object}
  observed:
    description: What the estimators see of each simulation. Without it, the truth's window.
    type: object
    additionalProperties: false
    default: {}
    properties:
      start: {description: The window opens on this day of the simulation., type: number, minimum: 0, default: 0}
      region:
        description: "`[west, east, south, north]`, within the truth's region."
        type: array
        items: {type: number}
        minItems: 4
        maxItems: 4
      history:
        description: Events outside the window that may trigger those in it.
        type: object
        additionalProperties: false
        default: {}
        properties:
          days: {$ref: "catalog.schema.yaml#/properties/history/properties/days"}
          margin: {$ref: "catalog.schema.yaml#/properties/history/properties/margin"}
      aftershocks:
        description: >-
          Aftershocks outside the window, known to be such (Fox et al. 2016, section 4.2). Only for `misd` without edge
          correction.
        type: object
        additionalProperties: false
        properties:
          days: {description: Take them until this many days after the end., type: number, minimum: 0, default: 0}
          margin: {description: Take them from a box that is this much wider on each side., type: number, minimum: 0, default: 0}
  grid:
    description: >-
      The settings to vary, by paths such as `truth.p` or `estimators.misd.neighbours`. A list of values for each path
      gives every combination. A list of mappings, each with one value for each path, gives just those cases.
    x-expected: a list of values for each path, or a list of cases
    anyOf:
      - {type: object, additionalProperties: {type: array, minItems: 1}}
      - {type: array, minItems: 1, items: {type: object}}
    default: {}
  replicates: {description: Simulated catalogs for each case., type: integer, minimum: 1, maximum: 100000, default: 200}
  batch:
    description: Replicates in each job, which runs them for every case. It does not change the results.
    type: integer
    minimum: 1
    default: 50
  bootstrap:
    description: Bootstraps every fit, to measure the coverage of each kind of interval.
    type: object
    additionalProperties: false
    default: {}
    properties:
      replicates: {description: For each fit. 0 turns it off., type: integer, minimum: 0, maximum: 100000, default: 0}
      level:
        description: The probability that an interval is meant to cover. It also holds for those from standard errors.
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.95
  catalogs:
    description: The name that seeds the catalogs, so that experiments can share them. Without it, the experiment's own.
    type: string
