title: Declustering
description: Random declustered catalogs, and the classical methods to set beside the models.
type: object
additionalProperties: false
default: {}
properties:
  catalogs:
    description: How many random declustered catalogs to draw from each model.
    type: integer
    minimum: 0
    maximum: 10000
    default: 10
  methods:
    description: >-
      Any of `gardner_knopoff`, `gruenthal`, `uhrhammer`, `reasenberg` and `nearest_neighbour`. An entry can also be
      a `method` with its [settings](declustering.md#settings) and, to list it twice, a `name`.
    type: array
    x-expected: a list, such as [gardner_knopoff, reasenberg]
    default: [gardner_knopoff]
    items:
      type: [string, object]
      required: [method]
      x-expected: "a method's name, or its settings, such as {method: gruenthal, foreshock_fraction: 0}"
      properties:
        method: {type: string}
        name:
          type: string
          pattern: '^[A-Za-z0-9][A-Za-z0-9_-]*$'
          x-expected: a name of letters, digits, '_' and '-'
$defs:
  gardner_knopoff: &window
    type: object
    additionalProperties: false
    properties:
      foreshock_fraction:
        description: The window before a mainshock, as a share of that after it.
        type: number
        minimum: 0
        maximum: 1
        default: 1
  gruenthal: *window
  uhrhammer: *window
  reasenberg:
    type: object
    additionalProperties: false
    properties:
      tau_min:
        description: The shortest look-ahead time, in days.
        type: number
        exclusiveMinimum: 0
        default: 1
      tau_max:
        description: The longest look-ahead time, in days.
        type: number
        exclusiveMinimum: 0
        default: 10
      probability:
        description: The chance of seeing a cluster's next event within the look-ahead time.
        type: number
        exclusiveMinimum: 0
        exclusiveMaximum: 1
        default: 0.95
      xk:
        description: The rise of the cutoff during a cluster, as a share of its largest magnitude.
        type: number
        minimum: 0
        maximum: 1
        default: 0.5
      xmeff:
        description: The magnitude of completeness. Without it, the catalog's cutoff.
        type: number
      rfact:
        description: The reach of an event, in crack radii.
        type: number
        exclusiveMinimum: 0
        default: 10
  nearest_neighbour:
    type: object
    additionalProperties: false
    properties:
      b_value:
        description: The weight of the earlier event's magnitude.
        type: number
        minimum: 0
        maximum: 3
        default: 1
      fractal_dimension:
        description: The power of the distance.
        type: number
        exclusiveMinimum: 0
        maximum: 3
        default: 1.6
      threshold:
        description: The proximity from which links are cut. Without it, it is estimated.
        type: number
        exclusiveMinimum: 0
