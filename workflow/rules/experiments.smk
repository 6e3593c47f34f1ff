# Simulation studies: replicates scattered over batch jobs, gathered and scored.


wildcard_constraints:
    experiment="|".join(map(re.escape, SETTINGS["experiments"])) or "(?!)",


rule experiment_batch:
    input:
        files=experiment_files,
    output:
        batch=r"results/experiments/{experiment}/batches/{first,\d+}-{stop,\d+}.parquet",
    log:
        "results/experiments/logs/{experiment}/{first}-{stop}.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(60),
    params:
        design=lambda wildcards: design(wildcards.experiment),
        hook=lambda wildcards: module_code(design(wildcards.experiment)["hook"]),
        code=lambda wildcards: code("experiment_batch"),
        kinds=experiment_kinds,
    script:
        "../../scripts/experiment_batch.py"


rule gather_experiment:
    input:
        batches=experiment_batches,
    output:
        replicates="results/experiments/{experiment}/replicates.parquet",
        summary="results/experiments/{experiment}/summary.csv",
    log:
        "results/experiments/logs/{experiment}/gather_experiment.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 100),
        runtime=growing(5),
    params:
        capped=experiment_is_capped,
        code=lambda wildcards: code("gather_experiment"),
    script:
        "../../scripts/gather_experiment.py"


rule describe_experiment:
    input:
        replicates="results/experiments/{experiment}/replicates.parquet",
    output:
        page="results/experiments/{experiment}/report.html",
        section=directory("results/experiments/{experiment}/figures"),
    log:
        "results/experiments/logs/{experiment}/describe_experiment.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 100),
        runtime=growing(10),
    params:
        common=COMMON_SETTINGS,
        settings=lambda wildcards: SETTINGS["experiments"][wildcards.experiment],
        code=lambda wildcards: code("describe_experiment"),
    script:
        "../../scripts/describe_experiment.py"
