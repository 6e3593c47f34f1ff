from _job import Job, run
from omori.estimation.abilities import Simulates
from omori.models import load
from omori.uncertainty.bootstrap import replicate


def main(job: Job) -> None:
    numbers = range(int(job.wildcards.first), int(job.wildcards.stop))
    replicate(load(job.input.model, Simulates), job.params.seed, job.wildcards.study, numbers).save(
        job.output.batch
    )


run(main, globals())
