title: Fox, Schoenberg and Gordon (2016)
citation: >-
  E. W. Fox, F. P. Schoenberg and J. S. Gordon (2016). Spatially inhomogeneous background rate estimators and uncertainty
  quantification for nonparametric Hawkes point process models of earthquake occurrences. Annals of Applied Statistics.
  doi:10.1214/16-AOAS957, and its supplement.
notes:
  - >-
    The bins of the simulations are read off the paper's tables, with one more at each end to hold every pair and
    magnitude. In the numbered tables, Truth is the plain average of the true function over a bin, as in the paper.
  - The items without a number are studies that the paper describes without a figure, or leaves open.

anchors:
  truth: &truth  # section 4.1
    days: 25000
    region: [0, 4, 0, 6]
    mu: [[0.001, 0.005], [0.005, 0.001]]
    A: 0.322
    alpha: 1.407
    p: 1.121
    c: 0.0353
    d: 0.0159
    q: 1.531
  smooth_truth: &smooth_truth  # section 4.3
    <<: *truth
    mu:
      catalog: results/tohoku/catalog.csv
      start: "2007-01-16"
      end: "2014-12-29"
      region: [141, 145, 36, 42]
      min_magnitude: 5.0
      bandwidth: 0.3  # not in the paper; about the normal reference rule's
      mainshocks: 2000
  outer_truth: &outer_truth {<<: *truth, region: [0, 8, 0, 12]}  # appendix D.1

  algorithm_1: &algorithm_1
    kind: misd
    edge_correction: false
    background: grid
    grid: [2, 2]
    magnitude_bins: [0, 0.6789, 1.358, 2.037, 2.716, 3.394, 4.073, 4.752, 12]
    lag_bins: [0, 5.235e-5, 2.182e-4, 9.095e-4, 0.003791, 0.0158, 0.06585, 0.2745, 1.144, 4.768, 19.87, 82.84, 345.3, 1439,
               5998, 25000]
    distance_bins: [0, 0.004327, 0.008493, 0.01667, 0.03272, 0.06423, 0.1261, 0.2475, 0.4858, 0.9535, 1.872, 3.674, 7.211]
  algorithm_1_far: &algorithm_1_far  # the same bins, continued to reach the margins of section 4.2
    <<: *algorithm_1
    lag_bins: [0, 5.235e-5, 2.182e-4, 9.095e-4, 0.003791, 0.0158, 0.06585, 0.2745, 1.144, 4.768, 19.87, 82.84, 345.3, 1439,
               5998, 25000, 104200, 434300, 1025000]
    distance_bins: [0, 0.004327, 0.008493, 0.01667, 0.03272, 0.06423, 0.1261, 0.2475, 0.4858, 0.9535, 1.872, 3.674, 7.211,
                    14.15, 27.78, 54.54, 107, 210.1, 412.4, 809.6, 2008]
  algorithm_2: &algorithm_2
    kind: misd
    edge_correction: false
    background: kernel
    neighbours: 50
    min_bandwidth: 0.02
    magnitude_bins: [0, 0.5291, 1.058, 1.587, 2.116, 2.646, 3.174, 3.704, 4.233, 4.762, 5.291, 12]
    lag_bins: [0, 9.618e-5, 3.027e-4, 9.525e-4, 0.002998, 0.009433, 0.02969, 0.09342, 0.294, 0.9251, 2.911, 9.161, 28.83,
               90.72, 285.6, 898.4, 2827, 8898, 28000]
    distance_bins: [0, 0.003002, 0.005311, 0.009395, 0.01662, 0.0294, 0.05202, 0.09203, 0.1628, 0.288, 0.5095, 0.9014,
                    1.595, 2.821, 4.991, 8.83, 15.62]
  corrected: &corrected  # the same bins, out to an edge-corrected fit's default reach
    <<: *algorithm_1
    missed_events: none
    edge_correction: true
    lag_bins: [0, 5.235e-5, 2.182e-4, 9.095e-4, 0.003791, 0.0158, 0.06585, 0.2745, 1.144, 4.768, 19.87, 82.84, 345.3, 1439,
               5998, 12500]
    distance_bins: [0, 0.004327, 0.008493, 0.01667, 0.03272, 0.06423, 0.1261, 0.2475, 0.4858, 0.9535, 2]

  far: &far {aftershocks: {margin: 1000, days: 1000000}}
  near: &near {aftershocks: {margin: 3, days: 3000}}
  tohoku: &tohoku
    kind: misd
    edge_correction: false
    background: kernel
    neighbours: 50
    lag_bins: 20
    distance_bins: 15
    magnitude_bins: 8

