title: Adelfio and Ogata (2010)
citation: >-
  G. Adelfio and Y. Ogata (2010). Hybrid kernel estimates of space–time earthquake occurrence rates using the
  epidemic-type aftershock sequence model. Annals of the Institute of Statistical Mathematics.
notes:
  - >-
    Days count from the start of 1926, Japan time. Distances are in degrees of latitude, with longitude scaled by the
    cosine of 39 degrees.
  - >-
    The paper takes its background and its aftershock ellipses from Ogata (1998), and lists neither. Here both are estimated
    from the catalog: the background as a penalised spline, like Ogata's, and the ellipses from the first
    day's aftershocks.
  - >-
    JMA has since moved the 1933 Sanriku-Oki earthquake to 145.12°E, just outside the region. It is added as history, so
    that it triggers but is not counted. The figures keep to the paper's epicentres.

studies:
  tohoku-jma:
    catalog:
      source: jma
      start: "1926-01-01T00:00:00+09:00"
      end: "1996-01-01T00:00:00+09:00"
      timezone: "+09:00"  # of a file in the data folder
      region: [141, 145, 36, 42]
      min_magnitude: 4.5
      max_depth: 100
      history:
        events:  # the paper has it at 144.51 E, inside the region
          - {id: Sanriku-Oki, time: "1933-03-03T02:30:48+09:00", longitude: 145.12, latitude: 39.13, magnitude: 8.1}
    projection: cosine
    models:
      temporal: {kind: temporal_etas, missed_events: none, prior: none}
      hybrid: {kind: hybrid_kernel, pairs: exact}
      etas: {kind: etas, spatial_kernel: elliptical, background: spline, missed_events: none, prior: none, pairs: exact}

groups:
  temporal:
    inputs: {model: results/tohoku-jma/temporal/model.npz}
  tables:
    inputs: &fits {hybrid: results/tohoku-jma/hybrid/model.npz, etas: results/tohoku-jma/etas/model.npz}
  figures:
    inputs: *fits

items:
  figure-1:
    group: figures
    caption: >-
      Earthquakes from magnitude 4.5 off Tohoku, 1926 to 1995: epicentres, the background rate of the space-time ETAS model,
      and latitude against time. The letters a, b and c mark the great earthquakes of 1968, 1938 and 1933.
  table-1: {group: temporal, caption: "The temporal ETAS model (equation 3). μ is in events per day, and c in days."}
  text-sections-4-and-5: {group: temporal, caption: The catalog and its transformation.}
  table-2:
    group: tables
    caption: >-
      Each pair of kernels, time first: its parameters, its cross-validated log-likelihood (equation 11), and the numbers of
      the equations of its two kernels.
  text-section-5: {group: tables, caption: "The pairs by their cross-validated log-likelihood, with 1 the best."}
  table-3:
    group: tables
    caption: >-
      The space-time ETAS model, in the parameters of equations 13 and 14 with the factor for magnitude applied once. μ is the
      mean background rate, in events per day and square degree, and d is in square degrees.
  figure-2: {group: figures, caption: "The intensity at the epicentre of the 1968 Tokachi-Oki earthquake, in ordinary and in transformed time."}
  figure-3: {group: figures, caption: The intensity 24.5 days after the 1968 Tokachi-Oki earthquake.}
  figure-4: {group: figures, caption: "The intensity at the epicentre of the 1938 Shioya-Oki earthquake, in ordinary and in transformed time."}
  figure-5: {group: figures, caption: "The intensity 4.1 days after the 1938 Shioya-Oki earthquake, on the day that the paper gives."}
  figure-6: {group: figures, caption: "The intensity at the epicentre of the 1933 Sanriku-Oki earthquake, in ordinary and in transformed time."}
  figure-7: {group: figures, caption: The intensity 3.2 days after the 1933 Sanriku-Oki earthquake.}
  text-section-7: {group: figures, caption: "The three earthquakes. Ours is the largest selected event within 0.01 days of the paper's."}
  text-section-7.4:
    group: figures
    caption: >-
      The paper says that each panel's highest peak is the mainshock's. Here a peak counts if it falls in the days whose
      earthquakes are on the map.
