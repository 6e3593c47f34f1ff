seed: 1
studies:
  stored:
    catalog:
      source: quakes.csv  # simulated, with a blind time of 600 s
      start: 2000-02-01
      region: [141, 143, 37, 39]
      completeness: [[2000-01-01, 3.2], [2000-07-01, 3.0]]
    models:
      misd: {kind: misd, depth: true}
      context: {kind: etas, taper: true, context: true, depth: true}
      spline: {kind: etas, background: spline, background_in_time: smooth, covariate: [[2000-01-01, 1], [2000-09-01, 3], [2001-06-01, 2]]}
      retas: {kind: retas}
      scaled: {kind: retas, spatial_kernel: scaled}
      temporal_etas: {kind: temporal_etas}
    bootstrap: {replicates: 3, location_error: 0.5}
    forecast: {start: 2001-11-01, end: 2001-12-01, models: [misd], simulations: 50, jobs: 1, cell_size: 1}
