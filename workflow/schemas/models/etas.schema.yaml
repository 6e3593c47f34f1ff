title: etas
description: The space-time ETAS model of Ogata (1998), with a background found by stochastic declustering.
x-can: [simulate, space]
type: object
additionalProperties: false
properties:
  kind: {const: etas}
  spatial_kernel:
    description: >-
      `power_law` has one scale d; `scaled` has d exp(gamma (m - m0)); `elliptical` has d exp(alpha (m - m0)), and
      centroids and ellipses for large events.
    enum: [power_law, scaled, elliptical]
    default: scaled
  ellipse_magnitude:
    description: Events from this magnitude may have an ellipse. Without it, 1.5 above the smallest event.
    type: number
  ellipse_days:
    description: An ellipse is estimated from the aftershocks of this many days.
    type: number
    exclusiveMinimum: 0
    default: 1
  ruptures:
    description: >-
      With `auto`, a large shock's aftershocks follow the footprint of those that it has had so far. `points` keeps them about its
      epicentre, and productivity without a baseline, as in release 0.1.0. So does another `spatial_kernel` than `scaled`, or a fixed d, q
      or gamma.
    enum: [auto, points]
    default: auto
  taper:
    description: Multiply the Omori law by exp(-lag / tau), so that a sequence ends even if p is below 1.
    type: boolean
    default: false
  context:
    description: >-
      Let a parent's productivity, range and decay depend on how busy and how crowded its place was when it came. This
      fits later years better, and takes several times as long.
    type: boolean
    default: false
  background: {$ref: "models/misd.schema.yaml#/properties/background"}
  background_in_time: {$ref: "models/misd.schema.yaml#/properties/background_in_time"}
  covariate: {$ref: "models/misd.schema.yaml#/properties/covariate"}
  depth: {$ref: "models/misd.schema.yaml#/properties/depth"}
  grid: {$ref: "models/misd.schema.yaml#/properties/grid"}
  neighbours: {$ref: "models/misd.schema.yaml#/properties/neighbours"}
  min_bandwidth: {$ref: "models/misd.schema.yaml#/properties/min_bandwidth"}
  bandwidth: {$ref: "models/misd.schema.yaml#/properties/bandwidth"}
  kernel_correction:
    description: >-
      Divide each background kernel by its mass in the region, and leave an event out of the rate at its own place.
      `false` gives the estimator of the R package ETAS, in which history events have kernels too.
    type: boolean
    default: true
  min_distance:
    description: The root of d is at least half of this. Without it, the catalog's resolution if epicentres repeat, else 0.
    type: number
    minimum: 0
  reference_magnitude: {$ref: "models/temporal_etas.schema.yaml#/properties/reference_magnitude"}
  prior: {$ref: "models/temporal_etas.schema.yaml#/properties/prior"}
  fixed:
    $ref: "models/temporal_etas.schema.yaml#/properties/fixed"
    properties:
      mu: {$ref: "models/temporal_etas.schema.yaml#/properties/fixed/properties/mu"}
      K: {$ref: "models/temporal_etas.schema.yaml#/properties/fixed/properties/K"}
      c: {$ref: "models/temporal_etas.schema.yaml#/properties/fixed/properties/c"}
      alpha: {$ref: "models/temporal_etas.schema.yaml#/properties/fixed/properties/alpha"}
      p: {$ref: "models/temporal_etas.schema.yaml#/properties/fixed/properties/p"}
      d: {description: The spatial scale in squared units of distance., type: number, exclusiveMinimum: 0}
      q: {description: The spatial exponent., type: number, exclusiveMinimum: 1, maximum: 20}
      gamma: {description: The growth of the `scaled` kernel with magnitude., type: number, minimum: 0, maximum: 10}
      tau: {description: The time scale of the `taper` in days., type: number, exclusiveMinimum: 0}
  pairs:
    description: >-
      `exact` sums over every pair of events, in a time that grows with the square of their number. `auto` does so for up
      to 3,000 events, or 800 with the power law in distance of `etas` and `retas`. Beyond that it sums a short weighted
      list for each event, and checks the error.
    enum: [auto, exact]
    default: auto
  missed_events: {$ref: "models/temporal_etas.schema.yaml#/properties/missed_events"}
  tolerance:
    description: Stop when no background probability changes by this much in a round, and the search has ended.
    type: number
    minimum: 1.0e-5
    maximum: 0.1
    default: 1.0e-3
  max_iterations:
    description: Stop after this many rounds in any case, and report the fit as not converged.
    type: integer
    minimum: 1
    default: 300
