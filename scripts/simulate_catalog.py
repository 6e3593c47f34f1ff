from _job import Job, run
from omori.experiments.truths import Truth
from omori.support.files import write_csv
from omori.support.seeds import generator


def main(job: Job) -> None:
    rng = generator(job.params.seed, job.params.study, "catalog")
    write_csv(job.output.catalog, Truth.of(job.params.truth).catalog(rng))


run(main, globals())
