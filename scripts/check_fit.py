from _job import Job, run
from omori.estimation.abilities import HasIntensity
from omori.models import load
from omori.report.residuals import describe
from omori.report.section import Section
from omori.residuals.fitted import fit_residuals
from omori.residuals.outputs import fit_summary, fit_tables, write_tables
from omori.support.files import write_json
from omori.support.seeds import generator


def main(job: Job) -> None:
    study, name = job.wildcards.study, job.wildcards.model
    rng = generator(job.params.seed, study, name, "residuals")
    residuals = fit_residuals(rng, load(job.input.model, HasIntensity), job.params.residuals)
    with Section(f"Residuals of {name}", job.output.section) as section:
        write_tables(section.folder, fit_tables(residuals))
        describe(section, residuals, name)
    write_json(job.output.summary, fit_summary(residuals))


run(main, globals())
