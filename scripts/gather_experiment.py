from _job import Job, run
from omori.experiments.results import Results
from omori.support.files import write_csv


def main(job: Job) -> None:
    results = Results.gather([Results.load(path) for path in job.input.batches], job.params.capped)
    results.save(job.output.replicates)
    write_csv(job.output.summary, results.summary)


run(main, globals())
