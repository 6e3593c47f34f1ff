# Residuals of the fitted models, and forecasts scored against the events that came.


rule check_fit:
    input:
        model=rules.fit_model.output.model,
    output:
        summary="results/{study}/{model}/residuals.json",
        section=directory("results/{study}/{model}/residuals"),
    log:
        "results/{study}/logs/{model}/check_fit.log",
    priority: SLOW
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 20),
        runtime=growing(10, 0.5),
    params:
        residuals=setting("residuals"),
        seed=SETTINGS["seed"],
        code=code("check_fit"),
    script:
        "../../scripts/check_fit.py"


rule evaluate_forecasts:
    input:
        cleaned="results/{study}/cleaned.parquet",
        ours=lambda wildcards: expand(
            "results/{study}/{model}/forecast.npz",
            study=wildcards.study,
            model=omori.settings.forecast.models(STUDIES[wildcards.study]),
        ),
        theirs=lambda wildcards: omori.settings.evaluation.files(STUDIES[wildcards.study]["evaluation"]),
    output:
        summary="results/{study}/evaluation.json",
        section=directory("results/{study}/evaluation"),
    log:
        "results/{study}/logs/evaluate_forecasts.log",
    priority: SLOW
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(2000, 20),
        runtime=growing(20, 0.5),
    params:
        catalog=lambda wildcards: {"max_depth": STUDIES[wildcards.study]["catalog"].get("max_depth")},
        projection=setting("projection"),
        residuals=setting("residuals"),
        evaluation=setting("evaluation"),
        seed=SETTINGS["seed"],
        code=code("evaluate_forecasts"),
    script:
        "../../scripts/evaluate_forecasts.py"
