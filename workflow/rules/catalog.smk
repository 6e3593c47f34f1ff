# From a study's source to its selected events.


rule prepare_catalog:
    input:
        source=catalog_source,
        region=region_file,
    output:
        catalog="results/{study}/catalog.csv",
        history="results/{study}/history.csv",
        window="results/{study}/window.json",
        cleaned="results/{study}/cleaned.parquet",
        steps="results/{study}/cleaning.csv",
        rejected="results/{study}/rejected.csv",
        account="results/{study}/intake.json",
    log:
        "results/{study}/logs/prepare_catalog.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 60),
        runtime=growing(5, 0.1),
    params:
        catalog=setting("catalog"),
        projection=setting("projection"),
        seed=SETTINGS["seed"],
        downloaded=downloaded,
        code=code("prepare_catalog"),
    script:
        "../../scripts/prepare_catalog.py"


rule describe_catalog:
    input:
        catalog=rules.prepare_catalog.output.catalog,
        history=rules.prepare_catalog.output.history,
        window=rules.prepare_catalog.output.window,
        account="results/{study}/intake.json",
        rejected="results/{study}/rejected.csv",
    output:
        section=directory("results/{study}/figures"),
    log:
        "results/{study}/logs/describe_catalog.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 20),
        runtime=growing(5, 0.1),
    params:
        code=code("describe_catalog"),
    script:
        "../../scripts/describe_catalog.py"
