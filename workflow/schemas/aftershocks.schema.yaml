title: Aftershocks
description: >-
  A forecast of the aftershocks of one large earthquake; `{}` asks for it with every default. It reads the catalog's
  whole source up to `issued`, not the selection.
type: object
additionalProperties: false
properties:
  mainshock:
    description: >-
      Its time (UTC unless it has an offset), its date or its id. Without it, the largest event of the last 30 days,
      or a larger one of the year before whose zone holds that.
    type: [string, number]
  issued:
    description: >-
      When the forecast starts. No later event is read. Without it, the catalog's `end`, the time of its download, or
      else its last event.
    type: [string, number]
  region:
    $ref: catalog.schema.yaml#/properties/region
    description: >-
      The zone in which aftershocks are counted, written as a catalog's `region` is. Without it, a circle around the
      aftershocks, with a radius of one rupture length and 10 km.
  min_magnitude:
    description: The least magnitude that is forecast.
    type: number
    minimum: 0
    maximum: 9
    default: 3
  regime:
    description: The tectonic regime whose published parameters the forecast starts from. Without it, the global average.
    enum:
      [ANSR-ABSLDEC, ANSR-ABSLOCB, ANSR-ABSLSHC, ANSR-DEEPCON, ANSR-HOTSPOT, ANSR-OCEANBD, ANSR-SHALCON, SCR-GENERIC,
       SCR-ABVSLAB, SOR-GENERIC, SOR-ABVSLAB, SZ-GENERIC, SZ-INLBACK, SZ-ONSHORE, SZ-OUTERTR, CAL-SCSN, CAL-NCSS,
       CAL-MENDOCINO, CAL-HYDROTHERMAL]
  completeness:
    description: The magnitude from which the catalog is complete in quiet times. Without it, estimated from the events nearby.
    type: number
    maximum: 9
  max_magnitude:
    description: >-
      The largest magnitude that can come. Without it, the largest of 8, the mainshock's plus 1, and the region's
      largest plus 0.5, up to 9.5. In a subduction regime, 9.5.
    type: number
    maximum: 10
  simulations:
    description: Simulated years.
    type: integer
    minimum: 100
    maximum: 200000
    default: 10000
