"""What can be done with a dataset: download, rename or delete it, or fetch another."""

import json
from collections.abc import Collection
from datetime import UTC, datetime

from dash import html
from dash.development.base_component import Component

from ...analysis.dataset import Dataset
from ...data.catalogue.campaigns import CAMPAIGNS
from ..elements import Static, attributes, download, row
from ..picker import campaign_terms


def management(
    dataset: Dataset, expiry: float | None, buildings: str | None, fetched: Collection[str]
) -> Component:
    """The card with a dataset's actions, and the campaigns that can be fetched.

    `expiry` is the Unix time at which the visitor's own upload is deleted, and None for any other
    dataset. `buildings` is the name of their own building file.
    """

    def button(label: str, **data: str) -> Component:
        return html.Button(label, className="chip", **attributes(**data))

    actions = [download("Download", "dataset")]
    notes = [dataset.credit]
    if expiry is not None:
        actions += [
            button("Rename", data_rename=dataset.name),
            button("Delete", data_delete=json.dumps(["datasets", dataset.name])),
        ]
        if expiry < float("inf"):
            notes.append(f"It will be deleted on {datetime.fromtimestamp(expiry, UTC):%Y-%m-%d}.")
    if buildings:
        actions.append(
            button("Delete the buildings", data_delete=json.dumps(["buildings", buildings]))
        )
    campaigns = [
        html.Div(
            [
                html.Button(c.title, className="link", **attributes(data_pick=key)),
                html.P(campaign_terms(key, fetched), className="note"),
            ]
        )
        for key, c in CAMPAIGNS.items()
    ]
    parts = [
        html.H2(dataset.name),
        *(html.P(text, className="note") for text in notes if text),
        row(*actions, kind="chips"),
        html.H2("Real campaigns"),
        *campaigns,
    ]
    return Static(row(*parts, kind="stack"))
