"""Which event types are earthquakes."""

import re

import numpy as np
import pandas as pd

from omori.catalog.reading.columns.names import words
from omori.support.arrays import Bools

# All are matched against the type in lower case, without accents or spaces.
# The codes are those of the California data centres and the ISC.
_EARTHQUAKE = re.compile(
    "^(e|eq|le|re|ts|ke|se|fe|de|ki|si|kr|sr|vt|l|r|d|quake)$"
    "|^(local|regional|distant|natural|seismic|felt)(event|quake)?$"
    "|earthquake|tectoni|tektoni|teleseism|induc|induz|indot|indui|trigger|rockburst|reservoirloading|fluid"
    "|(main|fore|after)shock|swarm|outsideofnetworkinterest|(earth|mining|mine)tremor|tremorde(terra|tierra)"
    "|sismo|seisme|temblor|terremoto|tremblement|beben|beving|jordsk|skjalfti|deprem|gempa|σεισμ"
    "|землетряс|地震|矿震|지진"
)
_UNSTATED = re.compile(
    "^(|uk|u|event|unknown|notreported|notset|unspecified|undefined|unclassified|undetermined)$"
)
# Looked for first, since a "low-frequency earthquake" is one of them.
_OTHER = re.compile(
    "^(qb|ex|nt|sn|sh|bc|ls|rs|mi|th|st|kh|km|sm|kn|kx|sx|tr|lf|lfe|vlf|vlp)$"
    "|lowfreq|longperiod|slowearthquake|icequake|glacial|(not|non)(an)?(earthquake|tectonic)|非天然|低周波"
    "|^(shot|duplicate|notexisting|notlocatable|other|otherevent)$|人工|爆|塌"
)
# Looked for last, since an "earthquake and landslide" is an earthquake.
_OTHER_WORDS = re.compile(
    "blast|explo[sz]|esplos|detona|quarry|nuclear|collapse|crash|sonic|acoustic|noise|thunder|atmospheric"
    "|avalanche|slide|rockfall|debrisflow|lahar|pyroclastic|eruption|tremor|meteor|roadcut|anthropogenic"
    "|artificial|spreng|steinschlag|felssturz|rutsch|carriere|eboulement|voladura|patlat|взрыв|発破|噴火"
)


def _classes(types: pd.Series) -> pd.Categorical:
    """For each row: "earthquake", "other", "unstated", or for a type in no list, "word" or "code"."""
    codes, names = pd.factorize(types.astype("str").fillna(""))

    def class_of(name: str) -> str:
        plain = "".join(words(name[:200]))
        lists = (
            ("other", _OTHER),
            ("earthquake", _EARTHQUAKE),
            ("other", _OTHER_WORDS),
            ("unstated", _UNSTATED),
        )
        unlisted = "word" if len(plain) > 3 and plain.isalpha() else "code"
        return next((label for label, pattern in lists if pattern.search(plain)), unlisted)

    return pd.Categorical([class_of(name) for name in names]).take(codes)


def is_other_source(types: pd.Series) -> Bools:
    """True for blasts, slides, tremor and the like. Blank types are not, nor are induced earthquakes.

    In a column that mostly says "earthquake" in some way, any other word is taken for another source. In one
    that does not, an unlisted word may mean anything, such as a style of faulting.
    """
    classes = _classes(types)
    other, word = classes == "other", classes == "word"
    return np.asarray(other | word if (classes == "earthquake").sum() > word.sum() else other, bool)


def is_unlisted(types: pd.Series) -> Bools:
    """True for a type that is known neither as an earthquake nor as anything else."""
    return np.asarray(_classes(types).isin(["word", "code"]), bool)
