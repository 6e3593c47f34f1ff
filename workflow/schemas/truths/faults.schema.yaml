title: faults
description: >-
  Planar ETAS whose mainshocks lie in uneven patches along thin faults, and a twentieth of them anywhere. The defaults are in
  km, and give about 2,800 events, with sequences of hundreds.
type: object
additionalProperties: false
properties:
  kind: {const: faults}
  days: {description: The length of the catalog., type: number, exclusiveMinimum: 0, default: 10000}
  region: {$ref: "truths/power_law.schema.yaml#/properties/region", default: [0, 500, 0, 500]}
  mainshocks: {description: Their expected number., type: number, exclusiveMinimum: 0, default: 1000}
  faults: {description: Their number. 0 spreads the mainshocks uniformly., type: integer, minimum: 0, maximum: 1000, default: 8}
  width: {description: The standard deviation of the mainshocks across a fault., type: number, exclusiveMinimum: 0, default: 1}
  layout: {description: Seeds the faults and their patches., type: integer, default: 1}
  A: {$ref: "truths/power_law.schema.yaml#/properties/A", default: 0.17}
  alpha: {$ref: "truths/power_law.schema.yaml#/properties/alpha", default: 1.8}
  p: {$ref: "truths/power_law.schema.yaml#/properties/p", default: 1.25}
  c: {$ref: "truths/power_law.schema.yaml#/properties/c", default: 0.01}
  d: {$ref: "truths/power_law.schema.yaml#/properties/d", default: 0.5}
  q: {$ref: "truths/power_law.schema.yaml#/properties/q", default: 1.8}
  gamma: {description: "The growth of d with magnitude, as exp(gamma m).", type: number, minimum: 0, default: 0.9}
  b_value: {$ref: "truths/power_law.schema.yaml#/properties/b_value"}
  min_magnitude: {$ref: "truths/power_law.schema.yaml#/properties/min_magnitude"}
  magnitude_range: {description: How far above the least magnitude the greatest lies., type: number, exclusiveMinimum: 0, default: 4}
