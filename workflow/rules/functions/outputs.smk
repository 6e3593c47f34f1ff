# What a study builds.

import sys

import omori.settings.declustering
import omori.settings.evaluation
import omori.settings.forecast


def classical_methods(study):
    return omori.settings.declustering.study_methods(STUDIES[study], f"studies.{study}")


def check_methods():
    """Stop for a wrong method of declustering now, when Snakemake adds no traceback."""
    try:
        for study in STUDIES:
            classical_methods(study)
    except omori.OmoriError as error:
        sys.exit(f"The configuration is not valid.\n{error}")


def report_sections(wildcards):
    """The folders that the report is joined from, in its order."""
    name, study = wildcards.study, STUDIES[wildcards.study]
    folders = ["figures", *(f"{model}/figures" for model in models(name))]
    folders += ["comparison"] * (len(models(name)) > 1)
    folders += ["declustering.methods"]
    folders += [f"{model}/intensity" for model in models(name, "space") if "intensity" in study]
    folders += [f"{model}/forecast_figures" for model in omori.settings.forecast.models(study)]
    folders += [f"{model}/residuals" for model in omori.settings.evaluation.checked_models(study)]
    folders += ["evaluation"] * omori.settings.evaluation.is_wanted(study)
    return [f"results/{name}/{folder}" for folder in folders]


def study_outputs(name):
    """What the default target builds for a study."""
    study = STUDIES[name]
    files = ["report.html"] * bool(models(name)) + ["aftershocks/forecast.html"] * ("aftershocks" in study)
    files += [f"{model}/{file}" for model in models(name) for file in ("declustered", "mainshocks.csv")]
    for model in omori.settings.forecast.models(study):
        if model in models(name, "space"):
            files += [f"{model}/{file}" for file in omori.settings.forecast.csep_files(study["forecast"])]
    return [f"results/{name}/{file}" for file in files]
