from _job import Job, run
from omori.estimation.model import load
from omori.forecast.batches import run_batch
from omori.forecast.plan import Plan


def main(job: Job) -> None:
    model, plan = load(job.input.model), Plan.load(job.input.plan)
    run_batch(model, plan, int(job.wildcards.job) - 1, int(job.wildcards.jobs), job.output.batch)


run(main, globals())
