title: Evaluation
description: Scoring the study's forecasts, and other people's, against the events that came.
type: object
additionalProperties: false
default: {}
properties:
  enabled:
    description: "`false` leaves the forecasts unevaluated."
    type: boolean
    default: true
  start:
    description: The start of the time that is scored, written like the forecast's. Without it, the forecast's.
    type: [string, number]
  end:
    description: Its end, exclusive. Without it, the forecast's.
    type: [string, number]
  min_magnitude:
    description: >-
      The least magnitude of the target events, or a list for several evaluations. A forecast that starts higher is
      extended down. Without it, the least that every forecast covers.
    x-expected: a magnitude, or a list of different ones
    anyOf:
      - {type: number, minimum: -5, maximum: 10}
      - {type: array, items: {type: number, minimum: -5, maximum: 10}, minItems: 1, uniqueItems: true}
  max_depth:
    description: >-
      The greatest depth of the target events, in km. Events of unknown depth are kept. Without it, the shallowest limit
      among the forecasts.
    type: number
  region:
    $ref: catalog.schema.yaml#/properties/region
    description: A mask, written like the catalog's region. Only the cells whose centres lie in it count.
  simulations:
    description: Simulated catalogs behind each of the M, S and L tests. 0 leaves those tests out.
    type: integer
    minimum: 0
    maximum: 1000000
    default: 1000
  forecasts:
    description: Your name for each forecast of someone else's, then its settings.
    type: object
    default: {}
    propertyNames:
      pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
      not: {enum: [uniform]}
      x-expected: a name of letters, digits, '_' and '-', other than uniform
    additionalProperties:
      type: object
      additionalProperties: false
      required: [source]
      properties:
        source:
          description: >-
            A file in CSEP's gridded ASCII; or `helmstetter_aftershock` or `helmstetter_mainshock`, the five-year
            California forecasts that pyCSEP ships.
          type: string
        days:
          description: >-
            The length of time that the file's counts are for. They are scaled in proportion to the time that is scored.
            Without it, 1826 for the Helmstetter forecasts, and otherwise from `start` to `end`.
          type: number
          exclusiveMinimum: 0
        b_value:
          description: The slope that extends the forecast to lower magnitudes. Without it, each cell's own.
          type: number
          exclusiveMinimum: 0
          maximum: 3
        corner_magnitude:
          description: Where that extension's Gutenberg-Richter law tapers off.
          type: number
          minimum: 4
          default: 8
