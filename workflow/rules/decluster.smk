# Declustered catalogs, and the methods of declustering side by side.


rule draw_declustered:
    input:
        model=rules.fit_model.output.model,
        catalog=rules.prepare_catalog.output.catalog,
    output:
        folder=directory("results/{study}/{model}/declustered"),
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
