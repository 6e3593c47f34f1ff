title: Gordon (2017)
citation: >-
  J. S. Gordon (2017). Nonparametric estimation, forecasts, and model evaluation of spatial temporal point process models for
  California seismicity. PhD thesis, University of California, Los Angeles.
notes:
  - Where the thesis leaves a setting out, the caption says what was chosen.
  - Each panel of chapter 4 is an item of its own, so that Model A is drawn when the forecasts of Models B and C are absent.

files:
  faults:
    names: [california-faults.geojson]
    download: results/papers/gordon2017/downloads/california-faults.geojson
    missing: The data folder has no california-faults.geojson.
  kagan:
    names: [kagan_et_al.aftershock-fromXML.dat]
    download: results/papers/gordon2017/downloads/kagan_et_al.aftershock-fromXML.dat
    missing: The data folder has no kagan_et_al.aftershock-fromXML.dat, the forecast of Kagan et al. (2007).
  shen:
    names: [shen_et_al.geodetic.aftershock-fromXML.dat]
    download: results/papers/gordon2017/downloads/shen_et_al.geodetic.aftershock-fromXML.dat
    missing: The data folder has no shen_et_al.geodetic.aftershock-fromXML.dat, the forecast of Shen et al. (2007).
  plague:
    names: [plague.csv, plague.csv.gz]
    missing: No public copy of the plague cases was found. Put their onset dates in the data folder, as plague.csv.

anchors:
  catalog: &catalog results/california/cleaned.parquet
  region: &region [-127, -112, 29, 44]
  learning: &learning {source: *catalog, start: "1981-01-01", end: "2005-08-24", region: *region, max_depth: 30}
  bins: &bins {kind: misd, edge_correction: false, background: kernel, lag_bins: 25, distance_bins: 25, magnitude_bins: 8}
  isotropic: &isotropic {<<: *bins, bandwidth: 0.08}
  strikes: &strikes {min_magnitude: 2.5, method: regression}
  smoothing: &smoothing {bandwidth: 0.08, ratio: 1, magnitude_bandwidth: 0.15, floor: 1.0e-12}
  five_years: &five_years
    start: "2005-08-24"
    end: "2010-08-24"
    grid: california
    min_magnitude: 4.95
    uncertainty: false  # the thesis takes its fits to be true
    magnitudes: empirical
    corner_magnitude: 7.8  # 0.5 above Landers
    scale_to_history: true
    catalogs: 0
    jobs: 1
    smoothing: *smoothing

  # Section 2.2.3 gives the windows and the power laws of distance. The rest is chosen, for 500 mainshocks.
  truth: &truth {kind: shaped, days: 5000, A: 0.322, alpha: 1.0, p: 1.5, c: 0.0353}
  two_laws: &two_laws {<<: *truth, region: [0, 6, 0, 4], mu: [[0.0041667]]}
  narrow: &narrow {d: 0.00171, q: 1.960}
  wide: &wide {d: 0.0501, q: 2.721}
  simulated: &simulated
    kind: misd
    background: uniform
    missed_events: none
    lag_bins: 8
    max_lag: 500
    distance_bins: [0, 0.02, 0.0323, 0.0522, 0.0843, 0.136, 0.22, 0.356, 0.575, 0.928, 1.5]

