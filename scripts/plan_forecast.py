from _job import Job, run
from omori.catalog.cleaned import read_cleaned
from omori.forecast.plan import make_plan
from omori.forecast.refusal import attempt
from omori.models import load


def main(job: Job) -> None:
    model, catalog = load(job.input.model), read_cleaned(job.input.cleaned)
    attempt(lambda: make_plan(model, catalog, job.params.settings, tuple(job.params.key))).save(
        job.output.plan
    )


run(main, globals())
