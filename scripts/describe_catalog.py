from _job import Job, run
from omori.catalog.cleaned import read_rejected
from omori.catalog.select import Selection
from omori.report.catalog import describe
from omori.report.section import Section
from omori.support.files import read_json


def main(job: Job) -> None:
    selection = Selection.load(job.input.catalog, job.input.history, job.input.window)
    rejected = read_rejected(job.input.rejected)
    with Section("Catalog", job.output.section) as section:
        describe(section, selection, read_json(job.input.account), rejected)


run(main, globals())
