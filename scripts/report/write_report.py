"""Write the report: one HTML file with every verdict, table and figure."""

from pathlib import Path

import yaml

from p2prisk.files import read_json, write_text
from p2prisk.replication.findings import Findings, verdict_table
from p2prisk.replication.pages import render_page
from p2prisk.runtime.jobs import logged
from p2prisk.runtime.provenance import seeds
from p2prisk.tables.sources import read_sources

with logged(snakemake):
    results = Path(snakemake.output[0]).parent
    studies = [Findings.read(path, results) for path in snakemake.input.studies]
    records = {Path(path).stem: read_json(path) for path in snakemake.input.origin}
    page = render_page(
        snakemake.input.template,
        studies=studies,
        audit=Findings.read(snakemake.input.audit, results),
        verdicts=verdict_table({each.study.name: each.counts for each in studies}, "study"),
        records=records,
        stand_ins=[name for name, record in records.items() if record["origin"] == "simulated"],
        sources=read_sources(snakemake.input.sources),
        versions=snakemake.params.versions,
        seeds=list(seeds(snakemake.params.settings)),
        configuration=yaml.safe_dump(
            snakemake.params.settings, sort_keys=False, default_flow_style=None
        ),
    )
    write_text(page, snakemake.output[0])
