# The checked settings. The functions that rules use are in `functions/`.

import re
import sys
import time

import omori.config
import omori.experiments.settings
import omori.papers.settings
import omori.residuals.sources


def default_kind(catalog):
    """MISD, in time alone if the study's file has no places."""
    if not Path(catalog["source"]).expanduser().is_file():
        return "misd"
    from omori.catalog.peek import lacks_places  # slow to import

    return "temporal_misd" if lacks_places(catalog) else "misd"


try:
    PAPERS = omori.papers.settings.papers(config.get("data"))
    SETTINGS = omori.config.resolve(
        config,
        workflow.config_settings.overwrite_config,
        default_kind,
        omori.papers.settings.built_in(PAPERS),
    )
    omori.residuals.sources.check_studies(SETTINGS)
    for name in SETTINGS["run_experiments"]:
        omori.experiments.settings.cases(SETTINGS["experiments"][name], name)
except omori.OmoriError as error:
    sys.exit(f"The configuration is not valid.\n{error}")

STUDIES = SETTINGS["studies"]
HOOKS = {name: hook for paper in PAPERS.values() for name, hook in paper["hooks"].items()}
DOWNLOADS = {file.get("download") for paper in PAPERS.values() for file in paper["files"].values()}
CONDA = str(HERE / "envs" / "omori.yaml")
STARTED = time.time()
LONGEST_PATH = 1  # the priority of the jobs that a report waits longest for
CACHING = workflow.workflow_settings.cache is not None

# Each stage adds functions of a study's name: one that lists the folders of its report sections,
# and one that lists the outputs that the default target builds beside the report.
SECTIONS = []
TARGETS = []


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    model="|".join(sorted({re.escape(name) for study in STUDIES.values() for name in study["models"]})),


include: "functions/jobs.smk"
include: "functions/sources.smk"
include: "functions/models.smk"
include: "functions/experiments.smk"
