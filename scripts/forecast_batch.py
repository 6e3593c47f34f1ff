from _job import Job, run
from omori.estimation.abilities import Simulates
from omori.forecast.batches import run_batch
from omori.forecast.plan import Plan
from omori.models import load


def main(job: Job) -> None:
    model, plan = load(job.input.model, Simulates), Plan.load(job.input.plan)
    run_batch(model, plan, int(job.wildcards.job) - 1, int(job.wildcards.jobs), job.output.batch)


run(main, globals())
