import pandas as pd

from _job import Job, run
from omori.papers.pages import describe_scorecard, warn_of_cap
from omori.report.page import write_page
from omori.report.section import Section
from omori.support.files import write_csv


def main(job: Job) -> None:
    scores = pd.concat([pd.read_csv(path, dtype={"quantity": "str"}) for path in job.input.scores])
    write_csv(job.output.scores, scores)
    with Section("Published numbers beside ours", job.output.section) as section:
        warn_of_cap(section, job.params.common.get("replicates"))
        describe_scorecard(section, scores.reset_index(drop=True))
    write_page(job.output.page, "Scorecard", [job.output.section], job.params.common, {})


run(main, globals())
