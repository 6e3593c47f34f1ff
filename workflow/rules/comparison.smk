# A study's models side by side.


rule compare_models:
    input:
        models=lambda wildcards: expand(
            "results/{study}/{model}/model.npz", study=wildcards.study, model=models(wildcards.study)
        ),
        bootstraps=lambda wildcards: [
            f"results/{wildcards.study}/{model}/bootstrap.npz"
            for model in models(wildcards.study)
            if replicate_count(wildcards.study, model)
        ],
    output:
        section=directory("results/{study}/comparison"),
    log:
        "results/{study}/logs/compare_models.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1500, 20),
        runtime=growing(10, 0.2),
    params:
        code=code("compare_models"),
    script:
        "../../scripts/compare_models.py"