studies:
  california:  # the other studies of California select from this one's catalog
    catalog: {source: usgs, start: "1981-01-01", end: "2016-06-10", region: *region, min_magnitude: 2.5}
    projection: degrees
    models: {misd: *isotropic}
  gordon2017-fits:
    catalog: {<<: *learning, min_magnitude: 3.0}
    projection: degrees
    models:
      isotropic: *isotropic
      directions-2: {<<: *isotropic, direction_bins: 2, strikes: *strikes}
      directions-20: {<<: *isotropic, direction_bins: 20, strikes: *strikes}
      magnitude: {<<: *isotropic, classes: {magnitude: 5.15}}
      latitude: {<<: *isotropic, classes: {latitude: 36.5}}
      fault: {<<: *isotropic, classes: {faults: $faults}}
      magnitude-fault: {<<: *isotropic, classes: {magnitude: 5.15, faults: $faults}}
      fault-distance:
        <<: *isotropic
        distance: fault
        strikes: {method: regression, min_magnitude: 4.0, radius: 0.045, min_neighbours: 1}
  gordon2017-isotropic:
    catalog: {<<: *learning, min_magnitude: 3.5}
    projection: degrees
    models: {misd: *isotropic}
    forecast: *five_years
  gordon2017-anisotropic:
    catalog: {<<: *learning, min_magnitude: 3.5}
    projection: degrees
    models:
      misd: {<<: *isotropic, direction_bins: 7, classes: {magnitude: 5.4}, strikes: *strikes}
    forecast: {<<: *five_years, smoothing: {<<: *smoothing, ratio: 0.75}}
  gordon2017-example:
    catalog: {source: *catalog, start: "1990-01-01", end: "2016-06-10", region: *region, min_magnitude: 3.951}
    projection: degrees
    models:
      neighbours-100: {<<: *bins, neighbours: 100, tolerance: 0.01}
      neighbours-20: {<<: *bins, neighbours: 20, tolerance: 0.01}
    forecast:
      start: "2016-06-10"
      end: "2016-06-11"
      models: [neighbours-20]
      simulations: 1000
      cell_size: 0.1
      uncertainty: false
      magnitudes: empirical
      corner_magnitude: 7.8
      jobs: 1
      smoothing: {<<: *smoothing, bandwidth: 0.1}
  loma-prieta:
    catalog:
      {source: usgs, start: "1989-10-16", end: "2016-02-25", region: [-124, -121, 36, 39], min_magnitude: 2.1, max_depth: 75}
    models:
      analytic: {kind: analytic, max_lag: 10, smoothing: days}  # appendix E1 smooths this and the plague over lags
      misd: {kind: temporal_misd, missed_events: none, prior: none, magnitude_bins: 1, max_lag: 10}
    bootstrap: {replicates: 100, batch: 25, intervals: percentile}
  plague:
    catalog: {source: $plague}
    models:
      analytic: {kind: analytic, max_lag: 365, smoothing: days}
      misd: {kind: temporal_misd, missed_events: none, prior: none, magnitude_bins: 1, max_lag: 365}
    bootstrap: {replicates: 1000, batch: 250, intervals: percentile}

experiments:
  gordon2017-direction:
    truth: {<<: *truth, region: [0, 10, 0, 10], mu: [[0.001]], offsets: [{along: 0.15, across: 0.05, angle: 75}]}
    estimators:
      isotropic: *simulated
      anisotropic: {<<: *simulated, direction_bins: 6, strikes: {method: regression}}
      true-strike: {<<: *simulated, direction_bins: 6}
    batch: 100
  gordon2017-magnitude:
    truth: {<<: *two_laws, offsets: [*narrow, *wide], split: {magnitude: 1}}
    estimators: {misd: {<<: *simulated, classes: {magnitude: 1}}}
    batch: 200
  gordon2017-region:
    truth: {<<: *two_laws, offsets: [*wide, *narrow], split: {y: 2}}
    estimators: {misd: {<<: *simulated, classes: {latitude: 2}}}
    batch: 200

hooks:
  gordon2017-direction: true_strike

groups:
  introduction: {}
  recovery:
    inputs:
      direction: results/experiments/gordon2017-direction/replicates.parquet
      magnitude: results/experiments/gordon2017-magnitude/replicates.parquet
      region: results/experiments/gordon2017-region/replicates.parquet
  california:
    inputs:
      catalog: *catalog
      isotropic: results/gordon2017-fits/isotropic/model.npz
      two: results/gordon2017-fits/directions-2/model.npz
      twenty: results/gordon2017-fits/directions-20/model.npz
      to_fault: results/gordon2017-fits/fault-distance/model.npz
  classes:
    needs: [faults]
    inputs:
      magnitude: results/gordon2017-fits/magnitude/model.npz
      latitude: results/gordon2017-fits/latitude/model.npz
      fault: results/gordon2017-fits/fault/model.npz
      both: results/gordon2017-fits/magnitude-fault/model.npz
  forecasts:
    inputs:
      catalog: *catalog
      models: [results/gordon2017-isotropic/misd/model.npz, results/gordon2017-anisotropic/misd/model.npz]
      forecasts: [results/gordon2017-isotropic/misd/forecast.npz, results/gordon2017-anisotropic/misd/forecast.npz]
  densities: {}
  loma_prieta:
    inputs:
      analytic: results/loma-prieta/analytic/model.npz
      bootstrap: results/loma-prieta/analytic/bootstrap.npz
      misd: results/loma-prieta/misd/model.npz
  plague:
    needs: [plague]
    inputs:
      analytic: results/plague/analytic/model.npz
      bootstrap: results/plague/analytic/bootstrap.npz
      misd: results/plague/misd/model.npz
  model_a: {inputs: {catalog: *catalog}}
  model_b: {needs: [kagan], inputs: {catalog: *catalog, forecast: $kagan}}
  model_c: {needs: [shen], inputs: {catalog: *catalog, forecast: $shen}}
  example:
    inputs:
      catalog: *catalog
      models: [results/gordon2017-example/neighbours-100/model.npz, results/gordon2017-example/neighbours-20/model.npz]
      forecast: results/gordon2017-example/neighbours-20/forecast.npz
      simulated: results/gordon2017-example/neighbours-20/forecast_catalogs.csv

