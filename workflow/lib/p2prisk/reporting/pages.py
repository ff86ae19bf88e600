"""Render a template into one HTML page that needs no other file."""

import base64
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from p2prisk.files import PathLike
from p2prisk.reporting.tables import heading, rounded


def render_page(template: PathLike, **context: Any) -> str:
    """Fill a Jinja template, escaping every value. It may extend the templates beside it."""
    path = Path(template)
    environment = Environment(
        loader=FileSystemLoader(path.parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(embedded=embedded, heading=heading, rounded=rounded)
    return environment.get_template(path.name).render(**context)


def embedded(image: PathLike) -> str:
    """A PNG file as an address that holds its content."""
    return "data:image/png;base64," + base64.b64encode(Path(image).read_bytes()).decode()
