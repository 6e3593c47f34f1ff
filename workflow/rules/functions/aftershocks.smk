# The settings and files of a study's aftershock forecast.

import omori.settings.schemas


def aftershock_settings(wildcards):
    """With their defaults, so that any study's forecast can be a target."""
    settings = STUDIES[wildcards.study].get("aftershocks", {})
    return omori.settings.schemas.check(settings, omori.settings.schemas.schema("aftershocks"))


def zone_file(wildcards):
    """The polygon file that bounds the aftershocks, if one does."""
    region = aftershock_settings(wildcards).get("region")
    return region if isinstance(region, str) and Path(region).is_file() else []
