"""The findings as Markdown, for the pages of the manual that give results."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from p2prisk.reporting.tables import TextTable, escape_markdown, marked, to_markdown
from p2prisk.studies.scoreboard.results import Row, StudyResults, headline, verdict_table


def verdict_counts(studies: Sequence[StudyResults]) -> str:
    """How many numbers got each verdict, in all and in each study."""
    table = verdict_table({each.study.name: each.counts for each in studies}, "study")
    return f"{headline(studies)}\n\n{to_markdown(table)}"


def replication(studies: Sequence[StudyResults]) -> str:
    """For each study: the verdicts by table, its conventions, what is missed, and its claims."""
    parts = [verdict_counts(studies)]
    for findings in studies:
        parts.append(f"## {findings.study.title}\n")
        parts.append(to_markdown(verdict_table(findings.counts_by_source(), "source")))
        if conventions := findings.study.exhibits.get("conventions"):
            parts.append(to_markdown(findings.tables["conventions"], conventions.caption))
        for cause, rows in findings.causes().items():
            shown = "; ".join(map(_difference, rows))
            parts.append(f"**Not reproduced.** {escape_markdown(f'{cause} ({shown})')}\n")
        if failed := findings.inconsistent:
            parts.append("**Inconsistent.**\n")
            told = ("{source}, {item}: {published}. {checked}".format_map(row) for row in failed)
            parts.append(_bullets(map(escape_markdown, told)))
        columns = ["claim", "source", "verdict", "our_verdict"]
        parts.append(to_markdown(replace(findings.tables["claims"], columns=columns)))
    return "\n".join(parts)


def audit_summary(audit: StudyResults) -> str:
    """The audit's answer for each study, in one line."""
    answers = audit.tables["answers"]
    aucs = {"its baseline": "baseline_auc", "its model": "auc", "challenger": "best_challenger_auc"}
    rows = [
        {"study": row["study"], "helps?": row["helps"]}
        | {
            label: f"{float(row[column]):.3f}" if row[column] else ""
            for label, column in aucs.items()
        }
        for row in answers.rows
    ]
    return to_markdown(TextTable(["study", *aucs, "helps?"], rows, answers.origin))


def audit_results(audit: StudyResults) -> str:
    """The answers, the three best models on each data set, and the checks on particular claims."""
    board = audit.tables["leaderboard"]
    datasets = dict.fromkeys(row["dataset"] for row in board.rows)
    best = [row for name in datasets for row in [r for r in board.rows if r["dataset"] == name][:3]]
    columns = ["dataset", "model", "auc", "auc_low", "auc_high"]
    parts = [
        _bullets(
            f"**{row['study']}.** {escape_markdown(marked(row['answer'], row['data']))}"
            for row in audit.tables["answers"].rows
        ),
        "### Best models\n",
        to_markdown(TextTable(columns, best, board.origin)),
    ]
    parts.append("### Checks on particular claims\n")
    for exhibit in audit.study.of_kind("table"):
        if exhibit.name not in {"answers", "leaderboard", "gains", "out_of_time"}:
            parts.append(to_markdown(audit.tables[exhibit.name], exhibit.caption))
    return "\n".join(parts)


def _difference(row: Row) -> str:
    # One digit more than is printed: further ones can depend on the processor.
    ours = row["as_computed"] or row["ours"]
    digits = len(Decimal(row["published"]).as_tuple().digits) + 1
    shown = ours if ours.isdigit() else f"{float(ours):.{digits}g}"
    return f"{row['item']}: {row['published']}, ours {shown}"


def _bullets(items: Iterable[str]) -> str:
    return "".join(f"- {item}\n" for item in items)
