from _job import Job, run
from omori.catalog.cleaned import read_cleaned
from omori.forecast.series import load_outcome
from omori.report.forecast import describe
from omori.report.section import Section


def main(job: Job) -> None:
    with Section(f"Forecast by {job.wildcards.model}", job.output.section) as section:
        describe(section, load_outcome(job.input.forecast), read_cleaned(job.input.cleaned))


run(main, globals())
