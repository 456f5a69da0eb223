"""The buttons by which a row of a list shows itself on the map."""

from typing import Any

from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.reports.page.atlas import Atlas, Things
from ftb_opt.reports.page.lists import ACTION, Column
from ftb_opt.reports.page.markup import Markup, tag
from ftb_opt.support.arrays import NOTHING, Ints, as_ints


class Buttons:
    """Each method gives the cells for its `columns`. A page without a map has none."""

    def __init__(self, atlas: Atlas | None) -> None:
        self._atlas = atlas
        self.columns: list[Column] = [ACTION] if atlas else []

    def fail(self, elements: Ints, route: Ints = NOTHING) -> list[Any]:
        """The `route` is marked as the way round."""
        if not self._atlas:
            return []
        return [_button("fail", self._atlas.of_elements(elements), route=self._atlas.of_elements(route)["links"])]

    def fail_as(self, spot: WeakSpot) -> list[Any]:
        return [_button("fail", self._atlas.of_spot(spot))] if self._atlas else []

    def find(self, element: int) -> list[Any]:
        return [_button("find", self._atlas.of_elements(as_ints([element])))] if self._atlas else []

    def find_site(self, site: int) -> list[Any]:
        return [_button("find", {"sites": [site]})] if self._atlas else []


def _button(action: str, things: Things, **others: list[int]) -> Markup | None:
    """The script makes one button of each list a tab stop, and the arrow keys reach the others."""
    numbers = {f"data_{kind}": " ".join(map(str, own)) for kind, own in (things | others).items() if own}
    return tag("button", "Show", tabindex=-1, data_do=action, **numbers) if numbers else None
