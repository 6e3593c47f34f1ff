from _job import Job, run
from omori.catalog.select import read_stored
from omori.estimation.abilities import Simulates
from omori.models import load
from omori.uncertainty.bootstrap import replicate
from omori.uncertainty.location import LocationErrors


def main(job: Job) -> None:
    model, params = load(job.input.model, Simulates), job.params
    catalog = read_stored(job.input.catalog) if job.input.catalog else None
    errors = LocationErrors.of(model, params.location_error, catalog) if params.location_error else None
    numbers = range(int(job.wildcards.first), int(job.wildcards.stop))
    batch = replicate(model, params.seed, job.wildcards.study, numbers, params.intervals, errors)
    batch.save(job.output.batch)


run(main, globals())
