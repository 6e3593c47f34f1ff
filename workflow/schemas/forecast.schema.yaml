title: Forecast
description: A forecast from simulated continuations of the catalog. Without this section there is none.
type: object
additionalProperties: false
required: [start, end]
properties:
  start:
    description: >-
      The forecast's start, in UTC unless it has an offset; a number for catalogs in plain days. It may not come before
      the catalog's `end`, and is that `end` if none is set.
    type: [string, number]
  end:
    description: The forecast's end, exclusive.
    type: [string, number]
  step:
    description: >-
      Days in each window of a rolling series, such as 1 for daily forecasts. Each window continues the events before
      its own start. Without it, one window.
    type: number
    exclusiveMinimum: 0
  models:
    description: The names of the models to forecast with. Without it, all of the study's.
    type: array
    items: {type: string}
    minItems: 1
    uniqueItems: true
  simulations:
    description: Simulated continuations of each window.
    type: integer
    minimum: 1
    maximum: 10000000
    default: 10000
  uncertainty:
    description: >-
      Blocks of simulations draw their own parameters and b-value, so that the ranges allow for the error of the fit and
      for drift in the background. Large shocks get their own productivities, and cascades are kept from running away.
      `false` simulates the model just as it was fitted.
    type: boolean
    default: true
  jobs:
    description: The batch jobs that share the simulations. It does not change the results.
    type: integer
    minimum: 1
    maximum: 1000
    default: 2
  catalogs:
    description: How many of them to write as a CSEP catalog forecast.
    type: integer
    minimum: 0
    default: 1000
  window_files:
    description: Write each window of a rolling series to CSEP files of its own.
    type: boolean
    default: true
  grid:
    $ref: catalog.schema.yaml#/properties/region
    description: >-
      A CSEP testing region (`california`, `italy` or `new_zealand`), or a region written like the catalog's. Without it,
      the study's region.
    x-expected: california, italy, new_zealand, [west, east, south, north], a list of vertices, or a polygon file
  cell_size:
    description: >-
      The side of a cell, in degrees (or planar units). Without it, 0.1 in a CSEP region, and otherwise a round size that
      gives 1,000 to 6,000 cells.
    type: number
    exclusiveMinimum: 0
  min_magnitude:
    description: The lower edge of the first magnitude bin. Bins are 0.1 wide. Without it, the catalog's least magnitude.
    type: number
  magnitudes:
    description: Simulated magnitudes follow a tapered Gutenberg-Richter law, or are drawn from those observed.
    enum: [gutenberg_richter, empirical]
    default: gutenberg_richter
  b_value:
    description: >-
      The Gutenberg-Richter slope. Without it, estimated from the fitted events: by maximum likelihood, or by b-positive
      if small events seem to be missing at times.
    type: number
    exclusiveMinimum: 0
  corner_magnitude:
    description: >-
      Where the Gutenberg-Richter law tapers off. Without it, 0.5 above the region's largest event before each window, or
      if that is more, the magnitude of a rupture as long as the region, up to 8.
    type: number
    maximum: 12
  smoothing:
    description: How the simulated events are spread over cells and magnitude bins.
    type: object
    additionalProperties: false
    default: {}
    properties:
      bandwidth:
        description: >-
          The Gaussian kernel's standard deviation (along the strike), in units of distance. 0 only counts the events in
          each cell. Without it, chosen on held-out time.
        type: number
        minimum: 0
      ratio:
        description: >-
          The bandwidth across the local strike, over that along it. 1 is isotropic. Without it, chosen on held-out time
          for a model with strikes, and otherwise 1.
        type: number
        minimum: 0.1
        maximum: 1
      magnitude_bandwidth:
        description: The standard deviation that smooths `empirical` magnitudes. Without it, chosen on held-out time.
        type: number
        minimum: 0
        maximum: 1
      floor:
        description: The share of the expected count that is spread evenly, so that no cell has a zero rate.
        type: number
        minimum: 1.0e-12
        maximum: 1
        default: 0.01
  scale_to_history:
    description: Scale the gridded rates so that their total follows the mean rate of the fitted events in the grid.
    type: boolean
    default: false
  max_events:
    description: >-
      A simulation is cut short on passing this many events, and the report says how many were. Without it, 100,000, or
      20 times the count at the catalog's mean rate if that is more.
    type: integer
    minimum: 1
    maximum: 100000000
