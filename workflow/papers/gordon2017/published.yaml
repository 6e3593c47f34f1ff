# The numbers of Gordon (2017). docs/extending.md gives the format.
#
# The thesis gives standard errors only for the plague. A count of one catalog should agree exactly. An estimated count
# gets 3 Poisson standard deviations, and a chi-squared 3 of a noncentral one, which are 6 times its square root.

- &counts
  item: text-section-2.2.6
  basis: None, for a count of one catalog.
  tolerance: 0
  data_differs:
    "*": This describes the catalog itself. The thesis's own extract of it is not to be had, and copies differ in coverage.
  rows:
    Events: "71662"
    Events from magnitude 3: "16569"
    Events outside the CSEP region: "5159"
    Events from magnitude 4.95 in the CSEP region: "184"
    Largest magnitude: "7.31"

- item: text-section-2.3.1
  basis: >-
    3 standard deviations of a Poisson count, a binomial share or a noncentral chi-squared. d and q have no standard error,
    and get 50% and 0.05.
  tolerance:
    Background events, isotropic: 3 * sqrt(value)
    Background percent, isotropic: &percent 3 * sqrt(value * (100 - value) / 16569)
    Background events, 2 directions: 3 * sqrt(value)
    Background percent, 2 directions: *percent
    d: 0.5 * value
    q: 0.05
    Chi-squared between directions: 6 * sqrt(value)
  reasons:
    q: The thesis does not give its bin edges, and a fit through bin centres depends on them.
    Chi-squared between directions: >-
      The thesis does not say how it tested, and its public code has no directions. Ours compares the two directions in level
      and shape. In shape alone it is 174, and with the angle as the thesis misprints it, 93. Other bins give 202.
    "Background*": Not settled. The catalog has 2% more events, and the thesis does not give its bin edges.
  repeats: ["Background percent, *"]
  rows:
    Background events, isotropic: "4132.44"
    Background percent, isotropic: "24.93"
    Background events, 2 directions: "3874.59"
    Background percent, 2 directions: "23.39"
    d: "1.238e-05"
    q: "1.244"
    Chi-squared between directions: "85.568"

- item: text-section-2.3.2
  basis: 3 standard deviations of a noncentral chi-squared.
  tolerance: 6 * sqrt(value)
  reasons:
    "*magnitude*": The thesis does not say at which magnitude its classes meet.
    "*latitude": The thesis does not say at which latitude its classes meet.
  rows:
    Chi-squared by magnitude: "1732.7"
    Chi-squared by latitude: "151.51"
    Chi-squared by fault: "1613.9"
    Chi-squared by magnitude and fault: "3360.1"

- item: table-2.1
  basis: One unit of log-likelihood, as no standard error is given.
  columns: [Isotropic, Anisotropic]
  tolerance: 1
  reasons: {"*": "The thesis chose its settings to maximise this deviance on its own catalog (appendix D), and ours differs."}
  rows:
    Deviance: 4.99 6.38

- item: text-section-2.4
  <<: *counts
  repeats: [Events expected by MISD]  # it scales the events from magnitude 4.95
  rows:
    Cells: "7682"
    Events observed: "31"
    Events expected by MISD: "37.33"
    Events expected by Helmstetter: "35.40"

- item: text-section-3.5
  <<: *counts
  reasons: {Events: The selection that the thesis states gives far more events. The one that it used was not recovered.}
  rows:
    Events: "5567"

- item: text-section-3.6
  basis: 3 published standard errors; half a day for the lags; none for the count.
  tolerance: {Cases: 0, K: 3 * 0.002205, mu: 3 * 6.433e-06, Days to 80% of g: 0.5, Days to 99% of g: 0.5}
  rows:
    Cases: "868"
    K: "0.3267"
    mu: "0.01391"
    Days to 80% of g: "4.5"
    Days to 99% of g: "7.5"

- item: text-section-4.2
  <<: *counts
  rows:
    Events: "510"
    Events from magnitude 4.95: "43"
    Events from magnitude 5.5: "10"
    Largest magnitude: "7.2"

- &relm
  item: text-model-A
  basis: None for the count; 5% for the residual, which has no standard error.
  tolerance: {Events: 0, Largest Pearson residual: 0.05 * value}
  reasons:
    Largest*: >-
      By the thesis's own formula, one event in a cell that expects 0.04 would already exceed the published value.
  rows: {Events: "509", Largest Pearson residual: "4.57"}

- item: text-model-B
  <<: *relm
  rows: {Events: "343", Largest Pearson residual: "4.47"}

- item: text-model-C
  <<: *relm
  rows: {Events: "356", Largest Pearson residual: "4.44"}

- item: text-section-5.3
  basis: None for the count; 3 Poisson standard deviations for the background.
  tolerance:
    Events: 0
    Background events, 100 neighbours: 3 * sqrt(value)
    Background events, 20 neighbours: 3 * sqrt(value)
  rows:
    Events: "2170"
    Background events, 100 neighbours: "542.8207"
    Background events, 20 neighbours: "832.0025"
