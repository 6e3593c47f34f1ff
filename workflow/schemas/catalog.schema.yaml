title: Catalog
description: Where the events come from, and which are selected.
type: object
additionalProperties: false
required: [source]
if:
  required: [source]
  properties: {source: {type: string, pattern: '^(usgs$|geonet$|jma$|https?://)'}}
then:
  required: [start]
  x-expected: a `start`, which a download needs
properties:
  source:
    description: >-
      A catalog file; `usgs`, `geonet`, `jma` or the base URL of an FDSN event service, to download one; `ridgecrest`
      for the sample that pyCSEP ships; `simulation` to draw one from `truth`; or `results/STUDY/cleaned.parquet`
      to select from another study's catalog.
    type: string
  truth:
    description: >-
      The model that `source: simulation` draws from: its `kind` (without it, `power_law`) and that kind's settings.
      The report draws it over the estimates.
    type: object
  start:
    description: >-
      The window's start, in UTC unless it has an offset. A number for catalogs in plain days. Without it, the first event
      from which the catalog seems complete, and earlier ones are history.
    type: [string, number]
  end:
    description: The window's end, exclusive. Without it, just after the last event.
    type: [string, number]
  region:
    description: >-
      `[west, east, south, north]`, a list of `[longitude, latitude]` vertices, or a polygon file. The boundary is
      inside. `[165, -175, ...]` and `[165, 185, ...]` both cross the antimeridian. Without it, a box around the events.
    x-expected: "[west, east, south, north], a list of [longitude, latitude] vertices, or a polygon file"
    anyOf:
      - {type: string}
      - {type: array, minItems: 3, items: {type: [number, array], items: {type: number}, minItems: 2, maxItems: 2}}
    oneOf:
      - {type: string}
      - {type: array, items: {type: number}, minItems: 4, maxItems: 4}
      - {type: array, items: {type: array}}
  min_magnitude:
    description: >-
      The least magnitude kept, inclusive. Without it, the estimated completeness magnitude, which is that of the worst
      period if it plainly changes.
    type: number
  completeness:
    description: >-
      For a catalog whose completeness changes: rows of `[date, magnitude]`, each holding from its date on; or `auto`, to
      estimate them. Events below the magnitude of their time are left out, and fits allow for that. Without it, a column of
      the file such as `mc_current` is used, if there is one. `none` ignores that column, and takes one estimate for the
      whole window as the default cutoff.
    x-expected: "`auto`, `none`, or rows of [date, magnitude]"
    anyOf:
      - {enum: [auto, none]}
      - type: array
        minItems: 1
        items:
          type: array
          minItems: 2
          maxItems: 2
          prefixItems: [{type: [string, number]}, {type: number}]
  max_depth:
    description: The greatest depth kept, in km, inclusive. Events of unknown depth are kept, and counted.
    type: number
  history:
    description: >-
      Events outside the window that may trigger those in it, and are not themselves explained. Without it, `auto`: those
      before `start` and around `region`. `{days: 0}` takes none, as does a study with only the papers' estimators.
    type: [object, string]
    pattern: ^auto$
    additionalProperties: false
    properties:
      days:
        description: Take them from this many days before `start`.
        type: number
        minimum: 0
        default: 0
      margin:
        description: Take them from this far around `region`, in degrees (or planar units).
        type: number
        minimum: 0
        default: 0
      events:
        description: Events to add, each with `time`, `longitude`, `latitude` (or `x`, `y`), `magnitude`, and perhaps `depth` and `id`.
        type: array
        default: []
        items:
          type: object
          additionalProperties: false
          required: [time]
          properties:
            id: {type: string}
            time: {type: [string, number]}
            longitude: {type: number, minimum: -180, maximum: 360}
            latitude: {type: number, minimum: -90, maximum: 90}
            x: {type: number}
            y: {type: number}
            depth: {type: number}
            magnitude: {type: number}
  columns:
    description: >-
      For a file whose headings omori does not know: the heading or the position (from 1) of any of `id`, `time`, `date`,
      `year`, `month`, `day`, `hour`, `minute`, `second`, `longitude`, `latitude`, `x`, `y`, `depth`, `magnitude`,
      `event_type`, `location_error` (km) and `time_error` (seconds). `false` ignores that column.
    type: object
    propertyNames:
      enum: [id, time, date, year, month, day, hour, minute, second, longitude, latitude, x, y, depth, magnitude, event_type,
             location_error, time_error]
    additionalProperties:
      anyOf: [{type: string}, {type: integer, minimum: 1}, {type: boolean, const: false}]
      x-expected: a heading, a position from 1, or false
  timezone:
    description: >-
      The zone of a file's times that state no offset, such as `Asia/Tokyo` or `"+09:00"` (in quotes). Without it, UTC.
      It does not apply to `start` and `end`.
    type: [string, number]
  date_order:
    description: The order of day, month and year in a file's dates. Needed only if they can be read in more than one.
    enum: [dmy, mdy, ymd]
  time_unit:
    description: >-
      What a file's times count, if they are plain numbers: `days`, `seconds` or `milliseconds` since 1970, decimal
      `years`, or a `spreadsheet`'s days since 1900. Without it, told from the heading and the size of the numbers.
    enum: [days, seconds, milliseconds, years, spreadsheet]
  depth_unit:
    description: The unit of a file's depths. Without it, told from the heading and the size of the numbers.
    enum: [km, m]
  depth_positive:
    description: The direction in which a file's depths grow. Without it, that in which most of them lie.
    enum: [down, up]
  encoding:
    description: The text encoding of a file, such as `cp1251`. Without it, told from the content.
    type: string
  url:
    description: The base URL for `usgs`, `geonet` or `jma`, in place of the agency's own.
    type: string
    pattern: '^https?://'
    x-expected: an http or https URL
  snapshot:
    description: Any label, such as today's date. What has been downloaded is kept until this changes.
    type: string
  download_magnitude:
    description: >-
      Download from this magnitude up, if it is below `min_magnitude`. The smaller events are not fitted, but serve the
      estimates of completeness and of strikes.
    type: number
