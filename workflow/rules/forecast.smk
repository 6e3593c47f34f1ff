# Forecasts: a plan from the past alone, simulations scattered over batch jobs, and their smoothed sum.
# A forecast that cannot be made leaves its reason in each output, so that the study still gets its report.


rule plan_forecast:
    input:
        model=rules.fit_model.output.model,
        cleaned="results/{study}/cleaned.parquet",
        grid=lambda wildcards: omori.settings.forecast.grid_file(STUDIES[wildcards.study]),
    output:
        plan="results/{study}/{model}/batches/forecast-plan.npz",
    log:
        "results/{study}/logs/{model}/plan_forecast.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: shared_threads
    resources:
        mem_mb=growing(2000, 150),
        runtime=growing(15, 2, 0.02),
    params:
        settings=lambda wildcards: omori.settings.forecast.for_plan(STUDIES[wildcards.study], capped),
        key=lambda wildcards: [SETTINGS["seed"], wildcards.study, wildcards.model, "forecast"],
        code=code("plan_forecast"),
    script:
        "../../scripts/plan_forecast.py"


rule forecast_batch:
    input:
        model=rules.fit_model.output.model,
        plan=rules.plan_forecast.output.plan,
    output:
        batch=directory(r"results/{study}/{model}/batches/forecast-{job,\d+}-of-{jobs,\d+}"),
    log:
        "results/{study}/logs/{model}/forecast-{job}-of-{jobs}.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 20),
        runtime=growing(60, 5),
    params:
        code=code("forecast_batch"),
    script:
        "../../scripts/forecast_batch.py"


rule gather_forecast:
    input:
        model=rules.fit_model.output.model,
        plan=rules.plan_forecast.output.plan,
        batches=forecast_batches,
    output:
        forecast="results/{study}/{model}/forecast.npz",
        summary="results/{study}/{model}/forecast.json",
        table="results/{study}/{model}/forecast.csv",
    log:
        "results/{study}/logs/{model}/gather_forecast.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: shared_threads
    resources:
        mem_mb=growing(2000, 20),
        runtime=growing(30, 1),
    params:
        requested=setting("forecast", "simulations"),
        code=code("gather_forecast"),
    script:
        "../../scripts/gather_forecast.py"


rule export_gridded:
    input:
        forecast=rules.gather_forecast.output.forecast,
    output:
        gridded="results/{study}/{model}/forecast.dat",
    log:
        "results/{study}/logs/{model}/export_gridded.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 10),
        runtime=growing(10, 2),
    params:
        code=code("export_gridded"),
    script:
        "../../scripts/export_gridded.py"


rule export_catalogs:
    input:
        forecast=rules.gather_forecast.output.forecast,
        batches=forecast_batches,
    output:
        catalogs="results/{study}/{model}/forecast_catalogs.csv",
    log:
        "results/{study}/logs/{model}/export_catalogs.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 10),
        runtime=growing(10, 2),
    params:
        code=code("export_catalogs"),
    script:
        "../../scripts/export_catalogs.py"


rule export_windows:
    input:
        forecast=rules.gather_forecast.output.forecast,
        batches=forecast_batches,
    output:
        folder=directory("results/{study}/{model}/forecasts"),
    log:
        "results/{study}/logs/{model}/export_windows.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 10),
        runtime=growing(10, 2),
    params:
        code=code("export_windows"),
    script:
        "../../scripts/export_windows.py"


rule describe_forecast:
    input:
        forecast=rules.gather_forecast.output.forecast,
        cleaned="results/{study}/cleaned.parquet",
    output:
        section=directory("results/{study}/{model}/forecast_figures"),
    log:
        "results/{study}/logs/{model}/describe_forecast.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 10),
        runtime=growing(10),
    params:
        code=code("describe_forecast"),
    script:
        "../../scripts/describe_forecast.py"
