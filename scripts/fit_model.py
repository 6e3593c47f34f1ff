from _job import Job, run
from omori.catalog.cleaned import read_cleaned
from omori.catalog.select import Selection
from omori.declustering.clusters import event_table
from omori.estimation.abilities import Declusters, able
from omori.models import model_class
from omori.support.files import write_csv, write_json
from omori.support.progress import log


def main(job: Job) -> None:
    selection = Selection.load(job.input.catalog, job.input.history, job.input.window)
    settings = job.params.settings
    catalog = read_cleaned(job.input.cleaned) if job.input.cleaned else selection.catalog
    model = model_class(settings["kind"]).fit_within(catalog, selection.events, selection.window, settings)
    for line in (repr(model), *model.warnings):
        log.info(line)
    model.save(job.output.model)
    write_json(job.output.summary, model.summary())
    write_csv(
        job.output.events,
        selection.catalog.merge(
            event_table(able(model, Declusters, "so it has no events.csv")), on="id", validate="1:1"
        ),
    )


run(main, globals())
