import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

HERE = Path(str(workflow.current_basedir))
if (HERE / "workflow" / "src").is_dir():
    sys.path.insert(0, str(HERE / "workflow" / "src"))


configfile: HERE / "config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/catalog.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/bootstrap.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/decluster.smk"
include: "workflow/rules/intensity.smk"
include: "workflow/rules/forecast.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/aftershocks.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/benchmarks.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/papers.smk"


for study_name in SETTINGS["run"]:
    check_sources(study_name)


rule all:
    default_target: True
    input:
        [path for study in SETTINGS["run"] for path in study_outputs(study)],
        expand("results/experiments/{experiment}/report.html", experiment=SETTINGS["run_experiments"]),


onstart:
    if workflow.local_exec:
        omori.support.warm.start(kinds_to_rehearse())
        omori.support.scheduler.drop_default_rate_limit(workflow.scheduler)


onsuccess:
    for page in written(
        "*/report.html", "*/*/report.html", "*/aftershocks/forecast.html", "papers/scorecard.html"
    ):
        print(f"Report: {page.resolve()}", file=sys.stderr)


onerror:
    print(*recent_errors(), sep="\n", file=sys.stderr)
