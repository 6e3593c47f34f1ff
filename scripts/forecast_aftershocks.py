import logging

from _job import Job, run
from omori.report.aftershocks import forecast_study


def main(job: Job) -> None:
    params, name = job.params, job.wildcards.study
    study = {"catalog": params.catalog, "aftershocks": params.settings}
    for line in forecast_study(
        job.output.folder, name, study, job.input.source, params.seed, params.downloaded
    ):
        logging.getLogger("omori").info(line)


run(main, globals())
