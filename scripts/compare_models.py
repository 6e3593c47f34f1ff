from pathlib import Path

from _job import Job, run
from omori.models import load
from omori.report.comparison import describe
from omori.report.section import Section
from omori.uncertainty.bootstrap import Bootstrap


def main(job: Job) -> None:
    models = {Path(path).parent.name: load(path) for path in job.input.models}
    bootstraps = {Path(path).parent.name: Bootstrap.load(path) for path in job.input.bootstraps}
    with Section("Models compared", job.output.section) as section:
        describe(section, models, bootstraps)


run(main, globals())
