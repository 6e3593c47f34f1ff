# The papers. Their studies and experiments run the rules of any other; these draw and score the results.

PAPER_RECORDS = {
    name: [f"results/papers/{name}/parts/{group}.json" for group in paper["groups"]]
    for name, paper in PAPERS.items()
}
PAPER_FILES = {name: omori.settings.papers.item_files(name, paper["items"]) for name, paper in PAPERS.items()}


wildcard_constraints:
    paper="|".join(PAPERS) or "(?!)",


for paper_name, paper_settings in PAPERS.items():
    if (own_rules := omori.settings.papers.FOLDER / paper_name / "rules.smk").is_file():

        include: own_rules

    for group_name, group_settings in paper_settings["groups"].items():

        rule:
            name:
                f"{paper_name}_{group_name}"
            input:
                unpack(paper_inputs(paper_name, group_settings)),
            output:
                omori.settings.papers.item_files(paper_name, group_settings["items"]),
                record=f"results/papers/{paper_name}/parts/{group_name}.json",
            log:
                f"results/papers/logs/{paper_name}/{group_name}.log",
            conda:
                CONDA
            threads: 1
            resources:
                mem_mb=growing(2500, 20),
                runtime=growing(30),
            params:
                group=group_settings,
                module=group_code(group_settings),
                code=lambda wildcards: code("build_items"),
                kinds=lambda wildcards: kind_code(*omori.settings.schemas.kinds()),
            script:
                "../../scripts/build_items.py"

    rule:
        name:
            paper_name
        input:
            f"results/papers/{paper_name}/report.html",
            PAPER_FILES[paper_name],


rule describe_paper:
    input:
        records=lambda wildcards: PAPER_RECORDS[wildcards.paper],
        files=lambda wildcards: PAPER_FILES[wildcards.paper],
        published=lambda wildcards: str(omori.settings.papers.FOLDER / wildcards.paper / "published.yaml"),
    output:
        page="results/papers/{paper}/report.html",
        scores="results/papers/{paper}/scorecard.csv",
        section=directory("results/papers/{paper}/parts/page"),
    log:
        "results/papers/logs/{paper}/describe_paper.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        paper=lambda wildcards: PAPERS[wildcards.paper],
        common=COMMON_SETTINGS,
        code=lambda wildcards: code("describe_paper"),
    script:
        "../../scripts/describe_paper.py"


rule write_scorecard:
    input:
        scores=expand("results/papers/{paper}/scorecard.csv", paper=PAPERS),
    output:
        scores="results/papers/scorecard.csv",
        page="results/papers/scorecard.html",
        section=directory("results/papers/parts"),
    log:
        "results/papers/logs/write_scorecard.log",
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000),
        runtime=growing(5),
    params:
        common=COMMON_SETTINGS,
        code=lambda wildcards: code("write_scorecard"),
    script:
        "../../scripts/write_scorecard.py"


rule papers:
    input:
        "results/papers/scorecard.html",
        expand("results/papers/{paper}/report.html", paper=PAPERS),
        list(PAPER_FILES.values()),
