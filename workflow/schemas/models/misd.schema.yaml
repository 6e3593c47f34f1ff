title: misd
description: Histogram estimates of kappa(m), g(t) and h(r), over a background that varies in space.
x-can: [simulate, space]
type: object
additionalProperties: false
properties:
  kind: {const: misd}
  edge_correction:
    description: Divide each bin by the part of it that the window shows. `false` gives the estimator of Fox et al. (2016).
    type: boolean
    default: true
  growth:
    description: >-
      `fitted` lets a parent's range and productivity grow with its magnitude. `none` is the published estimator: one h for
      all magnitudes, and a kappa that is flat within each bin and beyond the last. `auto` is `fitted`, unless there is no
      edge correction, or there is a setting of the `kernel` background, edges in `distance_bins`, `classes`, `direction_bins` or `distance: fault`.
    enum: [auto, fitted, none]
    default: auto
  prior:
    description: >-
      With `fitted` growth, `weak` smooths g and kappa where their bins hold few pairs, and so allows finer bins. `none` leaves them
      plain histograms. `auto` is `weak` if the magnitudes vary.
    enum: [auto, weak, none]
    default: auto
  ruptures:
    description: >-
      With `fitted` growth and `auto`, a large shock's aftershocks follow the footprint of those that it has had so far. `points`
      keeps them in rings about its epicentre.
    enum: [auto, points]
    default: auto
  pairs:
    description: With `fitted` growth and over 10,000 events, `auto` sums a crowd of far parents from a sample of them.
    enum: [auto, exact]
    default: auto
  background:
    description: >-
      `auto` is `multiscale`, whose sharpness is chosen from the data. With a setting of the `kernel` estimate, or
      without its correction, `auto` is `kernel`, or `uniform` for a single aftershock sequence.
    enum: [auto, multiscale, spline, uniform, grid, kernel]
    default: auto
  background_in_time:
    description: "`smooth` lets the background's level change through the window, as smoothly as the data show."
    enum: [constant, smooth]
    default: constant
  covariate:
    description: >-
      A series that may drive the background, such as an injected volume: a CSV file of times and values, or rows of
      `[time, value]`. Each value holds from its time on. It implies `background_in_time: smooth`.
    x-expected: the name of a CSV file, or rows of a time and a number
    anyOf:
      - {type: string}
      - type: array
        minItems: 2
        items: {type: array, prefixItems: [{type: [string, number]}, {type: number}], minItems: 2, maxItems: 2}
  depth:
    description: Let the triggering and the background depend on depth, so that events far apart in depth are seldom linked.
    type: boolean
    default: false
  grid:
    description: Columns and rows of a `grid` background, over the region's bounding box.
    type: array
    items: {type: integer, minimum: 1, maximum: 1000}
    minItems: 2
    maxItems: 2
    default: [10, 10]
  neighbours:
    description: The bandwidth of a `kernel` background is the distance to this many other events. Without it, 50.
    type: integer
    minimum: 1
  min_bandwidth:
    description: The least bandwidth, in units of distance. Without it, 0.02 degrees (planar, 1/200 of the shorter side).
    type: number
    exclusiveMinimum: 0
  bandwidth:
    description: One fixed bandwidth, in units of distance, in place of `neighbours`.
    type: number
    exclusiveMinimum: 0
  lag_bins: &bins
    description: The number of bins of g, or their edges in days. Without it, two or three to a decade.
    x-expected: a number of bins from 1 to 500, or a list of their edges, none negative
    x-increasing: true
    anyOf:
      - {type: integer, minimum: 1, maximum: 500}
      - {type: array, items: {type: number, minimum: 0}, minItems: 2, maxItems: 501}
  distance_bins:
    <<: *bins
    description: The number of bins of h, or their edges in units of distance. Without it, three or five to a decade.
  magnitude_bins:
    description: The number of bins of kappa, or their edges. 1 ignores magnitudes. Without it, half a unit wide.
    x-expected: a number of bins from 1 to 100, or a list of their edges
    x-increasing: true
    anyOf:
      - {type: integer, minimum: 1, maximum: 100}
      - {type: array, items: {type: number}, minItems: 2, maxItems: 101}
  max_lag: &limit
    description: >-
      The last lag edge in days, or `full`, unless edges are given. Without it, half the window; `full` for a single
      sequence, with the prior for a window of under 1,000 days, or with no edge correction.
    x-expected: a positive number, or full
    anyOf:
      - {type: number, exclusiveMinimum: 0}
      - {const: full}
  max_distance:
    <<: *limit
    description: >-
      The last distance edge, or `full`, unless edges are given. Without it, half the region's shorter side; `full`
      with no edge correction.
  min_distance:
    description: Shorter distances count as this. Without it, the catalog's resolution if epicentres repeat, else 0.
    type: number
    minimum: 0
  direction_bins:
    description: Bins of the angle between an aftershock's direction and its parent's strike, from 0 to 90 degrees.
    type: integer
    minimum: 1
    maximum: 45
    default: 1
  distance:
    description: "`fault` measures distance from the parent's line of strike. Such a fit cannot be simulated."
    enum: [epicentral, fault]
    default: epicentral
  strikes:
    description: How local strikes are estimated. They are if this is set, or if `direction_bins` or `distance` needs them.
    type: object
    additionalProperties: false
    properties:
      min_magnitude:
        description: The least magnitude of the events that lines are fitted to. Without it, all in the source, selected or not.
        type: number
      radius:
        description: >-
          The reach of the neighbourhood, in units of distance. Without it, 0.05 degrees (planar, 1/200 of the square
          root of the region's area).
        type: number
        exclusiveMinimum: 0
      min_neighbours:
        description: Where fewer events are in reach, the radius doubles until there are this many.
        type: integer
        minimum: 1
        default: 10
      method:
        description: >-
          `pooled` shares a robust direction between nearby events, as widely as the data bear out. `orthogonal` minimises
          perpendicular distances in a disc. `regression` is that of Gordon (2017), y on x in a square, which leans towards
          east-west. `auto` is `pooled`, or `orthogonal` with `earlier_only`.
        enum: [auto, pooled, orthogonal, regression]
        default: auto
      error:
        description: >-
          For `pooled`, the standard error of an epicentre, in units of distance. Neighbours within twice this count little.
          Without it, a twentieth of `radius`, or the catalog's resolution if that is more.
        type: number
        exclusiveMinimum: 0
      mechanisms:
        description: >-
          A file of focal mechanisms, whose strikes hold near them: NDK, or a table with longitude, latitude, strike, and
          perhaps dip and rake.
        type: string
      faults:
        description: A file of fault lines, in any format that geopandas reads, whose strikes hold near them.
        type: string
      reach:
        description: How near to a mechanism or a fault, in units of distance. Without it, `radius`.
        type: number
        exclusiveMinimum: 0
      earlier_only:
        description: Fit each event's line to earlier events alone, so that its own aftershocks cannot steer it.
        type: boolean
        default: false
  classes:
    description: Gives each class of parent its own h. Several keys make every combination.
    type: object
    additionalProperties: false
    properties:
      magnitude: &splits
        description: Split at this magnitude, or at these. A magnitude on a split belongs below it.
        x-expected: a number, or a list of numbers
        x-increasing: true
        anyOf:
          - {type: number}
          - {type: array, items: {type: number}, minItems: 1}
      latitude:
        <<: *splits
        description: Split at this latitude, or at these (planar, at y).
      regions:
        description: Your name for each region, then a box, vertices or a polygon file. The first that holds an event counts.
        type: object
        minProperties: 1
        additionalProperties: {$ref: "catalog.schema.yaml#/properties/region"}
      faults:
        description: A file of fault lines, in any format that geopandas reads. Splits parents into near and away.
        type: string
      fault_distance:
        description: How near, in units of distance. Without it, 27 km; a planar catalog must set it.
        type: number
        exclusiveMinimum: 0
  initial_background:
    description: Each event's starting background probability. Without it, the same as that of each earlier event being its parent.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
  missed_events: {$ref: "models/temporal_etas.schema.yaml#/properties/missed_events"}
  tolerance:
    description: Stop when no probability changes by this much in an iteration.
    type: number
    minimum: 1.0e-6
    default: 1.0e-3
  max_iterations:
    description: Stop here in any case, and report the fit as not converged.
    type: integer
    minimum: 1
    default: 1000
