# One page for each study, from the sections that the other stages wrote.


rule write_report:
    input:
        sections=report_sections,
        account="results/{study}/intake.json",
    output:
        page=report("results/{study}/report.html", category="{study}", labels={"page": "report"}),
    log:
        "results/{study}/logs/write_report.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        settings=setting(),
        seed=SETTINGS["seed"],
        cap=SETTINGS.get("replicates"),
        code=code("write_report"),
    script:
        "../../scripts/write_report.py"
