from _job import Job, run
from omori.estimation.abilities import HasIntensity
from omori.models import load
from omori.report.intensity import describe
from omori.report.section import Section


def main(job: Job) -> None:
    with Section(f"Intensity of {job.wildcards.model}", job.output.section) as section:
        describe(section, load(job.input.model, HasIntensity), job.params.settings)


run(main, globals())
