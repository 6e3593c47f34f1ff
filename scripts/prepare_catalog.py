import logging

from _job import Job, run
from omori.catalog.cleaned import write_cleaned
from omori.catalog.prepare import prepare
from omori.catalog.source import read_source
from omori.support.files import write_csv


def main(job: Job) -> None:
    settings, output = job.params.catalog, job.output
    reading, source = read_source(job.input.source, settings, job.params.seed, job.params.downloaded)
    prepared = prepare(reading, settings, job.params.projection)
    for note in prepared.notes:
        logging.getLogger("omori").warning(note)
    prepared.selection.save(output.catalog, output.history, output.window)
    prepared.save_account(output.account, source)
    write_cleaned(output.cleaned, prepared.cleaned.events)
    write_csv(output.steps, prepared.steps)
    write_csv(output.rejected, prepared.cleaned.rejected)


run(main, globals())
