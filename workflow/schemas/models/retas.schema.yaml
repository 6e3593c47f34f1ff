title: retas
description: Space-time ETAS whose mainshocks are a renewal process, fitted by its exact likelihood.
x-can: [simulate, space]
type: object
additionalProperties: false
properties:
  kind: {const: retas}
  renewal:
    description: The law of the waits between mainshocks. `exponential` holds kappa at 1, which gives ETAS.
    enum: [gamma, weibull, exponential]
    default: gamma
  spatial_kernel:
    description: >-
      Where aftershocks fall. `scaled` is the power law of `etas`, which widens with magnitude, and `gaussian` is the
      paper's. `auto` is `scaled`, unless its tail comes out thin and `gaussian` has the lower AICc. With `zeta`,
      `bandwidth_matrix` or a `kernel` background, it is `gaussian`.
    enum: [auto, scaled, gaussian]
    default: auto
  min_distance:
    description: >-
      The root of d, or of a Gaussian's variance, is at least half of this. Without it, the catalog's resolution if
      epicentres repeat and `spatial_kernel` is not `gaussian`, else 0.
    type: number
    minimum: 0
  background:
    description: >-
      Where mainshocks happen. `auto` is `multiscale`, whose sharpness is chosen from the data. With `bandwidth_matrix`
      it is `kernel`, the paper's. With `zeta` it is too, but `uniform` for a single aftershock sequence.
    enum: [auto, multiscale, spline, uniform, kernel]
    default: auto
  bandwidth_matrix:
    description: >-
      The kernel's covariance at zeta = 1, `[[xx, xy], [xy, yy]]` in squared units of distance. Without it, the
      two-stage plug-in matrix of the epicentres.
    x-expected: "two rows of two numbers, [[xx, xy], [xy, yy]]"
    type: array
    minItems: 2
    maxItems: 2
    items:
      x-expected: a row of two numbers
      type: array
      items: {type: number}
      minItems: 2
      maxItems: 2
  zeta:
    description: The factor on `bandwidth_matrix`. From a list, the one with the least AICc is kept. Without it, eight from 0.1 to 4.
    x-expected: a positive number, or an increasing list of them
    x-increasing: true
    anyOf:
      - {type: number, exclusiveMinimum: 0}
      - {type: array, items: {type: number, exclusiveMinimum: 0}, minItems: 1, maxItems: 100}
  prior: {$ref: "models/temporal_etas.schema.yaml#/properties/prior"}
  pairs: {$ref: "models/etas.schema.yaml#/properties/pairs"}
  tolerance:
    description: Stop when no background probability changes by this much in a round, and the search has ended.
    type: number
    minimum: 1.0e-5
    default: 1.0e-3
  max_iterations:
    description: Stop after this many rounds in any case, and report the fit as not converged.
    type: integer
    minimum: 1
    default: 200
