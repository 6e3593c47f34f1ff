# Declustered catalogs, and the methods of declustering side by side.

check_methods()


rule draw_declustered:
    input:
        model=rules.fit_model.output.model,
        events=rules.fit_model.output.events,
        catalog=rules.prepare_catalog.output.catalog,
    output:
        folder=directory("results/{study}/{model}/declustered"),
        mainshocks="results/{study}/{model}/mainshocks.csv",
    log:
        "results/{study}/logs/{model}/draw_declustered.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 10),
        runtime=growing(5, 0.1),
    params:
        catalogs=setting("declustering", "catalogs"),
        seed=SETTINGS["seed"],
        study="{study}",
        code=code("draw_declustered"),
    script:
        "../../scripts/draw_declustered.py"


rule compare_mainshocks:
    input:
        catalog=rules.prepare_catalog.output.catalog,
        history=rules.prepare_catalog.output.history,
        window=rules.prepare_catalog.output.window,
        events=lambda wildcards: expand(
            "results/{study}/{model}/events.csv", study=wildcards.study, model=models(wildcards.study)
        ),
    output:
        folder=directory("results/{study}/declustering.methods"),  # no model's name has a dot
    log:
        "results/{study}/logs/compare_mainshocks.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 20),
        runtime=growing(5, 0.1),
    params:
        methods=lambda wildcards: classical_methods(wildcards.study),
        code=code("compare_mainshocks"),
    script:
        "../../scripts/compare_mainshocks.py"
