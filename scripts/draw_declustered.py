from pathlib import Path

from _job import Job, run
from omori.catalog.select import read_stored
from omori.declustering.hmtk import write_mainshocks
from omori.estimation.abilities import Declusters
from omori.models import load
from omori.support.files import atomic_folder, write_csv
from omori.support.seeds import generator


def main(job: Job) -> None:
    write_mainshocks(job.output.mainshocks, read_stored(job.input.events))
    model, catalog = load(job.input.model, Declusters), read_stored(job.input.catalog)
    with atomic_folder(job.output.folder) as folder:
        for number in range(1, job.params.catalogs + 1):
            rng = generator(job.params.seed, job.params.study, "declustered", number)
            kept = model.sample_background(rng)[model.events.is_target]
            write_csv(Path(folder, f"{number}.csv"), catalog[kept])


run(main, globals())
