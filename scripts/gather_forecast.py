from _job import Job, run
from omori.forecast.gather import gather, write_results
from omori.forecast.plan import Plan
from omori.forecast.refusal import Refusal, attempt
from omori.models import load
from omori.support.progress import log


def main(job: Job) -> None:
    model = load(job.input.model)
    forecast = attempt(
        lambda: gather(model, Plan.load(job.input.plan), job.input.batches, job.params.requested)
    )
    for line in [forecast.sentence] if isinstance(forecast, Refusal) else forecast.warnings:
        log.info(line)
    write_results(forecast, job.output.forecast, job.output.summary, job.output.table)


run(main, globals())