studies:
  tohoku:
    catalog: {source: usgs, start: "2005-01-05", end: "2015-01-01", region: [141, 145, 36, 42], min_magnitude: 4.0}
    projection: degrees
    models:
      misd: *tohoku
      fault:
        <<: *tohoku
        distance: fault
        strikes: {method: regression, min_magnitude: 4.0, radius: 0.045, min_neighbours: 1}
    bootstrap: {replicates: 200, batch: 25, intervals: percentile}

experiments:
  fox2016-grid: {truth: *truth, estimators: {misd: *algorithm_1}, batch: 100}
  fox2016-grid-bootstrap:
    {truth: *truth, estimators: {misd: *algorithm_1}, catalogs: fox2016-grid, replicates: 1, bootstrap: {replicates: 200}}
  fox2016-sweep:
    truth: *truth
    estimators: {misd: *algorithm_1_far}
    replicates: 10
    grid:
      - {observed.aftershocks: {margin: 0, days: 0}}
      - {observed.aftershocks: {margin: 0.1, days: 100}}
      - {observed.aftershocks: {margin: 0.3162, days: 316.2}}
      - {observed.aftershocks: {margin: 1, days: 1000}}
      - {observed.aftershocks: {margin: 3.162, days: 3162}}
      - {observed.aftershocks: {margin: 10, days: 10000}}
      - {observed.aftershocks: {margin: 100, days: 100000}}
      - {observed.aftershocks: {margin: 1000, days: 1000000}}
    observed: *far
  fox2016-margin: {truth: *truth, observed: *far, estimators: {misd: *algorithm_1_far}}
  fox2016-margin-bootstrap:
    truth: *truth
    observed: *far
    estimators: {misd: *algorithm_1_far}
    catalogs: fox2016-margin
    replicates: 1
    bootstrap: {replicates: 200}
  fox2016-margin-starts:
    truth: *truth
    observed: *far
    estimators:
      start1: *algorithm_1_far
      start2: {<<: *algorithm_1_far, initial_background: 0.1}
      start3: {<<: *algorithm_1_far, initial_background: 0.5}
      start4: {<<: *algorithm_1_far, initial_background: 0.9}
    catalogs: fox2016-margin
    replicates: 1
  fox2016-smooth: {truth: *smooth_truth, observed: *near, estimators: {misd: *algorithm_2}}
  fox2016-smooth-bootstrap:
    truth: *smooth_truth
    observed: *near
    estimators: {misd: *algorithm_2}
    catalogs: fox2016-smooth
    replicates: 1
    bootstrap: {replicates: 200}
  fox2016-smooth-starts:
    truth: *smooth_truth
    observed: *near
    estimators:
      start1: *algorithm_2
      start2: {<<: *algorithm_2, initial_background: 0.1}
      start3: {<<: *algorithm_2, initial_background: 0.5}
      start4: {<<: *algorithm_2, initial_background: 0.9}
      histogram: {<<: *algorithm_2, background: grid, grid: [16, 24]}
    catalogs: fox2016-smooth
    replicates: 1
  fox2016-neighbours:
    truth: *smooth_truth
    observed: *near
    estimators: {misd: *algorithm_2}
    grid: {estimators.misd.neighbours: [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100]}
    catalogs: fox2016-smooth
    replicates: 5
  fox2016-outside:
    {truth: *outer_truth, observed: {region: [2, 6, 3, 9]}, estimators: {misd: *algorithm_1}, batch: 100}
  fox2016-larger:
    truth: {<<: *truth, region: [0, 6, 0, 9], days: 30000}
    estimators:
      misd:
        <<: *algorithm_1
        lag_bins: [0, 5.235e-5, 2.182e-4, 9.095e-4, 0.003791, 0.0158, 0.06585, 0.2745, 1.144, 4.768, 19.87, 82.84, 345.3,
                   1439, 5998, 25000, 30000]
        distance_bins: [0, 0.004327, 0.008493, 0.01667, 0.03272, 0.06423, 0.1261, 0.2475, 0.4858, 0.9535, 1.872, 3.674,
                        7.211, 10.82]

  fox2016-history:
    truth: *truth
    estimators: {corrected: *corrected}
    grid: &margins {observed.history.margin: [0, 0.5, 2]}
    catalogs: fox2016-grid
    replicates: 100
  fox2016-history-outside:
    truth: *outer_truth
    observed: {region: [2, 6, 3, 9]}
    estimators: {corrected: *corrected}
    grid: *margins
    catalogs: fox2016-outside
    replicates: 100
  fox2016-coverage:
    # Section 4.1 at a fifth of its background rate, since this takes 80,000 fits.
    truth: {<<: *truth, mu: [[0.0002, 0.001], [0.001, 0.0002]]}
    estimators:
      uncorrected: {<<: *algorithm_1, magnitude_bins: &few [0, 0.6789, 1.358, 2.037, 12]}
      corrected: {<<: *corrected, magnitude_bins: *few}
    batch: 10
    bootstrap: {replicates: 200}

