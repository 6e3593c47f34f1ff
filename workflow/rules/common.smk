# The checked settings: the only names that rule files share. The functions that rules use are in `functions/`.

import re
import sys
import time

import omori.settings.config
import omori.settings.config_file
import omori.settings.experiments
import omori.settings.forecast
import omori.settings.limits
import omori.settings.papers
import omori.settings.evaluation
import omori.support.interpreter
import omori.support.locks
import omori.support.scheduler
import omori.support.warm

omori.support.interpreter.shorten_for_shells()
omori.support.locks.mark_alive(Path.cwd())


def default_kind(catalog):
    """MISD, in time alone if the study's file has no places."""
    if not Path(catalog["source"]).expanduser().is_file():
        return "misd"
    from omori.catalog.reading.peek import lacks_places  # slow to import

    return "temporal_misd" if lacks_places(catalog) else "misd"


try:
    if not workflow.modifier.skip_configfile:  # a module's caller has config files of its own
        for config_path in workflow.config_settings.configfiles:
            omori.settings.config_file.read_config(config_path)
    omori.settings.limits.check_size(config)
    PAPERS = omori.settings.papers.papers(config.get("data"))
    SETTINGS = omori.settings.config.resolve(
        config,
        workflow.config_settings.overwrite_config,
        default_kind,
        omori.settings.papers.built_in(PAPERS),
    )
    omori.settings.limits.check_work(SETTINGS)
    omori.settings.evaluation.check_studies(SETTINGS)
    for name in SETTINGS["run_experiments"]:
        omori.settings.experiments.cases(SETTINGS["experiments"][name], name)
except omori.OmoriError as error:
    sys.exit(f"The configuration is not valid.\n{error}")

STUDIES = SETTINGS["studies"]
HOOKS = {name: hook for paper in PAPERS.values() for name, hook in paper["hooks"].items()}
DOWNLOADS = {file.get("download") for paper in PAPERS.values() for file in paper["files"].values()}
CONDA = str(HERE / "envs" / "omori.yaml")
STARTED = time.time()
LONGEST_PATH = 2  # the priority of the jobs that a report waits longest for
SLOW = 1  # that of other jobs which would leave cores idle if they came last
CACHING = workflow.workflow_settings.cache is not None
COMMON_SETTINGS = {key: SETTINGS[key] for key in ("seed", "replicates") if key in SETTINGS}


wildcard_constraints:
    study="|".join(map(re.escape, STUDIES)),
    model="|".join(sorted({re.escape(name) for study in STUDIES.values() for name in study["models"]}))
    or "(?!)",


include: "functions/jobs.smk"
include: "functions/sources.smk"
include: "functions/models.smk"
include: "functions/experiments.smk"
include: "functions/outputs.smk"
