title: Stindl and Chen (2022)
citation: T. Stindl and F. Chen (2022). Stochastic declustering of earthquakes with the spatiotemporal RETAS model.
notes:
  - >-
    Tables 1 to 3 and 6 have a row for each parameter, where the paper has a column. Est is the mean estimate, SE the SD of
    the estimates, SEhat their mean standard error, and CP the share of 95% normal intervals that hold the truth. A fit
    with no standard error counts as a miss.

anchors:
  truth: &truth  # section 4.1
    kind: retas
    days: 500
    region: [-30, 30, -30, 30]  # stands for the plane
    mainshock_variances: [0.05, 0.10]
    kappa: 0.8
    beta: 1.25
    p: 1.2
    c: 0.01
    sigma1_sq: 0.01
    sigma2_sq: 0.02
    A: 0.5
    alpha: 1
    b_value: 2.171472  # gamma = 5
  declustering: &declustering {kind: retas, background: kernel, zeta: 1.5}

studies:
  new-zealand:
    catalog: {source: geonet, start: "1980-01-01", end: "2020-03-01", region: [164, 182, -48, -35], min_magnitude: 5.0}
    projection: degrees
    models:
      retas: &retas
        kind: retas
        bandwidth_matrix: [[0.352, 0.270], [0.270, 0.236]]  # twice the paper's matrix at zeta = 0.5
        zeta: [0.1, 0.25, 0.5, 1, 2, 3, 4]
      published: {<<: *retas, zeta: 0.5}

experiments:
  stindl2022-known:
    truth: *truth
    estimators: {known: {kind: retas, spatial_kernel: gaussian}}
    grid: {truth.days: [250, 500]}
    replicates: 1000
    batch: 250
  stindl2022-smoothing:
    truth: *truth
    estimators: {kernel: {kind: retas, background: kernel, zeta: [0.5, 1, 1.5, 2, 2.5, 3]}}
    catalogs: stindl2022-known
    replicates: 1000
    batch: 100
  stindl2022-declustering:
    truth: {<<: *truth, days: 250}
    estimators:
      retas: *declustering
      etas: {<<: *declustering, renewal: exponential}
    grid:
      - {truth.kappa: 0.2, truth.beta: 5}
      - {truth.kappa: 0.3, truth.beta: 3.333333}
      - {truth.kappa: 0.5, truth.beta: 2}
      - {truth.kappa: 1, truth.beta: 1}
      - {truth.kappa: 2, truth.beta: 0.5}
      - {truth.kappa: 3, truth.beta: 0.333333}
      - {truth.kappa: 5, truth.beta: 0.2}
    replicates: 1000
    batch: 100

hooks:
  stindl2022-known: fits
  stindl2022-smoothing: fits
  stindl2022-declustering: labels

groups:
  known:
    inputs: {replicates: results/experiments/stindl2022-known/replicates.parquet}
  smoothing:
    inputs: {replicates: results/experiments/stindl2022-smoothing/replicates.parquet}
  declustering:
    inputs: {replicates: results/experiments/stindl2022-declustering/replicates.parquet}
  new_zealand:
    inputs: {every: results/new-zealand/retas/model.npz, published: results/new-zealand/published/model.npz}

items:
  table-1:
    group: known
    caption: Estimates from simulated catalogs of 250 and 500 days, with the density of mainshock places known.
  table-2:
    group: smoothing
    caption: >-
      Estimates from catalogs of 500 days, with that density estimated by kernels of ζ times the plug-in matrix. At each ζ,
      the 5% of estimates furthest from the truth are left out, by Mahalanobis distance under their sample covariance.
  text-smoothing:
    group: smoothing
    caption: The background's mean degrees of freedom, the mean AICc, and how often each ζ has the least AICc (section 4.2).
  table-3:
    group: smoothing
    caption: The same as Table 2, at the ζ with the least AICc in each catalog.
  figure-1:
    group: declustering
    caption: >-
      (a) ROC curves of the smoothed mainshock probabilities, one for each simulated catalog with κ = 0.5 and β = 2.
      (b) The areas under them.
  table-4:
    group: declustering
    caption: >-
      Areas under the ROC curve for catalogs of 250 days with β = 1/κ. RETAS uses the smoothed probabilities, Filtered the
      same fit with equation 18, and ETAS a fit with κ held at 1. The paper does not give its smoothing here. Ours is
      ζ = 1.5, which its AICc mostly chose in section 4.2.
  table-5:
    group: declustering
    caption: >-
      For the same fits, the share of events after the first whose likeliest label, mainshock or a particular parent, is
      the true one.
  figure-2:
    group: new_zealand
    caption: New Zealand earthquakes from magnitude 5. (a) Epicentres. (b) Latitude against time. Circles grow with magnitude.
  table-6:
    group: new_zealand
    caption: >-
      The fit to New Zealand at each ζ, with standard errors. ζ multiplies the paper's own default matrix. The
      log-likelihood leaves out the magnitudes.
  text-new-zealand:
    group: new_zealand
    caption: The catalog, its plug-in bandwidth matrix, and the waits between mainshocks in days (section 5).
  figure-3:
    group: new_zealand
    caption: The estimated density of mainshock places.
  figure-4:
    group: new_zealand
    caption: The smoothed mainshock probabilities.
  figure-5:
    group: new_zealand
    caption: >-
      The generations that the likeliest labels imply. (a) Each event in time, joined to its parent. (b) The events of each
      generation, and those of them that have aftershocks.
  figure-6:
    group: new_zealand
    caption: >-
      (a) Mainshocks (solid) and aftershocks (open), with the ten largest clusters in colour, named by their first day and
      largest magnitude. (b, c) The two largest. Arrows run from parent to child, and are lighter in later generations.
  text-clusters:
    group: new_zealand
    caption: Counts of mainshocks and generations, and the three largest clusters (section 5).
