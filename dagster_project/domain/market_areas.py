"""Where capacity lies: localities nested within the NYCA, and the control areas outside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

NYCA = "NYCA"
ALL_IMPORTS = "ALL"


@dataclass(frozen=True)
class Areas:
    """`parents` has every locality but the NYCA. `import_room_mw` is by control area, and ALL for them together."""

    parents: Mapping[str, str] = field(default_factory=dict)
    import_room_mw: Mapping[str, float] = field(default_factory=dict)

    @property
    def localities(self) -> list[str]:
        """Each comes after the one that it lies in."""
        return sorted([NYCA, *self.parents], key=lambda name: (len(self.around(name)), name))

    @property
    def external(self) -> list[str]:
        return sorted(name for name in self.import_room_mw if name != ALL_IMPORTS)

    def is_external(self, area: str) -> bool:
        return area != NYCA and area not in self.parents

    def around(self, locality: str) -> list[str]:
        """The locality and all that it lies in, outward."""
        return [locality] if locality == NYCA else [locality, *self.around(self.parents[locality])]
