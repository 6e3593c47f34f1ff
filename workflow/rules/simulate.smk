# Catalogs drawn from a known model.


rule simulate_catalog:
    input:
        files=lambda wildcards: omori.settings.config.truth_files(
            STUDIES[wildcards.study]["catalog"].get("truth")
        ),
    output:
        catalog="results/{study}/simulated.csv",
    log:
        "results/{study}/logs/simulate_catalog.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(2000),
        runtime=growing(10),
    params:
        truth=setting("catalog", "truth"),
        seed=SETTINGS["seed"],
        study="{study}",
        code=code("simulate_catalog"),
    script:
        "../../scripts/simulate_catalog.py"
