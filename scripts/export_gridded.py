from _job import Job, run
from omori.forecast.export import write_gridded
from omori.forecast.series import load_outcome


def main(job: Job) -> None:
    write_gridded(load_outcome(job.input.forecast), job.output.gridded)


run(main, globals())
