"""The Excel files that operators work from, and the end of a run."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.core import times
from dagster_project.core.errors import UcapError
from dagster_project.defs.assets.calendar_view import OTHER_GROUP
from dagster_project.defs.assets.fan_in import AFTER, despite_gaps, outs_of
from dagster_project.defs.assets.metadata import code_link
from dagster_project.defs.resources import Pipeline
from dagster_project.operations.todo_entries import TODO_WORKBOOK
from dagster_project.operations.todo_workbook import keep_current
from dagster_project.operations.upkeep import WORKBOOKS, clear_away
from dagster_project.publishing.filings.drafts import due_drafts
from dagster_project.publishing.filings.forms import ENROLLMENT, FORMS, Form
from dagster_project.publishing.workbooks import (
    CALL_SHEETS,
    POSITIONS,
    RESPONSES,
    STATEMENTS,
    Workbooks,
    move_stale,
    write_changed,
)
from dagster_project.warehouse.pointers import require_build

_AFTER_PUBLICATION = {"dagster/priority": "-1"}  # so that no trouble with a workbook can delay UCAP


def _asset(workbooks: Workbooks) -> dg.AssetsDefinition:
    @dg.asset(
        name=workbooks.name,
        description=workbooks.about,
        deps=workbooks.reads,
        group_name="workbooks",
        kinds={"excel"},
        op_tags=_AFTER_PUBLICATION,
    )
    def write(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
        with pipeline.fresh_build(context.run).connect() as connection:
            count, written = write_changed(pipeline.open_home(), connection, workbooks, pipeline.force)
        return dg.MaterializeResult(metadata={"workbooks": count, "written": written})

    return write


def _draft_asset(form: Form) -> dg.AssetsDefinition:
    @dg.asset(
        name=form.name,
        description=f"{form.about} Drafted while its window is open; `ucap filing {form.kind}` writes the one to send.",
        deps=[form.model, "calendar", "gate", *(["enrollment_filing_changes"] if form is ENROLLMENT else [])],
        group_name=OTHER_GROUP,
        kinds={"excel"},
        op_tags=_AFTER_PUBLICATION,
    )
    def write(context: dg.AssetExecutionContext, pipeline: Pipeline) -> dg.MaterializeResult[Any]:
        build = pipeline.fresh_build(context.run)
        with build.connect() as connection:
            drafts = due_drafts(build, connection, form)
            count, written = write_changed(pipeline.open_home(), connection, drafts, pipeline.force)
        metadata: dict[str, Any] = {"drafts": count, "written": written, "folder": f"workbooks/{drafts.folder}"}
        return dg.MaterializeResult(metadata=metadata)

    return write


_TODO = dg.AssetSpec(
    "todo_workbook",
    deps=["todo", "gate"],
    description="The to-do list, in which a person can make decisions, and record duties as sent or missed.",
    group_name="workbooks",
    kinds={"excel"},
    metadata=code_link(__file__),
)


@dg.op(ins=AFTER, out=outs_of([_TODO]))
def write_todo_workbook(pipeline: Pipeline) -> Iterator[Any]:
    """Also where `todo` has failed, for then the workbook must say so."""
    home = pipeline.open_home()
    is_current = keep_current(home, require_build(home))
    yield dg.Output(None, "todo_workbook", {"file": TODO_WORKBOOK, "is_current": is_current})


@dg.asset_check(
    asset="todo_workbook",
    description="Every model was built and every record written. It comes last, so that a failure cannot hold UCAP.",
    op_tags={"dagster/priority": "-2"},
)
def whole_build(context: dg.AssetCheckExecutionContext, pipeline: Pipeline) -> dg.AssetCheckResult:
    home = pipeline.open_home()
    build = require_build(home)
    if failure := build.failure:
        moved = [move_stale(home, workbooks) for workbooks in WORKBOOKS if build.lacks(*workbooks.reads)]
        unbuilt = [f"Not built: {', '.join(failure.unbuilt)}."] if failure.unbuilt else []
        raise UcapError("\n".join([failure.problem, *unbuilt, *moved]))
    has_failed = context.instance.all_logs(context.run.run_id, dg.DagsterEventType.STEP_FAILURE)
    if not has_failed and not context.run.asset_selection:
        clear_away(home, build)
        if build.as_of <= times.now():
            build.mark_finished()
    return dg.AssetCheckResult(passed=not has_failed)


ASSETS = [
    _asset(CALL_SHEETS),
    _asset(POSITIONS),
    _asset(RESPONSES),
    _asset(STATEMENTS),
    *map(_draft_asset, FORMS.values()),
    despite_gaps("todo_workbook", [_TODO], write_todo_workbook),
]
