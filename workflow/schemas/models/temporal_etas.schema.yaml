title: temporal_etas
description: The ETAS model of Ogata (1988), in time alone, by maximum likelihood.
x-can: [simulate]
type: object
additionalProperties: false
properties:
  kind: {const: temporal_etas}
  reference_magnitude:
    description: The magnitude m0 at which K applies. Without it, the catalog's cutoff.
    type: number
    minimum: -10
    maximum: 10
  missed_events:
    description: >-
      `auto` estimates how many events the network missed after large ones, and allows for them if the magnitudes show it.
      `none` takes the catalog to be complete, as the papers do. Without it, `auto`; but `none` where a setting asks for
      the papers' kernel background, or turns a correction off.
    enum: [auto, none]
  prior:
    description: >-
      `weak` draws c, alpha, p, q and gamma gently towards values that are usual for earthquakes, which keeps a small catalog
      from giving absurd ones. `none` is maximum likelihood, as in release 0.1.0. `auto` is `weak` for under 1,000 events
      whose magnitudes vary, or 10,000 in an `etas` with a baseline, unless a setting asks for an estimator of the papers.
    enum: [auto, weak, none]
    default: auto
  fixed:
    description: "Parameters to hold at given values, such as `{p: 1}`."
    type: object
    additionalProperties: false
    default: {}
    properties:
      mu: {description: Background events per day in the whole region., type: number, minimum: 0}
      K: {description: The productivity at the reference magnitude., type: number, exclusiveMinimum: 0}
      c: {description: The Omori law's offset in days., type: number, minimum: 1.0e-12}
      alpha: {description: "The growth of productivity with magnitude, to base e.", type: number, minimum: 0, maximum: 10}
      p: {description: The Omori law's exponent., type: number, minimum: 0.2, maximum: 5}
