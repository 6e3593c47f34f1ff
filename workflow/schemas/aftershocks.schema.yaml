title: Aftershocks
description: A forecast of the aftershocks of one large earthquake.
type: object
additionalProperties: false
