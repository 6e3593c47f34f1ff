# Fitting a model, and describing the fit.


rule fit_model:
    input:
        catalog=rules.prepare_catalog.output.catalog,
        history=rules.prepare_catalog.output.history,
        window=rules.prepare_catalog.output.window,
        cleaned=strike_catalog,
        files=model_files,
    output:
        model="results/{study}/{model}/model.npz",
        summary="results/{study}/{model}/fit.json",
        events="results/{study}/{model}/events.csv",
    log:
        "results/{study}/logs/{model}/fit_model.log",
    cache: CACHING
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: shared_threads
    resources:
        mem_mb=growing(1500, 150),
        runtime=growing(10, 1, 0.02),
    params:
        settings=setting("models", "{model}"),
        contents=contents,
        code=code("fit_model"),
        kind=lambda wildcards: kind_code(setting("models", "{model}", "kind")(wildcards)),
    script:
        "../../scripts/fit_model.py"


rule check_random_times:
    input:
        model=rules.fit_model.output.model,
    output:
        check="results/{study}/{model}/random_times.json",
    log:
        "results/{study}/logs/{model}/check_random_times.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 200),
        runtime=growing(15, 4, 0.05),
    params:
        seed=SETTINGS["seed"],
        code=code("check_random_times"),
    script:
        "../../scripts/check_random_times.py"


rule describe_model:
    input:
        model=rules.fit_model.output.model,
        bootstrap=bootstrap_of,
        check=rules.check_random_times.output.check,
    output:
        section=directory("results/{study}/{model}/figures"),
    log:
        "results/{study}/logs/{model}/describe_model.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 20),
        runtime=growing(10, 0.2),
    params:
        truth=setting("catalog", "truth"),
        code=code("describe_model"),
    script:
        "../../scripts/describe_model.py"
