from pathlib import Path

from _job import Job, run
from omori.catalog.cleaned import read_cleaned
from omori.evaluation.outputs import evaluation_summary, evaluation_tables
from omori.evaluation.study import evaluate
from omori.forecast.series import load_outcome
from omori.report.evaluation import describe
from omori.report.section import Section
from omori.residuals.outputs import write_tables
from omori.support.files import write_json


def main(job: Job) -> None:
    ours = {Path(path).parent.name: load_outcome(path) for path in job.input.ours}
    study = {key: job.params[key] for key in ("catalog", "projection", "residuals", "evaluation")}
    evaluation = evaluate(read_cleaned(job.input.cleaned), ours, study, job.params.seed, job.wildcards.study)
    with Section("Evaluation", job.output.section) as section:
        write_tables(section.folder, evaluation_tables(evaluation))
        describe(section, evaluation)
    write_json(job.output.summary, evaluation_summary(evaluation))


run(main, globals())
