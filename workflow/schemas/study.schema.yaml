title: Study
type: object
additionalProperties: false
required: [catalog]
properties:
  catalog: {$ref: catalog.schema.yaml}
  projection:
    description: >-
      How distances are measured: `km` (equal-area), `degrees` as they are, or `cosine` (degrees, with longitude
      times the cosine of the middle latitude). Planar catalogs keep their own units. `km` cuts a region that is too
      wide for one map into pieces, so that distances are true to 5%, and `uncut_km` does not.
    enum: [km, degrees, cosine, uncut_km]
    default: km
  models:
    description: Your name for each model, then its `kind` and settings. Without it, one `misd` model, or `temporal_misd` for a file without places; but none in a study that asks only for `aftershocks`.
    type: object
    minProperties: 1
    propertyNames:
      pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
      not: {enum: [figures, logs, download, comparison, evaluation]}
      x-expected: a name of letters, digits, '_' and '-', other than figures, logs, download, comparison and evaluation
    additionalProperties: {type: object}
  bootstrap:
    description: Error bars, from refitting catalogs simulated from the fit.
    type: object
    additionalProperties: false
    default: {}
    properties:
      replicates:
        description: Simulated catalogs. 0 turns the bootstrap off.
        type: integer
        minimum: 0
        maximum: 100000
        default: 200
      batch:
        description: Replicates in each job. It does not change the results.
        type: integer
        minimum: 1
        default: 50
      level:
        description: The probability that an interval is meant to cover.
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.95
      intervals:
        description: >-
          `adjusted` allows for the estimator's bias and for bins with few pairs. `percentile` gives the intervals of
          Fox et al. (2016) and of release 0.1.0, which cover less often than they say.
        enum: [adjusted, percentile]
        default: adjusted
      location_error:
        description: >-
          Perturbs each simulated epicentre by this standard error along each axis, in km (planar, in the catalog's units).
          `catalog` takes the errors of place and time that the file states. Without it, locations count as exact.
        x-expected: a number of km from 0 to 1,000, or catalog
        anyOf:
          - {type: number, minimum: 0, maximum: 1000}
          - {const: catalog}
  declustering: {$ref: declustering.schema.yaml}
  intensity: {$ref: intensity.schema.yaml}
  forecast: {$ref: forecast.schema.yaml}
  aftershocks: {$ref: aftershocks.schema.yaml}
  residuals: {$ref: residuals.schema.yaml}
  evaluation: {$ref: evaluation.schema.yaml}
