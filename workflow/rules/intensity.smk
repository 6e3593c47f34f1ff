# A model's intensity at the places and times that a study names.


rule write_intensity:
    input:
        model=rules.fit_model.output.model,
    output:
        section=directory("results/{study}/{model}/intensity"),
    log:
        "results/{study}/logs/{model}/write_intensity.log",
    conda:
        CONDA
    threads: 4
    resources:
        mem_mb=growing(2500, 20),
        runtime=growing(10, 2),
    params:
        settings=setting("intensity"),
        code=code("write_intensity"),
    script:
        "../../scripts/write_intensity.py"