hooks:
  fox2016-smooth: measures
  fox2016-smooth-starts: measures
  fox2016-margin-starts: measures

groups:
  histogram:
    inputs:
      grid: results/experiments/fox2016-grid/replicates.parquet
      grid_bootstrap: results/experiments/fox2016-grid-bootstrap/replicates.parquet
      sweep: results/experiments/fox2016-sweep/replicates.parquet
      margin: results/experiments/fox2016-margin/replicates.parquet
      margin_bootstrap: results/experiments/fox2016-margin-bootstrap/replicates.parquet
  kernel:
    inputs:
      smooth: results/experiments/fox2016-smooth/replicates.parquet
      smooth_bootstrap: results/experiments/fox2016-smooth-bootstrap/replicates.parquet
      smooth_starts: results/experiments/fox2016-smooth-starts/replicates.parquet
      margin_starts: results/experiments/fox2016-margin-starts/replicates.parquet
      neighbours: results/experiments/fox2016-neighbours/replicates.parquet
  regions:
    inputs:
      outside: results/experiments/fox2016-outside/replicates.parquet
      larger: results/experiments/fox2016-larger/replicates.parquet
  tohoku:
    inputs:
      model: results/tohoku/misd/model.npz
      bootstrap: results/tohoku/misd/bootstrap.npz
      fault: results/tohoku/fault/model.npz
  history:
    inputs:
      grid: results/experiments/fox2016-grid/replicates.parquet
      outside: results/experiments/fox2016-outside/replicates.parquet
      history: results/experiments/fox2016-history/replicates.parquet
      history_outside: results/experiments/fox2016-history-outside/replicates.parquet
  coverage:
    inputs:
      coverage: results/experiments/fox2016-coverage/replicates.parquet