items:
  figure-1.1: {group: introduction, caption: "Poisson processes: (a) homogeneous, and (b) with the shaded rate. The rates are chosen here."}
  figure-1.2:
    group: introduction
    caption: A Hawkes process in time and its conditional rate, chosen here to have μ = 0.01, K = 0.6 and an exponential g of mean 30 days.
  figure-1.3:
    group: introduction
    caption: A Hawkes process with q = 2.721, d = 0.0501 and 300 background events. The other parameters are those of Figure 2.3.
  figure-2.1:
    group: california
    caption: >-
      Three fitted fault lines, each through the starred event and weighted by 1/r, from the events of magnitude 2.5 and up in
      a square of 0.1°. Of the events with 50 to 300 neighbours, these have the R² nearest to 95%, 50% and 10%.
  figure-2.2:
    group: recovery
    caption: >-
      (a) The true h(r, θ), of a normal density turned by 5π/12, with standard deviations chosen here as 0.15 and 0.05. θ is
      the angle from the strike. (b) One catalog. The mean estimate (c) by isotropic MISD, (d) with strikes by the thesis's
      regression, which leans towards east-west, and (e) with the true strike. The thesis has no panel (e).
  figure-2.3:
    group: recovery
    caption: >-
      (a) One catalog in which parents up to magnitude 1 have (d, q) = (0.00171, 1.960), and larger ones (0.0501, 2.721).
      (b, c) The estimates of h for each. Chosen here are 500 mainshocks, A = 0.322, α = 1, p = 1.5 and c = 0.0353.
  figure-2.4:
    group: recovery
    caption: (a) One catalog with the first of those laws in the north and the second in the south. (b, c) The estimates of h for each.
  figure-2.5:
    group: california
    caption: (a) Events from magnitude 2.5, to a depth of 30 km, from 1981 to 23 August 2005. (b) The density of their magnitudes.
  text-section-2.2.6: {group: california, caption: That catalog.}
  figure-2.6:
    group: california
    caption: >-
      Isotropic MISD from magnitude 3: (a) h(r), with power laws by least squares through the bin centres, as in the
      thesis, and on the logarithms, (b) the background, (c) κ(m) and (d) g(t).
      Boxes are 95% binomial intervals.
  figure-2.7:
    group: california
    caption: >-
      Anisotropic MISD: h(r, θ) with (a) 20 and (b) 2 bins of the angle from the strike. Grey rings hold under one pair to a bin.
      For the second fit, (c) h in each direction, (d) the background, (e) κ(m) and (f) g(t), with 95% binomial intervals.
  text-section-2.3.1: {group: california, caption: "The background of both fits, the power law of h, and the test of direction."}
  figure-2.8:
    group: classes
    caption: >-
      h(r) by the parent's (a) magnitude, (b) latitude, (c) being within 27 km of a known fault, and (d) magnitude and fault, with
      95% binomial intervals. The thesis does not say where its classes meet. Here they meet midway, and have one direction bin.
  text-section-2.3.2: {group: classes, caption: The tests between those classes.}
  table-2.1:
    group: forecasts
    caption: >-
      The settings of the forecasts, and their deviance against Helmstetter et al. (2007). Bandwidths are in degrees. The
      background is a sum of kernels, and needs no grid. The magnitude classes meet at 5.4, which is midway.
  figure-2.9:
    group: forecasts
    caption: >-
      (a-c) Events from magnitude 4.95 expected in each cell, from 24 August 2005 to 24 August 2010, and (d-f) their
      histograms. Lower counts are drawn at the left end.
  text-section-2.4: {group: forecasts, caption: The totals of those forecasts.}
  figure-2.10:
    group: forecasts
    caption: Standardised Voronoi residuals, on the scale of the homogeneous Poisson model. Red cells had more events than expected.
  figure-2.11: {group: forecasts, caption: Deviances by pixel. Red favours the first forecast of each pair.}
  figure-2.12: {group: forecasts, caption: Deviances by Voronoi cell. Red favours the first forecast of each pair.}
  figure-3.1:
    group: densities
    caption: >-
      The true g and its estimate by equation 3.6, smoothed over a quarter of the bins, from one catalog each. The stable
      estimate is not in the thesis. Chosen here are μ = 0.01, K = 0.3 and 300,000 days.
  figure-3.2:
    group: densities
    caption: >-
      (a) The CPU time, on the machine that built this page, and (b) the mean squared error of g, for one catalog of each length
      with the exponential density. The iterative method is omori's temporal MISD, which is not the thesis's R code.
  figure-3.3:
    group: loma_prieta
    caption: >-
      g around Loma Prieta from magnitude 2.1, 1989 to 2016, for lags to (a) the longest gap and (b) 1 day. The bands are 1 and 2
      standard errors, from catalogs that are simulated from the stable estimate.
  text-section-3.5: {group: loma_prieta, caption: That catalog.}
  figure-3.4:
    group: plague
    caption: >-
      (a) Onset dates, at random heights. g for lags to (b) the longest gap or a year, and (c) 20 days. The band is the middle 95% of the estimates
      from catalogs that are simulated from the stable estimate.
  text-section-3.6: {group: plague, caption: The fit by equation 3.6.}
  figure-4.1: {group: model_a, caption: "Events from magnitude 3.95 in the RELM region, from 1 January 2006 to 2 September 2014."}
  text-section-4.2: {group: model_a, caption: Those events.}
  figure-4.2a: {group: model_a, caption: "Pearson residuals of Model A, Helmstetter et al. (2007)."}
  figure-4.2b: {group: model_b, caption: "Pearson residuals of Model B, Kagan et al. (2007)."}
  figure-4.2c: {group: model_c, caption: "Pearson residuals of Model C, Shen et al. (2007)."}
  text-model-A: {group: model_a, caption: "Model A's events, and its largest Pearson residual."}
  text-model-B: {group: model_b, caption: The same for Model B.}
  text-model-C: {group: model_c, caption: The same for Model C.}
  figure-4.3a: {group: model_a, caption: "Super-thinned residuals of Model A. Circles are events, and plus signs simulated points."}
  figure-4.3b: {group: model_b, caption: The same for Model B.}
  figure-4.3c: {group: model_c, caption: The same for Model C.}
  figure-4.4: {group: model_b, caption: "Model B's super-thinned residuals, in four equal windows of time."}
  figure-4.5a: {group: model_a, caption: "The centred weighted L-function of Model A's super-thinned residuals, with a 95% band."}
  figure-4.5b: {group: model_b, caption: The same for Model B.}
  figure-4.5c: {group: model_c, caption: The same for Model C.}
  figure-4.6: {group: model_b, caption: "Model B's L-function in each of the four windows."}
  figure-4.7a: {group: model_a, caption: "The most extreme Z of Model A's L-function from 0.2° up to 0.3°, in 12 equal windows of time."}
  figure-4.7b: {group: model_b, caption: The same for Model B.}
  figure-4.7c: {group: model_c, caption: The same for Model C.}
  figure-4.8a: {group: model_a, caption: Standardised Voronoi residuals of the homogeneous Poisson model. Its extremes set the scale.}
  figure-4.8b: {group: model_a, caption: Those of Model A. Red cells had more events than expected.}
  figure-4.8c: {group: model_b, caption: "Those of Model B, on the scale of the Poisson model in its own region."}
  figure-4.8d: {group: model_c, caption: "Those of Model C, likewise."}
  figure-5.3-background:
    group: example
    caption: "The example of section 5.3: the background above magnitude 3.95, 1990 to 9 June 2016, with (a) 100 and (b) 20 neighbours."
  text-section-5.3: {group: example, caption: Those fits.}
  figure-5.3-forecast:
    group: example
    caption: "The second fit's forecast for 10 June 2016: (a) the events of all its simulations, and (b) their smoothed mean."
  figure-5.3-voronoi:
    group: example
    caption: >-
      (a) A five-year forecast, under the events of Figure 2.10. The thesis does not name it, and this is that of Helmstetter
      et al. (2007). (b) Its Voronoi residuals, from −2 to 2, and (c) those in the box.
  figure-7.1:
    group: california
    caption: >-
      MISD by distance to the parent's fault line: (a) the background, (b) both distances from each likely aftershock to its
      parent, and (c) h beside the epicentral one.
