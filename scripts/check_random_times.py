from _job import Job, run
from omori.declustering.random_times import check
from omori.models import load
from omori.support.files import write_json
from omori.support.seeds import generator


def main(job: Job) -> None:
    rng = generator(job.params.seed, job.wildcards.study, "random times")
    write_json(job.output.check, check(rng, load(job.input.model)))


run(main, globals())
