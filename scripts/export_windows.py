from _job import Job, run
from omori.forecast.export import write_windows
from omori.forecast.series import load_outcome


def main(job: Job) -> None:
    write_windows(load_outcome(job.input.forecast), job.input.batches, job.output.folder)


run(main, globals())
