from _job import Job, run
from omori.forecast.export import write_catalogs
from omori.forecast.series import load_outcome


def main(job: Job) -> None:
    write_catalogs(load_outcome(job.input.forecast), job.input.batches, job.output.catalogs)


run(main, globals())
