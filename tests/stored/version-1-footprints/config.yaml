seed: 1
studies:
  stored:
    catalog:
      source: quakes.csv  # simulated, with an M 7 whose aftershocks lie in patches
      start: 2000-01-01
      region: [-2, 1.42, -2, 2]
      min_magnitude: 3
    models:
      misd: {kind: misd}
      etas: {kind: etas}
    bootstrap: {replicates: 3}
    forecast: {start: 2001-11-01, end: 2001-12-01, models: [misd], simulations: 50, jobs: 1, cell_size: 1}
