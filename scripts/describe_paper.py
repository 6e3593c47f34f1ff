from pathlib import Path

from _job import Job, run
from omori.papers.pages import describe_paper, warn_of_cap
from omori.papers.scorecard import score
from omori.report.page import write_page
from omori.report.section import Section
from omori.settings.papers import read_yaml
from omori.support.files import read_json, write_csv


def main(job: Job) -> None:
    paper, common = job.params.paper, job.params.common
    items = {name: item for path in job.input.records for name, item in read_json(path).items()}
    scores = score(job.wildcards.paper, read_yaml(Path(job.input.published)), items, common.get("replicates"))
    write_csv(job.output.scores, scores)
    with Section("Figures and tables", job.output.section) as section:
        warn_of_cap(section, common.get("replicates"))
        describe_paper(section, paper, items, scores, Path(job.output.page).parent)
    settings = {**common, **{part: paper[part] for part in ("studies", "experiments")}}
    write_page(job.output.page, paper["title"], [job.output.section], settings, {})


run(main, globals())
