# Error bars: replicates scattered over batch jobs, and gathered.


rule bootstrap_batch:
    input:
        model=rules.fit_model.output.model,
        catalog=stated_errors,
    output:
        batch=r"results/{study}/{model}/batches/bootstrap-{first,\d+}-{stop,\d+}.npz",
    log:
        "results/{study}/logs/{model}/bootstrap-{first}-{stop}.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 200),
        runtime=growing(15, 10, 0.5),
    params:
        seed=SETTINGS["seed"],
        intervals=setting("bootstrap", "intervals"),
        location_error=setting("bootstrap", "location_error"),
        code=code("bootstrap_batch"),
    script:
        "../../scripts/bootstrap_batch.py"


rule gather_bootstrap:
    input:
        batches=bootstrap_batches,
    output:
        bootstrap="results/{study}/{model}/bootstrap.npz",
        summary="results/{study}/{model}/bootstrap.json",
    log:
        "results/{study}/logs/{model}/gather_bootstrap.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 10),
        runtime=growing(5),
    params:
        requested=setting("bootstrap", "replicates"),
        level=setting("bootstrap", "level"),
        code=code("gather_bootstrap"),
    script:
        "../../scripts/gather_bootstrap.py"
