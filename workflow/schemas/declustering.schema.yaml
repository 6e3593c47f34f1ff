title: Declustering
description: Random declustered catalogs.
type: object
additionalProperties: false
default: {}
properties:
  catalogs:
    description: How many to draw.
    type: integer
    minimum: 0
    default: 10
