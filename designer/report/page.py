"""A finished report, and the filling of its template."""

import base64
import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from designer.files import write_atomically
from designer.progress import duration
from designer.report.drawing import Plot, row_colour
from designer.version import __version__


@dataclass(frozen=True)
class Report:
    """One HTML page that needs no other file, and the figures on it."""

    html: str = field(repr=False)
    plots: dict[str, Plot] = field(repr=False)

    def save(self, path: str | Path) -> None:
        """Write the page."""
        write_atomically(Path(path), self.html)

    def save_figures(self, folder: str | Path, format: str = "svg") -> list[Path]:
        """Write each figure to ``folder`` as "svg", "pdf" or "png", and return the files."""
        paths = [Path(folder, f"{name}.{format}") for name in self.plots]
        for path, plot in zip(paths, self.plots.values(), strict=True):
            plot.save(path)
        return paths


def fill(template: str, plots: dict[str, Plot], **values: Any) -> Report:
    """Render a template. Every value is escaped, and only the page's own script may run."""
    import jinja2

    loader = jinja2.PackageLoader("designer.report")
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"grouped": "{:,}".format, "duration": duration, "brief": _brief}
    environment.globals |= {"row_colour": row_colour, "version": __version__}
    script = environment.get_template("copy.js").render()
    html = environment.get_template(template).render(
        images={name: plot.data_uri() for name, plot in plots.items()},
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **values,
    )
    return Report(html, plots)


def _brief(value: object, length: int = 200) -> str:
    """A name or a field from a file, cut short. Stray bytes and control characters become "?"."""
    text = str(value)
    text = text if len(text) <= length else text[: length - 1] + "…"
    return "".join(c if c.isprintable() else "?" for c in text)
