from _job import Job, run
from omori.experiments.truths import Truth
from omori.models import load
from omori.report.model import describe
from omori.report.section import Section
from omori.support.files import read_json
from omori.uncertainty.bootstrap import Bootstrap


def main(job: Job) -> None:
    model = load(job.input.model)
    bootstrap = Bootstrap.load(job.input.bootstrap) if job.input.bootstrap else None
    truth = Truth.of(job.params.truth) if job.params.truth else None
    with Section(f"Model {job.wildcards.model}", job.output.section) as section:
        describe(section, model, bootstrap, truth, read_json(job.input.check))


run(main, globals())