items:
  figure-1: {group: histogram, caption: "The true background of section 4.1, with each cell's number and rate."}
  figure-2: {group: histogram, caption: "One simulated catalog: (a) epicentres, (b) place against time."}
  table-1: {group: histogram, caption: The background rate by Algorithm 1.}
  figure-3: {group: histogram, caption: "The triggering function by Algorithm 1, with a grey line for each catalog's estimate."}
  table-2: {group: histogram, caption: κ(m) by Algorithm 1.}
  table-3: {group: histogram, caption: g(t) by Algorithm 1.}
  table-4: {group: histogram, caption: h(r) by Algorithm 1.}
  text-section-4.1: {group: histogram, caption: How much of the true g the window and the margin hold.}
  figure-4:
    group: histogram
    caption: >-
      The RMSE of the background (equation 19) as aftershocks in wider margins are added: the mean over the catalogs, and one
      standard deviation either side.
  table-5: {group: histogram, caption: "The background rate, with the aftershocks within 1,000 units and a million days."}
  figure-5: {group: histogram, caption: "The triggering function, with those aftershocks."}
  table-6: {group: histogram, caption: "κ(m), with those aftershocks."}
  table-7: {group: histogram, caption: "g(t), with those aftershocks."}
  table-8: {group: histogram, caption: "h(r), with those aftershocks."}
  figure-6:
    group: kernel
    caption: "(a) The smooth true background of section 4.3, (b) its estimate by Algorithm 2 from one catalog, and (c) the mean estimate."
  figure-7:
    group: kernel
    caption: >-
      That catalog, with the aftershocks within 3 units and 3,000 days of the dashed window. Stars mark any magnitudes above 4.
  figure-neighbours: {group: kernel, caption: "The RMSE of the kernel background by the number of neighbours, for each catalog and on average."}
  text-section-4.3: {group: kernel, caption: "The estimated number of mainshocks, against an expected 2,000."}
  figure-8: {group: kernel, caption: "The histogram estimate of the smooth background from the same catalog, on 16 by 24 cells."}
  figure-9: {group: kernel, caption: The triggering function by Algorithm 2.}
  table-9: {group: kernel, caption: κ(m) by Algorithm 2.}
  table-10: {group: kernel, caption: g(t) by Algorithm 2.}
  table-11: {group: kernel, caption: h(r) by Algorithm 2.}
  figure-10: {group: kernel, caption: "The number of mainshocks by iteration, from four starting values, and the catalog's true number."}
  figure-11: {group: tohoku, caption: "Earthquakes from magnitude 4 off Tohoku, 2005 to 2014. The star is that of 11 March 2011."}
  figure-12: {group: tohoku, caption: The background rate off Tohoku by Algorithm 2.}
  figure-13:
    group: tohoku
    caption: >-
      The triggering function off Tohoku. The curves are Ogata's (1998) fit that section 4.1 lists, taken from magnitude 4.5. The
      paper draws another row of his table, whose values it does not list.
  text-section-5: {group: tohoku, caption: The Tohoku catalog and its mainshocks.}
  figure-S1: {group: histogram, caption: "One catalog's estimate as in section 4.1, with its bootstrap intervals."}
  table-S1: {group: histogram, caption: "Its background rate, with 95% percentile intervals."}
  figure-S2: {group: histogram, caption: "One catalog's estimate with the margins of section 4.2, and its bootstrap intervals."}
  table-S2: {group: histogram, caption: "Its background rate, with 95% percentile intervals."}
  figure-S3: {group: kernel, caption: "One catalog's estimate as in section 4.3, with its bootstrap intervals."}
  table-S3: {group: kernel, caption: "Its number of mainshocks, with a 95% percentile interval."}
  figure-S4: {group: regions, caption: "(a) A true background that goes on beyond the dashed region, and (b) one catalog of it."}
  table-S4: {group: regions, caption: "The background rate, with mainshocks outside the region."}
  figure-S5: {group: regions, caption: "The triggering function, with mainshocks outside the region."}
  table-S5: {group: regions, caption: "κ(m), with mainshocks outside the region."}
  table-S6: {group: regions, caption: "g(t), with mainshocks outside the region."}
  table-S7: {group: regions, caption: "h(r), with mainshocks outside the region."}
  figure-S6: {group: regions, caption: The true background of the larger window.}
  table-S8: {group: regions, caption: The background rate in the larger window.}
  figure-S7: {group: regions, caption: The triggering function in the larger window.}
  table-S9: {group: regions, caption: κ(m) in the larger window.}
  table-S10: {group: regions, caption: g(t) in the larger window.}
  table-S11: {group: regions, caption: h(r) in the larger window.}
  figure-S8: {group: tohoku, caption: "The background rate off Tohoku, with distance measured from each parent's fault line."}
  figure-S9: {group: tohoku, caption: "The triggering function off Tohoku by distance to the fault, beside the epicentral one."}
  text-appendix-E:
    group: tohoku
    caption: >-
      The mainshocks by distance to the fault. That distance over 2πr is not a density in the plane, so the count cannot be
      compared with the epicentral one.
  table-history:
    group: history
    caption: >-
      The edge correction with a history margin, on the catalogs of section 4.1 and appendix D.1. Biases are in percent of the
      truth. The branching ratio is that of the aftershocks that the bins reach.
  figure-history: {group: history, caption: "The bias of the background rate in its low and high cells, with two standard errors."}
  table-coverage:
    group: coverage
    caption: >-
      The share of 95% bootstrap intervals that hold the truth, for the model of section 4.1 at a fifth of its background rate.
      The truth is that of the aftershocks that the bins reach.
  table-coverage-summary: {group: coverage, caption: "That share, averaged over the bins of each part of the model."}
  figure-coverage: {group: coverage, caption: "That share, bin by bin. N is the number of mainshocks and n the branching ratio. Exact intervals would fall in the band 95% of the time."}
