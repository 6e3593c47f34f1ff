from _job import Job, run
from omori.report.page import write_page
from omori.support.files import read_json


def main(job: Job) -> None:
    settings = {"seed": job.params.seed, "studies": {job.wildcards.study: job.params.settings}}
    if job.params.cap is not None:
        settings["replicates"] = job.params.cap
    source = read_json(job.input.account)["source"]
    write_page(job.output.page, job.wildcards.study, job.input.sections, settings, source)


run(main, globals())
