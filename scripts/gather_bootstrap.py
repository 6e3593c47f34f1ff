from _job import Job, run
from omori.support.files import write_json
from omori.uncertainty.bootstrap import Bootstrap


def main(job: Job) -> None:
    batches = [Bootstrap.load(path) for path in job.input.batches]
    bootstrap = Bootstrap.gather(batches, job.params.requested, job.params.level)
    bootstrap.save(job.output.bootstrap)
    write_json(job.output.summary, bootstrap.summary())


run(main, globals())
