# Forecasts of the aftershocks of one large earthquake. The job reads the study's source, and not its selection,
# which may hold too few events to be made.


include: "functions/aftershocks.smk"


rule forecast_aftershocks:
    input:
        source=catalog_source,
        region=region_file,
        zone=zone_file,
    output:
        folder=directory("results/{study}/aftershocks"),
        page=report(
            "results/{study}/aftershocks/forecast.html", category="{study}", labels={"page": "aftershocks"}
        ),
        forecast="results/{study}/aftershocks/forecast.json",
        table="results/{study}/aftershocks/forecast.csv",
    log:
        "results/{study}/logs/forecast_aftershocks.log",
    priority: LONGEST_PATH
    conda:
        CONDA
    threads: 1
    resources:
        mem_mb=growing(1000, 60),
        runtime=growing(5, 0.1),
    params:
        catalog=setting("catalog"),
        settings=aftershock_settings,
        seed=SETTINGS["seed"],
        downloaded=downloaded,
        code=code("forecast_aftershocks"),
    script:
        "../../scripts/forecast_aftershocks.py"
