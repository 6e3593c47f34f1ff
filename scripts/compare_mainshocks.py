from pathlib import Path

import pandas as pd

from _job import Job, run
from omori.catalog.select import Selection
from omori.report.mainshocks import describe
from omori.report.section import Section


def main(job: Job) -> None:
    selection = Selection.load(job.input.catalog, job.input.history, job.input.window)
    models = {
        Path(path).parent.name: pd.read_csv(Path(path), usecols=["mainshock"])["mainshock"].to_numpy(bool)
        for path in job.input.events
    }
    with Section("Mainshocks", job.output.folder) as section:
        describe(section, selection, job.params.methods, models)


run(main, globals())
