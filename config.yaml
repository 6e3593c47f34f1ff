# Two examples that need no network. `./run` builds both, and `./run --config run=ridgecrest` one.
# Put your own studies in a file like this one, and run `./run --configfile my.yaml`.
# docs/configuration.md lists every setting.

seed: 1

studies:
  # The first week of the 2019 Ridgecrest aftershocks: the sample of USGS ComCat that pyCSEP ships.
  ridgecrest:
    catalog:
      source: ridgecrest                  # or your file
      start: 2019-07-06T03:22:00          # UTC
      end: 2019-07-10T03:00:00            # exclusive
      region: [-118.0, -117.2, 35.3, 36.3]  # west, east, south, north; or a polygon file
      min_magnitude: 2.5                  # inclusive
      # max_depth: 30                     # km
      history:                            # events that may trigger, but are not explained
        # days: 365                       # from this long before the start
        # margin: 0.5                     # from this many degrees around the region
        events:                           # the sample lacks its mainshock
          - {id: mainshock, time: "2019-07-06T03:19:53.04Z", longitude: -117.5993, latitude: 35.7695, depth: 8, magnitude: 7.1}
    projection: km                        # or degrees, or cosine
    models:
      misd:                               # your name for the model
        kind: misd
        # background: uniform             # or kernel, or grid; the default is as sharp as the data show
        # edge_correction: true           # false gives the estimator of Fox et al. (2016)
        # lag_bins: 20                    # a number, or the edges in days
        # distance_bins: [0, 0.5, 1, 2, 5, 10, 20, 40]
        # magnitude_bins: 6
        # direction_bins: 2               # h by the angle from the local strike
        # classes: {magnitude: 4.5, faults: faults.geojson}   # an h for each class of parent
    bootstrap:
      replicates: 200                     # 0 turns it off
    forecast:                             # the rest of the week, a day at a time
      start: 2019-07-10T03:00:00          # no earlier than the catalog's end
      end: 2019-07-13T03:00:00
      step: 1                             # days; without it, one window
      simulations: 2000                   # 10,000 by default
      jobs: 1                             # batch jobs that share them
      catalogs: 100                       # how many of them to write out
      # grid: california                  # a CSEP region, or one of your own
      # magnitudes: empirical             # or gutenberg_richter
    # evaluation:                         # forecasts are scored wherever the catalog reaches
    #   min_magnitude: [2.5, 3.5]
    #   forecasts: {theirs: {source: theirs.dat}}  # anyone's CSEP file
    # residuals: {enabled: false}         # skip the checks of the fitted models

  # The model of section 4.1 of Fox et al. (2016). The report draws the truth over the estimates.
  synthetic:
    catalog:
      source: simulation
      truth:
        days: 27000
        region: [0, 4, 0, 6]
        mu: [[0.001, 0.005], [0.005, 0.001]]
        A: 0.322
        alpha: 1.407
        p: 1.121
        c: 0.0353
        d: 0.0159
        q: 1.531
    models:
      misd:
        kind: misd
    forecast:                             # the fit ends where the forecast starts
      start: 25000
      end: 27000
      simulations: 2000
      jobs: 1
      catalogs: 100
