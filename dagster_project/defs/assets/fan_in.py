"""Assets that are made even though some of what they read was not."""

from collections.abc import Sequence
from typing import Any

import dagster as dg

AFTER = {"after": dg.In(dg.Nothing)}


def outs_of(specs: Sequence[dg.AssetSpec]) -> dict[str, dg.Out]:
    return {spec.key.to_python_identifier(): dg.Out(dg.Nothing, is_required=not spec.skippable) for spec in specs}


def despite_gaps(name: str, specs: Sequence[dg.AssetSpec], *ops: dg.OpDefinition) -> dg.AssetsDefinition:
    """Dagster skips a step if any one of its inputs is missing, but not if that is one of several that fan in.

    So the gate has its edges from the money's models, and still runs when one of those has failed. The ops take
    `AFTER` and run in turn. The last has `outs_of(specs)`.
    """
    own = {spec.key: spec for spec in specs}
    read = sorted({dep.asset_key for spec in specs for dep in spec.deps} - own.keys())

    def compose(**upstream: Any) -> dict[str, Any]:
        made: Any = [*upstream.values()]
        for op in ops:
            made = op(made)
        return dict(zip(outs_of(specs), made if len(specs) > 1 else [made], strict=True))

    inputs = {key.to_python_identifier(): key for key in read}
    outputs = {key.to_python_identifier(): key for key in own}
    ins, out = dict.fromkeys(inputs, dg.GraphIn()), dict.fromkeys(outputs, dg.GraphOut())
    assets = dg.AssetsDefinition.from_graph(
        dg.graph(name=name, ins=ins, out=out)(compose),
        keys_by_input_name=inputs,
        keys_by_output_name=outputs,
        internal_asset_deps={output: {dep.asset_key for dep in own[key].deps} for output, key in outputs.items()},
    )
    return assets.map_asset_specs(lambda spec: own[spec.key])
