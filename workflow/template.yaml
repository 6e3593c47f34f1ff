# A study for omori. Edit it, then run `omori my.yaml`, or `./run my.yaml` in a clone.
# Only `source` is required: what you leave out is chosen from the data. docs/configuration.md lists every setting.

seed: 1

studies:
  my_study:                               # the results go to results/my_study/
    catalog:
      source: quakes.csv                  # a file; or usgs, geonet, jma or an FDSN base URL, with a start
      # start: 2005-01-05                 # UTC
      # end: 2015-01-01                   # exclusive
      # region: [141, 145, 36, 42]        # west, east, south, north; or a polygon file
      # min_magnitude: 4.0                # without it, the estimated completeness magnitude
      # max_depth: 70                     # km
      # history: {days: 365, margin: 0.5} # earlier and nearby events, which may trigger but are not explained
    # projection: km                      # or degrees, or cosine
    models:                               # your name for each model, then its kind and settings
      misd: {kind: misd}
      # etas: {kind: etas}
      # renewal: {kind: retas}
      # in_time: {kind: temporal_etas}
    bootstrap:
      replicates: 200                     # 0 turns the error bars off
    # forecast: {start: 2015-01-01, end: 2016-01-01}
