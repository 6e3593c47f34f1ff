title: hybrid_kernel
description: A kernel estimate of the rate in space and time, on the time scale of a temporal ETAS (Adelfio and Ogata 2010).
x-can: [space]
type: object
additionalProperties: false
properties:
  kind: {const: hybrid_kernel}
  kernels:
    description: >-
      The pairs to cross-validate, of which the best is used. Time comes first, then space: G is Gaussian,
      E exponential and P a power law.
    type: array
    items: {enum: [G-G, G-P, E-G, E-P, P-G, P-P]}
    minItems: 1
    uniqueItems: true
    default: [G-G, G-P, E-G, E-P, P-G, P-P]
  edge_correction:
    description: Divide each kernel by its mass inside the window. The paper's estimator does not.
    type: boolean
    default: false
  min_distance:
    description: The spatial bandwidth is at least half of this. Without it, the catalog's resolution if epicentres repeat, else 0.
    type: number
    minimum: 0
  pairs: {$ref: "models/etas.schema.yaml#/properties/pairs"}
  seed:
    description: Decides which half of the events is smoothed, and which is scored.
    type: integer
    default: 1
