from _job import Job, run
from omori.declustering import random_times, steady_rate
from omori.models import load
from omori.support.files import write_json
from omori.support.seeds import generator


def main(job: Job) -> None:
    rng, model = generator(job.params.seed, job.wildcards.study, "random times"), load(job.input.model)
    write_json(job.output.check, random_times.check(rng, model) | {"steadiness": steady_rate.check(model)})


run(main, globals())
