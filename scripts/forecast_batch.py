from _job import Job, run
from omori.estimation.abilities import Simulates
from omori.forecast.batches import refuse_batch, run_batch
from omori.forecast.plan import Plan
from omori.forecast.refusal import attempt
from omori.models import load


def main(job: Job) -> None:
    model, share = load(job.input.model, Simulates), (int(job.wildcards.job) - 1, int(job.wildcards.jobs))
    if refusal := attempt(lambda: run_batch(model, Plan.load(job.input.plan), *share, job.output.batch)):
        refuse_batch(refusal, job.output.batch)


run(main, globals())
