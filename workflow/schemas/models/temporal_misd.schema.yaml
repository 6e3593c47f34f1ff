title: temporal_misd
description: Histogram estimates of kappa(m) and g(t) in time alone, over a constant or time-varying background.
x-can: [simulate]
type: object
additionalProperties: false
properties:
  kind: {const: temporal_misd}
  edge_correction:
    description: Divide each lag bin by the part of it that the window shows. `false` takes every aftershock to be seen.
    type: boolean
    default: true
  background:
    description: "`histogram` is constant in each of `background_bins`. `kernel` is smoothed by a Gaussian."
    enum: [constant, histogram, kernel]
    default: constant
  background_bins:
    description: The equal steps of a `histogram` background.
    type: integer
    minimum: 1
    maximum: 1000
    default: 10
  bandwidth:
    description: The standard deviation of a `kernel` background, in days. Without it, a twentieth of the window.
    type: number
    exclusiveMinimum: 0
  lag_bins: {$ref: "models/misd.schema.yaml#/properties/lag_bins"}
  magnitude_bins: {$ref: "models/misd.schema.yaml#/properties/magnitude_bins"}
  max_lag:
    $ref: "models/misd.schema.yaml#/properties/max_lag"
    description: >-
      The last lag edge in days, or `full`, unless edges are given. Without it, a tenth of the window (`full` for a
      single sequence, or with the prior for under 1,000 days); with a varying background, one bandwidth or half a step.
  initial_background:
    $ref: "models/misd.schema.yaml#/properties/initial_background"
    description: Each event's starting background probability.
    default: 0.5
  prior:
    $ref: "models/misd.schema.yaml#/properties/prior"
    description: >-
      `weak` smooths g and kappa where their bins hold few pairs, and so allows finer bins. `none` leaves them plain histograms, as in
      release 0.1.0. `auto` is `weak` if the magnitudes vary, unless there is no edge correction, or `bandwidth` is set.
  missed_events: {$ref: "models/temporal_etas.schema.yaml#/properties/missed_events"}
  tolerance:
    $ref: "models/misd.schema.yaml#/properties/tolerance"
    description: Stop when no background probability changes by this much in an iteration.
    default: 1.0e-4
  max_iterations: {$ref: "models/misd.schema.yaml#/properties/max_iterations"}
